//! Word classes for a PLCG's weighted CFG.
//!
//! Every goal has a rule for each word that can begin it, so a lexicon is repeated for each goal.
//! The rules `G -> w β` that differ in `w` alone become `G -> C β`, with a new `C -> w`. A chart
//! keeps such a `C` out of its cubic loop, as it does a PCFG's tags.

use rustc_hash::FxHashMap;

use crate::{Grammar, Nonterminal, Rule, Symbol, Wide};

/// Fewer words than this are parsed as quickly without a class.
const SMALLEST_CLASS: usize = 8;

#[derive(Default)]
struct Class {
    words: usize,
    weight: Wide,
    symbol: Option<Nonterminal>,
}

/// What the rules of one class share.
fn key(rule: Rule<'_>) -> Option<(Nonterminal, &[Symbol])> {
    match rule.rhs {
        [Symbol::Terminal(_), rest @ ..] => Some((rule.lhs, rest)),
        _ => None,
    }
}

/// The same distribution with classes, whose weights sum to 1. No weight of `grammar` is zero.
pub(super) fn with_classes(grammar: Grammar) -> Grammar {
    let mut classes: FxHashMap<_, Class> = FxHashMap::default();
    for rule in grammar.rules() {
        if let Some(key) = key(rule) {
            let class = classes.entry(key).or_default();
            class.words += 1;
            class.weight += rule.weight;
        }
    }
    classes.retain(|_, class| class.words >= SMALLEST_CLASS);
    let (mut factored, mut count) = (grammar.without_rules(), 0);
    for rule in grammar.rules() {
        let Some(class) = key(rule).and_then(|key| classes.get_mut(&key)) else {
            factored.add_rule(rule.lhs, rule.rhs, rule.weight);
            continue;
        };
        let (word, rest) = rule.rhs.split_at(1);
        let symbol = *class.symbol.get_or_insert_with(|| {
            count += 1;
            let name = format!("{}/words{count}", grammar.name(rule.lhs));
            let symbol = factored.add_fresh_nonterminal(&name);
            factored.add_rule(rule.lhs, &[&[symbol.into()], rest].concat(), class.weight);
            symbol
        });
        factored.add_rule(symbol, word, rule.weight / class.weight);
    }
    factored
}
