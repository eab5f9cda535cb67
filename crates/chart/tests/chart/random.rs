//! Seeded random grammars, with empty rules, cycles, useless symbols and lost mass.

use fastrand::Rng;
use prefixprob_chart::{Grammar, Terminal, Wide};
use prefixprob_grammar::Symbol;

pub fn grammar(rng: &mut Rng) -> Grammar {
    let mut grammar = Grammar::new("N0");
    let words = ["x", "y", "z"].map(|word| grammar.add_terminal(word));
    let symbols: Vec<_> = (0..rng.usize(1..6))
        .map(|k| grammar.add_nonterminal(&format!("N{k}")))
        .collect();
    let longest = [2, 3, 4, 7][rng.usize(..4)];
    let shortest = rng.usize(..2);
    for &lhs in &symbols {
        let weights: Vec<f64> = (0..rng.usize(1..7)).map(|_| 0.05 + rng.f64()).collect();
        let sum = weights.iter().sum::<f64>() * if rng.usize(..5) == 0 { 1.2 } else { 1.0 };
        for weight in weights {
            let length = rng
                .usize(shortest..=longest)
                .min(rng.usize(shortest..=longest));
            let symbol = |_| -> Symbol {
                if rng.bool() {
                    words[rng.usize(..3)].into()
                } else {
                    symbols[rng.usize(..symbols.len())].into()
                }
            };
            let rhs: Vec<_> = (0..length).map(symbol).collect();
            grammar.add_rule(lhs, &rhs, Wide::new(weight / sum));
        }
    }
    grammar
}

/// Words that can begin a sentence, as far as any can: fewer than `length` if none goes on.
pub fn prefix(model: &prefixprob_chart::Model, length: usize, rng: &mut Rng) -> Vec<Terminal> {
    let mut prefix = model.start();
    for _ in 0..length {
        let words: Vec<_> = prefix
            .next_distribution()
            .top(usize::MAX)
            .iter()
            .filter_map(|word| word.0)
            .collect();
        let Some(word) = rng.choice(words) else { break };
        prefix.push_terminal(word).unwrap();
    }
    prefix.terminals().collect()
}
