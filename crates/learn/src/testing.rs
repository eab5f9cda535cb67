//! Random grammars, and the chart as an independent judge of their probabilities.

use fastrand::Rng;
use prefixprob_chart::Model;
use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Terminal, Wide};

use crate::Observed;

/// Up to four nonterminals over `x` and `y`, whose weights sum to 1. Unit cycles, left recursion,
/// useless symbols and lost mass are all common.
pub(crate) fn random_grammar(random: &mut Rng, empty_rules: bool) -> Grammar {
    let mut grammar = Grammar::new("N0");
    let names = (0..random.usize(1..=4)).map(|number| format!("N{number}"));
    let lhss: Vec<Nonterminal> = names.map(|name| grammar.add_nonterminal(&name)).collect();
    let words = ["x", "y"].map(|word| grammar.add_terminal(word));
    for &lhs in &lhss {
        let weights: Vec<f64> = (0..random.usize(2..=5))
            .map(|_| 0.1 + random.f64())
            .collect();
        for weight in &weights {
            let length = [0, 1, 1, 1, 2, 2, 3, 6][random.usize(usize::from(!empty_rules)..8)];
            let symbol = |_| match random.u8(..5) {
                0..3 => Symbol::from(lhss[random.usize(..lhss.len())]),
                _ => words[random.usize(..2)].into(),
            };
            let rhs: Vec<Symbol> = (0..length).map(symbol).collect();
            grammar.add_rule(lhs, &rhs, Wide::new(weight / weights.iter().sum::<f64>()));
        }
    }
    grammar
}

/// Lines of up to `longest` words, some of them empty or repeated.
pub(crate) fn random_lines(random: &mut Rng, count: usize, longest: usize) -> Vec<Vec<Terminal>> {
    let line = |_| {
        let words = 0..random.usize(..=longest);
        words
            .map(|_| Terminal::from_index(random.usize(..2)))
            .collect()
    };
    (0..count).map(line).collect()
}

/// The log-probability of each line, by the chart.
pub(crate) fn chart_logs(
    grammar: &Grammar,
    lines: &[Vec<Terminal>],
    observed: Observed,
) -> Vec<f64> {
    let Ok(model) = Model::compile(grammar) else {
        return vec![f64::NEG_INFINITY; lines.len()];
    };
    let mut scorer = model.scorer();
    let log = |line: &Vec<Terminal>| {
        let score = scorer.score(line).unwrap();
        match observed {
            Observed::Complete => score.sentence_prob().ln(),
            Observed::Prefix => score.prefix_probs()[line.len()].ln(),
        }
    };
    lines.iter().map(log).collect()
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64, what: &str) {
    let close =
        expected.is_finite() && (found - expected).abs() <= tolerance * expected.abs().max(1.0);
    assert!(
        close || found == expected,
        "{what}: {found}, not {expected}"
    );
}
