//! What a grammar's nonterminals can derive at all, by its rules of positive weight.
//!
//! Each question is one pass of forward chaining, linear in the grammar.

use prefixprob_grammar::{Grammar, Nonterminal, Rule, Symbol};

pub(crate) fn nonterminals_in(symbols: &[Symbol]) -> impl Iterator<Item = Nonterminal> + Clone {
    symbols.iter().filter_map(|&symbol| match symbol {
        Symbol::Nonterminal(nonterminal) => Some(nonterminal),
        Symbol::Terminal(_) => None,
    })
}

pub(crate) fn has_word(symbols: &[Symbol]) -> bool {
    symbols.iter().any(|s| matches!(s, Symbol::Terminal(_)))
}

/// By nonterminal, whether it derives a sentence that is not empty.
pub(crate) fn derives_words(grammar: &Grammar) -> Vec<bool> {
    let productive = chain(grammar, |rule| Some(nonterminals_in(rule.rhs).count()));
    chain(grammar, |rule| {
        let ends = nonterminals_in(rule.rhs).all(|symbol| productive[symbol.index()]);
        ends.then_some(usize::from(!has_word(rule.rhs)))
    })
}

/// By nonterminal, whether it derives the empty sentence.
pub(crate) fn derives_empty(grammar: &Grammar) -> Vec<bool> {
    chain(grammar, |rule| {
        (!has_word(rule.rhs)).then_some(rule.rhs.len())
    })
}

/// The least set that holds a rule's left-hand side whenever it holds as many of the rule's
/// nonterminals as `needed` says.
fn chain(grammar: &Grammar, needed: impl Fn(Rule) -> Option<usize>) -> Vec<bool> {
    let mut uses = vec![Vec::new(); grammar.nonterminals().len()];
    let mut missing = vec![0; grammar.rules().len()];
    let mut found = Vec::new();
    for (number, rule) in grammar.rules().enumerate() {
        match needed(rule).filter(|_| !rule.weight.is_zero()) {
            None => {}
            Some(0) => found.push(rule.lhs),
            Some(count) => {
                missing[number] = count;
                nonterminals_in(rule.rhs).for_each(|symbol| uses[symbol.index()].push(number));
            }
        }
    }
    let mut holds = vec![false; uses.len()];
    while let Some(symbol) = found.pop() {
        holds[symbol.index()] = true;
        for rule in std::mem::take(&mut uses[symbol.index()]) {
            if missing[rule] == 1 {
                found.push(grammar.rule(rule).lhs);
            }
            missing[rule] = missing[rule].saturating_sub(1);
        }
    }
    holds
}

/// By nonterminal, the numbers of its rules of positive weight.
pub(crate) fn rules_by_lhs(grammar: &Grammar) -> Vec<Vec<usize>> {
    let mut rules = vec![Vec::new(); grammar.nonterminals().len()];
    for (number, rule) in grammar.rules().enumerate() {
        if !rule.weight.is_zero() {
            rules[rule.lhs.index()].push(number);
        }
    }
    rules
}

/// The numbers of the rules of positive weight that the start symbol reaches through rules that
/// are `usable`.
pub(crate) fn reachable_rules(grammar: &Grammar, usable: impl Fn(Rule) -> bool) -> Vec<usize> {
    let mut unvisited = rules_by_lhs(grammar);
    let (mut reached, mut pending) = (Vec::new(), vec![grammar.start()]);
    while let Some(lhs) = pending.pop() {
        for number in std::mem::take(&mut unvisited[lhs.index()]) {
            let rule = grammar.rule(number);
            if usable(rule) {
                reached.push(number);
                pending.extend(nonterminals_in(rule.rhs));
            }
        }
    }
    reached.sort_unstable();
    reached
}
