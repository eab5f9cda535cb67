//! The prover against closed forms, standard Prolog, and methods that share nothing with it.

mod errors;
mod examples;
mod indexing;
mod limits;
mod models;
mod prolog;
mod switches;
mod syntax;
mod tabling;
mod views;

use prefixprob_prover::{Error, Program, Prover};
use prefixprob_text::Source;

/// A fair coin, on a line of its own.
const COIN: &str = "values(coin, [heads, tails]).\n";

fn try_load(program: &str) -> Result<Program, Error> {
    Program::load(&Source::from_text("p.psm", program))
}

#[track_caller]
fn load(program: &str) -> Prover {
    Prover::new(&try_load(program).unwrap_or_else(|error| panic!("{error}")))
}

/// The probability of a goal that gets no warning.
#[track_caller]
fn prob(prover: &mut Prover, goal: &str) -> f64 {
    let proof = prover
        .prove(goal)
        .unwrap_or_else(|error| panic!("{goal}: {error}"));
    assert!(
        proof.warnings().is_empty(),
        "{goal}: {}",
        proof.warnings()[0]
    );
    proof.probability().to_f64()
}

#[track_caller]
fn assert_prob(prover: &mut Prover, goal: &str, expected: f64) {
    let found = prob(prover, goal);
    assert!(
        (found - expected).abs() <= 1e-12 * expected,
        "{goal}: {found}, not {expected}"
    );
}

/// Each line that is not blank is a goal that must succeed.
#[track_caller]
fn assert_all_hold(program: &str, goals: &str) {
    let mut prover = load(program);
    for goal in goals.lines().filter(|line| !line.trim().is_empty()) {
        assert_prob(&mut prover, goal, 1.0);
    }
}

/// The error from loading the program, or else from the goal.
#[track_caller]
fn error(program: &str, goal: &str) -> Error {
    try_load(program)
        .and_then(|program| Prover::new(&program).prove(goal).map(drop))
        .expect_err(program)
}

/// Random probabilities that sum to 1.
fn distribution(rng: &mut fastrand::Rng, count: usize) -> Vec<f64> {
    let weights: Vec<f64> = (0..count).map(|_| 0.1 + rng.f64()).collect();
    let sum: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / sum).collect()
}
