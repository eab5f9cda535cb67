//! The chart against closed forms, and against an enumerator that shares no code with it.

mod closed_forms;
mod dense;
mod enumerator;
mod properties;
mod random;
mod scale;

use prefixprob_chart::{Grammar, Model, Prefix};

fn model(text: &str) -> Model {
    Model::compile(&text.parse::<Grammar>().unwrap()).unwrap()
}

fn read(model: &Model, words: &str) -> Prefix {
    let mut prefix = model.start();
    for word in words.split_whitespace() {
        prefix.push(word).unwrap();
    }
    prefix
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} is not {expected}"
    );
}
