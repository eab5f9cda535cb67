//! Steps from a critical grammar, when the lines are prefixes.
//!
//! At `s -> s s : 0.5 | a : 0.5` a continuation's expected size is infinite. Its counts, which
//! merely repeat the present weights, drown those of the words that were seen, and EM stands
//! still. The steps proposed here count the seen part alone. Nothing says that they raise the
//! likelihood, so the caller tries them.

use prefixprob_grammar::{Grammar, Masses};

use super::estimate::Estimate;
use super::expect::Expectation;
use super::{TrainError, TrainOptions};
use crate::support::nonterminals_in;

/// EM moves about one part in this many of the way when the unseen counts are this much larger.
const STALLING_RATIO: f64 = 100.0;
/// How many times its own weight the present estimate is given, from the boldest step on.
pub(super) const DAMPINGS: [f64; 4] = [0.0, 3.0, 15.0, 63.0];
const BISECTIONS: usize = 24;

pub(super) fn stalls(expectation: &Expectation) -> bool {
    let seen: f64 = expectation.seen.iter().sum();
    let drowns = |unseen: &Vec<f64>| unseen.iter().sum::<f64>() > STALLING_RATIO * seen;
    expectation.unseen.as_ref().is_none_or(drowns)
}

/// The estimate from the `seen` counts, drawn back to where no mass is lost.
pub(super) fn propose(
    estimate: &Estimate,
    seen: &[f64],
    damping: f64,
    options: &TrainOptions,
) -> Result<Estimate, TrainError> {
    let grammar = estimate.weighted();
    let mut uses = vec![0.0; grammar.nonterminals().len()];
    for (rule, count) in grammar.rules().zip(seen) {
        uses[rule.lhs.index()] += count;
    }
    // Each nonterminal that a rule brings in multiplies its count by `discount`.
    let with = |discount: f64| {
        let counts = grammar.rules().zip(seen).map(|(rule, count)| {
            let damped = count + damping * uses[rule.lhs.index()] * rule.weight.to_f64();
            damped * discount.powi(nonterminals_in(rule.rhs).count() as i32)
        });
        estimate.next(&counts.collect::<Vec<f64>>(), options)
    };
    let mut best = with(1.0)?;
    if keeps_all_mass(best.weighted()) {
        return Ok(best);
    }
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..BISECTIONS {
        let middle = (low + high) / 2.0;
        let candidate = with(middle)?;
        match keeps_all_mass(candidate.weighted()) {
            true => (low, best) = (middle, candidate),
            false => high = middle,
        }
    }
    Ok(best)
}

fn keeps_all_mass(grammar: &Grammar) -> bool {
    Masses::of(grammar).is_ok_and(|masses| masses.total(grammar.start()).to_f64() > 1.0 - 1e-12)
}
