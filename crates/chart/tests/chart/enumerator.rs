//! A brute-force oracle. It lists the strings that each nonterminal derives, cut after a few
//! words, in derivations of growing height, until no weight changes. It has no chart, no closure
//! and no solver.

use std::collections::BTreeMap;

use prefixprob_chart::{Grammar, Terminal};
use prefixprob_grammar::Symbol;

/// Strings are cut after this many words.
pub const CUT: usize = 4;

/// Weights by string. A string of `CUT` words stands for all that begin with it.
pub type Language = BTreeMap<Vec<Terminal>, f64>;

/// The start symbol's language, or nothing if it has not settled after many rounds.
pub fn enumerate(grammar: &Grammar) -> Option<Language> {
    let mut languages = vec![Language::new(); grammar.nonterminals().len()];
    for _ in 0..150 {
        let mut taller = vec![Language::new(); languages.len()];
        for rule in grammar.rules() {
            let mut strings = Language::from([(Vec::new(), rule.weight.to_f64())]);
            for &symbol in rule.rhs {
                strings = match symbol {
                    Symbol::Terminal(word) => {
                        concatenate(&strings, &Language::from([(vec![word], 1.0)]))
                    }
                    Symbol::Nonterminal(child) => concatenate(&strings, &languages[child.index()]),
                };
            }
            for (string, weight) in strings {
                *taller[rule.lhs.index()].entry(string).or_default() += weight;
            }
        }
        let settled = taller.iter().zip(&languages).all(|(new, old)| {
            new.iter().all(|(string, weight)| {
                old.get(string)
                    .is_some_and(|old| weight - old <= 1e-14 * weight)
            })
        });
        languages = taller;
        if settled {
            return Some(languages.swap_remove(grammar.start().index()));
        }
    }
    None
}

fn concatenate(left: &Language, right: &Language) -> Language {
    let mut both = Language::new();
    let total: f64 = right.values().sum();
    for (first, weight) in left.iter().filter(|_| total > 0.0) {
        if first.len() == CUT {
            *both.entry(first.clone()).or_default() += weight * total;
            continue;
        }
        for (second, other) in right {
            *both
                .entry(first.iter().chain(second).take(CUT).copied().collect())
                .or_default() += weight * other;
        }
    }
    both
}

/// The inside weight of a sentence of any length, by repeating the rules on each span.
pub fn inside(grammar: &Grammar, words: &[Terminal]) -> Option<f64> {
    let (n, symbols) = (words.len(), grammar.nonterminals().len());
    let mut table = vec![vec![vec![0.0; symbols]; n + 1]; n + 1];
    for width in 0..=n {
        for from in 0..=n - width {
            let to = from + width;
            (0..400).find(|_| {
                let mut sums = vec![0.0; symbols];
                for rule in grammar.rules() {
                    let mut reach = vec![0.0; n + 1];
                    reach[from] = rule.weight.to_f64();
                    for &symbol in rule.rhs {
                        for end in (from..=to).rev() {
                            reach[end] = match symbol {
                                Symbol::Terminal(word) if end > from && words[end - 1] == word => {
                                    reach[end - 1]
                                }
                                Symbol::Terminal(_) => 0.0,
                                Symbol::Nonterminal(b) => (from..=end)
                                    .map(|k| reach[k] * table[k][end][b.index()])
                                    .sum(),
                            };
                        }
                    }
                    sums[rule.lhs.index()] += reach[to];
                }
                let settled = sums
                    .iter()
                    .zip(&table[from][to])
                    .all(|(new, old)| new - old <= 1e-15 * new);
                table[from][to] = sums;
                settled
            })?;
        }
    }
    Some(table[0][n][grammar.start().index()])
}
