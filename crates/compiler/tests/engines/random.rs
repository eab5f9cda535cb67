//! Small random grammars with everything that makes parsing hard.

use fastrand::Rng;
use prefixprob_grammar::{Choice, Grammar, Masses, Nonterminal, Plcg, Symbol, Terminal, Wide};

fn symbols(rng: &mut Rng) -> Grammar {
    let mut grammar = Grammar::new("n0");
    for number in 1..rng.usize(1..5) {
        grammar.add_nonterminal(&format!("n{number}"));
    }
    // A word may be spelled like a nonterminal.
    for word in &["a", "n0", "B"][..rng.usize(2..4)] {
        grammar.add_terminal(word);
    }
    grammar
}

fn word(rng: &mut Rng, grammar: &Grammar) -> Terminal {
    Terminal::from_index(rng.usize(..grammar.terminals().len()))
}

fn nonterminal(rng: &mut Rng, grammar: &Grammar) -> Nonterminal {
    Nonterminal::from_index(rng.usize(..grammar.nonterminals().len()))
}

pub fn words(rng: &mut Rng, grammar: &Grammar, length: usize) -> Vec<Terminal> {
    (0..length).map(|_| word(rng, grammar)).collect()
}

/// Weights that sum to `total`. Now and then one is zero.
fn weights(rng: &mut Rng, count: usize, total: f64) -> Vec<Wide> {
    let parts: Vec<f64> = (0..count)
        .map(|place| {
            if place > 0 && rng.u8(..20) == 0 {
                0.0
            } else {
                0.05 + rng.f64()
            }
        })
        .collect();
    let sum: f64 = parts.iter().sum();
    parts
        .iter()
        .map(|part| Wide::new(total * part / sum))
        .collect()
}

fn rules(rng: &mut Rng, shortest: usize, total: impl Fn(&mut Rng) -> f64) -> Grammar {
    let mut grammar = symbols(rng);
    for lhs in grammar.nonterminals() {
        let count = if lhs != grammar.start() && rng.u8(..15) == 0 {
            0
        } else {
            rng.usize(2..6)
        };
        let total = total(rng);
        for weight in weights(rng, count, total) {
            let rhs: Vec<Symbol> = (0..rng.usize(shortest..4))
                .map(|_| {
                    if rng.bool() {
                        word(rng, &grammar).into()
                    } else {
                        nonterminal(rng, &grammar).into()
                    }
                })
                .collect();
            grammar.add_rule(lhs, &rhs, weight);
        }
    }
    grammar
}

/// Weights sum to 1. It may have empty and repeated rules, unit cycles and useless symbols, and it
/// may lose mass to derivations without end.
pub fn proper(rng: &mut Rng) -> Grammar {
    rules(rng, 0, |_| 1.0)
}

/// The same with weights that sum to more or less than 1, and a finite mass.
pub fn raw(rng: &mut Rng) -> Grammar {
    loop {
        let grammar = rules(rng, 0, |rng| 0.5 + 0.7 * rng.f64());
        if Masses::of(&grammar).is_ok() {
            return grammar;
        }
    }
}

/// Each nonterminal has on average exactly one nonterminal child, so sentences end but their mean
/// length is infinite.
pub fn critical(rng: &mut Rng) -> Grammar {
    let mut grammar = symbols(rng);
    for lhs in grammar.nonterminals() {
        let mut children = |count| {
            (0..count)
                .map(|_| nonterminal(rng, &grammar).into())
                .collect::<Vec<Symbol>>()
        };
        let (pair, mut single) = (children(2), children(1));
        single.insert(rng.usize(..2), word(rng, &grammar).into());
        let leaves = [1, rng.usize(..3)].map(|length| words(rng, &grammar, length));
        grammar.add_rule(lhs, &pair, Wide::new(0.375));
        grammar.add_rule(lhs, &single, Wide::new(0.25));
        for (leaf, weight) in leaves.into_iter().zip([0.25, 0.125]) {
            grammar.add_rule(
                lhs,
                &leaf.into_iter().map(Symbol::from).collect::<Vec<_>>(),
                Wide::new(weight),
            );
        }
    }
    grammar
}

/// Half of its switches are uniform, and the rest random.
pub fn plcg(rng: &mut Rng) -> Plcg {
    let mut plcg = Plcg::uniform(&rules(rng, 1, |_| 1.0)).unwrap();
    let mut given = Vec::new();
    for goal in plcg.goals() {
        for outcomes in plcg.choices(goal).chunk_by(|a, b| a.switch == b.switch) {
            if rng.bool() {
                let probs = outcomes.iter().zip(weights(rng, outcomes.len(), 1.0));
                given.extend(
                    probs.map(|(choice, prob)| Choice::new(choice.switch, choice.outcome, prob)),
                );
            }
        }
    }
    plcg.set_choices(given).unwrap();
    plcg
}
