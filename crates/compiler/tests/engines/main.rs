//! The prover and the chart share no parsing code, so each is the other's oracle.

mod agreement;
mod enumeration;
mod format;
mod programs;
mod random;

use prefixprob_compiler::{Model, Options, Scorer};
use prefixprob_grammar::{AnyGrammar, Grammar, ReadOptions, Source, Terminal, Weights, Wide};

/// Whether two numbers differ by at most `tolerance` of the larger. Only zero is near zero.
fn is_near(a: Wide, b: Wide, tolerance: f64) -> bool {
    a == b || (a.ln() - b.ln()).abs() <= tolerance
}

fn scorer(grammar: &AnyGrammar, assume_consistent: bool) -> Scorer {
    let options = Options::default().assume_consistent(assume_consistent);
    Model::compile(grammar, &options).unwrap().scorer()
}

fn raw_weights() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.weights = Weights::Raw;
    options
}

/// A grammar in any format but `prism`, with its weights as they are.
fn read(name: &str, text: &str) -> AnyGrammar {
    prefixprob_grammar::read(&Source::from_text(name, text), &raw_weights())
        .unwrap()
        .0
}

fn terminals(grammar: &Grammar, text: &str) -> Vec<Terminal> {
    text.split_whitespace()
        .map(|word| grammar.terminal(word).unwrap())
        .collect()
}
