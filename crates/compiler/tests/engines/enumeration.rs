//! Infixes by their definition: list the sentences, and look for the words in each.

use std::collections::BTreeMap;

use prefixprob_chart::{Infixes, Options};
use prefixprob_grammar::{AnyGrammar, Grammar, Symbol, Terminal, Wide};

use crate::{random, scorer};

const LONGEST: usize = 5;
/// What each word's weight is multiplied by, so that longer sentences hardly count.
const DAMPING: f64 = 1e-4;

type Language = BTreeMap<Vec<Terminal>, f64>;

fn damped(grammar: &Grammar) -> Grammar {
    let mut damped = grammar.without_rules();
    for rule in grammar.rules() {
        let words = rule
            .rhs
            .iter()
            .filter(|symbol| matches!(symbol, Symbol::Terminal(_)))
            .count();
        // The further factor makes every cycle converge quickly.
        damped.add_rule(
            rule.lhs,
            rule.rhs,
            rule.weight * Wide::new(0.5 * DAMPING.powi(words as i32)),
        );
    }
    damped
}

fn concatenate(left: &Language, right: &Language) -> Language {
    let mut joined = Language::new();
    for (first, p) in left {
        for (second, q) in right
            .iter()
            .filter(|(second, _)| first.len() + second.len() <= LONGEST)
        {
            *joined.entry([&first[..], second].concat()).or_default() += p * q;
        }
    }
    joined
}

/// The weight of each short sentence, from derivations of growing depth until they add nothing.
fn sentences(grammar: &Grammar) -> Language {
    let mut languages = vec![Language::new(); grammar.nonterminals().len()];
    loop {
        let mut deeper = vec![Language::new(); languages.len()];
        for rule in grammar.rules() {
            let empty = Language::from([(Vec::new(), rule.weight.to_f64())]);
            let strings = rule
                .rhs
                .iter()
                .fold(empty, |strings, &symbol| match symbol {
                    Symbol::Terminal(word) => {
                        concatenate(&strings, &Language::from([(vec![word], 1.0)]))
                    }
                    Symbol::Nonterminal(child) => concatenate(&strings, &languages[child.index()]),
                });
            for (string, weight) in strings {
                *deeper[rule.lhs.index()].entry(string).or_default() += weight;
            }
        }
        let has_settled = deeper.iter().zip(&languages).all(|(new, old)| {
            new.len() == old.len()
                && new
                    .values()
                    .zip(old.values())
                    .all(|(new, old)| new - old <= 1e-13 * new)
        });
        if has_settled {
            return deeper.swap_remove(grammar.start().index());
        }
        languages = deeper;
    }
}

#[test]
fn both_engines_find_what_an_enumeration_finds() {
    // No sentence of k words weighs more than DAMPING^k, nor do all of them together.
    let unlisted = DAMPING.powi(LONGEST as i32 + 1);
    let mut sharp = 0;
    for seed in 0..25 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let grammar = damped(&random::proper(rng));
        let sentences = sentences(&grammar);
        let chart = Infixes::compile(&grammar, &Options::default()).unwrap();
        let mut prover = scorer(&AnyGrammar::Pcfg(grammar.clone()), false);
        for length in [1, 2, 2, 3, 3] {
            let infix = random::words(rng, &grammar, length);
            let containing = sentences
                .iter()
                .filter(|(sentence, _)| sentence.windows(length).any(|part| part == infix));
            let listed: f64 = containing.map(|(_, weight)| weight).sum();
            for found in [
                chart.prob(&infix).unwrap(),
                prover.infix_prob(&infix).unwrap(),
            ] {
                let bounds = listed * (1.0 - 1e-11)..=listed * (1.0 + 1e-11) + unlisted;
                assert!(
                    bounds.contains(&found.to_f64()),
                    "seed {seed}, {infix:?}: {found} is not in {bounds:?}"
                );
            }
            sharp += usize::from(unlisted < 1e-6 * listed);
        }
    }
    assert!(sharp > 30, "only {sharp} bounds were sharp");
}
