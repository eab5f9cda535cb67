//! Grammars with nearly every binary rule, which the chart runs as panels.

use fastrand::Rng;
use prefixprob_chart::{Grammar, Model, Wide};
use prefixprob_grammar::Symbol;

use crate::{assert_close, enumerator, random};

/// Five phrases and five tags. One rule in ten is missing, and some have a third symbol.
fn dense_grammar(rng: &mut Rng) -> Grammar {
    let mut grammar = Grammar::new("N0");
    let words = ["x", "y", "z"].map(|word| grammar.add_terminal(word));
    let symbols: Vec<_> = (0..10)
        .map(|k| grammar.add_nonterminal(&format!("N{k}")))
        .collect();
    for (at, &lhs) in symbols.iter().enumerate() {
        let mut bodies: Vec<Vec<Symbol>> = vec![
            vec![words[at % 3].into()],
            vec![words[rng.usize(..3)].into()],
        ];
        if at < 5 {
            for (&left, &right) in symbols
                .iter()
                .flat_map(|left| symbols.iter().map(move |right| (left, right)))
            {
                match rng.usize(..10) {
                    0 => {}
                    1 => bodies.push(vec![left.into(), right.into(), words[0].into()]),
                    _ => bodies.push(vec![left.into(), right.into()]),
                }
            }
        }
        for body in &bodies {
            grammar.add_rule(lhs, body, Wide::new(rng.f64() / bodies.len() as f64));
        }
    }
    grammar
}

#[test]
fn a_dense_grammar_has_its_inside_weights_and_its_continuations() {
    for seed in 0..4 {
        let mut rng = Rng::with_seed(seed);
        let grammar = dense_grammar(&mut rng);
        let model = Model::compile(&grammar).unwrap();
        let words = random::prefix(&model, 11, &mut rng);
        let mut prefix = model.start();
        prefix.set_terminals(&words).unwrap();
        let sentence = prefix.sentence_prob().to_f64();
        assert_close(
            sentence,
            enumerator::inside(&grammar, &words).unwrap(),
            1e-11,
        );
        let longer = grammar.terminals().map(|word| {
            let mut longer = prefix.clone();
            longer.push_terminal(word).unwrap();
            longer.prefix_prob().to_f64()
        });
        assert_close(
            sentence + longer.sum::<f64>(),
            prefix.prefix_prob().to_f64(),
            1e-11,
        );
    }
}
