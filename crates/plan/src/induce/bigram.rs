//! A bigram model of actions per plan, smoothed twice.
//!
//! ```text
//! P(b | a, plan) = (count(a b) + α · P(b | plan)) / (count(a) + α)
//! P(b | plan)    = (count(b)   + β / outcomes)    / (count    + β)
//! ```
//!
//! The outcomes are the log's actions, the end, and one for all unknown actions. α and β maximise
//! the likelihood of each case under the counts of all the others, which takes one pass.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

/// An action's number, or `None` for the edge of a case: its start, or its end.
pub(super) type Mark = Option<u32>;

/// The counts of one plan, or of one case.
#[derive(Clone, Debug, Default)]
pub(super) struct Counts {
    /// What follows each action, and how often.
    pub after: BTreeMap<Mark, Tally>,
    pub anywhere: Tally,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub each: BTreeMap<Mark, u64>,
    pub total: u64,
}

impl Tally {
    fn add(&mut self, mark: Mark) {
        *self.each.entry(mark).or_default() += 1;
        self.total += 1;
    }

    pub fn of(&self, mark: Mark) -> u64 {
        self.each.get(&mark).copied().unwrap_or(0)
    }
}

impl Counts {
    pub fn add(&mut self, actions: &[u32]) {
        let mut before = None;
        for next in actions.iter().copied().map(Some).chain([None]) {
            self.after.entry(before).or_default().add(next);
            self.anywhere.add(next);
            before = next;
        }
    }
}

/// How strongly the counts of an induced grammar are smoothed, in pseudo-counts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Smoothing {
    /// Added after each action, and spread as the plan's actions are.
    pub bigram: f64,
    /// Added to each plan, and spread evenly over all actions.
    pub unigram: f64,
}

impl Smoothing {
    pub(super) fn anywhere(self, count: u64, total: u64, outcomes: usize) -> f64 {
        (count as f64 + self.unigram / outcomes as f64) / (total as f64 + self.unigram)
    }

    pub(super) fn after(self, count: u64, total: u64, anywhere: f64) -> f64 {
        (count as f64 + self.bigram * anywhere) / (total as f64 + self.bigram)
    }
}

/// The events of all cases, each described by the four counts that the other cases give it.
#[derive(Default)]
pub(super) struct HeldOut(FxHashMap<[u64; 4], u64>);

impl HeldOut {
    /// Adds the events of a case, which `plan` has counted.
    pub fn add(&mut self, plan: &Counts, actions: &[u32]) {
        let mut case = Counts::default();
        case.add(actions);
        for (before, own) in &case.after {
            let all = &plan.after[before];
            for (&next, &times) in &own.each {
                let others = [
                    all.of(next) - times,
                    all.total - own.total,
                    plan.anywhere.of(next) - case.anywhere.of(next),
                    plan.anywhere.total - case.anywhere.total,
                ];
                *self.0.entry(others).or_default() += times;
            }
        }
    }

    pub fn log_likelihood(&self, smoothing: Smoothing, outcomes: usize) -> f64 {
        let term = |(&[pair, context, single, total], &times): (&[u64; 4], &u64)| {
            let anywhere = smoothing.anywhere(single, total, outcomes);
            times as f64 * smoothing.after(pair, context, anywhere).ln()
        };
        self.0.iter().map(term).sum()
    }

    /// The best of the powers of two from 1/64 to 1024. Where the log cannot tell, as with one
    /// case a plan, that is 1.
    pub fn best_smoothing(&self, outcomes: usize) -> Smoothing {
        let mut exponents: Vec<i32> = (-6..=10).collect();
        exponents.sort_by_key(|exponent| exponent.abs());
        let grid = || exponents.iter().map(|&exponent| 2f64.powi(exponent));
        let (bigram, unigram) = (1.0, 1.0);
        let mut best = (Smoothing { bigram, unigram }, f64::NEG_INFINITY);
        for smoothing in
            grid().flat_map(|bigram| grid().map(move |unigram| Smoothing { bigram, unigram }))
        {
            let score = self.log_likelihood(smoothing, outcomes);
            if score > best.1 + 1e-9 {
                best = (smoothing, score);
            }
        }
        best.0
    }
}
