//! The choice of method for a linear system. Each is tried until one gives an accurate answer:
//!
//! 1. a short iteration, on a large graph of small diameter, which mixes fast and fills in badly;
//! 2. sprs-ldl, if the system is reversible;
//! 3. elimination, after an iteration of a part of its cost if that is high;
//! 4. a long iteration, if the fill would not fit.

use super::elimination::{Factors, Plan};
use super::iteration::{Iteration, MET, NEAR};
#[cfg(feature = "ldl")]
use super::ldl::Ldl;
use super::{Breakdown, Matrix};
use crate::{Cause, Method, Options, Wide};

/// One entry of a sweep takes about as long as so many multiplications in a dense block.
const SWEEP_COST: f64 = 100.0;
const SHORT_SWEEPS: std::ops::RangeInclusive<usize> = 24..=400;
/// The entries that a long iteration may visit: some seconds' worth.
const LONG_VISITS: usize = 1_500_000_000;
const LONG_SWEEPS: std::ops::RangeInclusive<usize> = 1000..=500_000;

enum State<'a> {
    Untried,
    Short {
        sweeps: usize,
    },
    #[cfg(feature = "ldl")]
    Symmetric(Box<Ldl<'a>>),
    Unplanned(&'a Matrix),
    Planned(Box<Plan>),
    Factored(Factors),
    Long {
        needed: u64,
    },
}

/// `(I − M)⁻¹`, worked out as far as the right-hand sides so far have needed.
pub(crate) struct Inverse<'a> {
    matrix: &'a Matrix,
    options: &'a Options,
    state: State<'a>,
    /// The largest relative gap that an iteration has left.
    gap: f64,
}

impl<'a> Inverse<'a> {
    pub fn new(matrix: &'a Matrix, options: &'a Options) -> Inverse<'a> {
        Inverse {
            matrix,
            options,
            state: State::Untried,
            gap: 0.0,
        }
    }

    /// The method that gave the last answer.
    pub fn method(&self) -> Method {
        match self.state {
            #[cfg(feature = "ldl")]
            State::Symmetric(_) => Method::Ldl,
            State::Factored(_) => Method::Elimination,
            _ => Method::Iteration,
        }
    }

    /// A bound on the relative error of the answers so far, beyond rounding.
    pub fn error(&self) -> f64 {
        self.gap
    }

    pub fn times(&mut self, mut b: Vec<Wide>) -> Result<Vec<Wide>, Cause> {
        let options = self.options;
        loop {
            let answer = match &self.state {
                State::Untried | State::Unplanned(_) => None,
                &State::Short { sweeps } => self.iterate_briefly(&b, sweeps)?,
                #[cfg(feature = "ldl")]
                State::Symmetric(ldl) => ldl.solve(&b),
                State::Planned(plan) => {
                    self.iterate_briefly(&b, self.sweeps_for(plan.work() / 4.0))?
                }
                State::Factored(factors) => {
                    factors.solve(&mut b);
                    return Ok(b);
                }
                &State::Long { needed } => return self.iterate_at_length(&b, needed),
            };
            if let Some(answer) = answer {
                return Ok(answer);
            }
            let state = std::mem::replace(&mut self.state, State::Untried);
            self.state = self
                .after(state)
                .map_err(|breakdown| breakdown.cause(options))?;
        }
    }

    /// What to try when `state` has no answer.
    fn after(&self, state: State<'a>) -> Result<State<'a>, Breakdown> {
        let dense_work = (self.matrix.len() as f64).powi(3) / 3.0;
        let sweeps = self.sweeps_for(dense_work / 2.0).min(*SHORT_SWEEPS.end());
        Ok(match state {
            State::Untried if SHORT_SWEEPS.contains(&sweeps) && self.matrix.is_shallow() => {
                State::Short { sweeps }
            }
            #[cfg(feature = "ldl")]
            State::Untried | State::Short { .. } => match Ldl::new(self.matrix, self.options) {
                Some(ldl) => State::Symmetric(Box::new(ldl)),
                None => State::Unplanned(self.matrix),
            },
            State::Planned(plan) => match plan.factor(self.options) {
                Err(Breakdown::Memory { needed }) => State::Long { needed },
                factors => State::Factored(factors?),
            },
            State::Unplanned(matrix) => State::Planned(Box::new(Plan::new(matrix)?)),
            _ => State::Unplanned(self.matrix),
        })
    }

    /// The sweeps that take as long as so many multiplications of elimination.
    fn sweeps_for(&self, work: f64) -> usize {
        (work / (SWEEP_COST * self.visits() as f64)) as usize
    }

    fn visits(&self) -> usize {
        self.matrix.entries.nnz() + self.matrix.len()
    }

    fn iterate(&self, b: &[Wide], sweeps: usize) -> Result<(Iteration<'a>, f64), Cause> {
        let run = || {
            let mut iteration = Iteration::new(self.matrix, b)?;
            iteration.run(sweeps).map(|gap| (iteration, gap))
        };
        run().map_err(|breakdown| breakdown.cause(self.options))
    }

    fn iterate_briefly(&self, b: &[Wide], sweeps: usize) -> Result<Option<Vec<Wide>>, Cause> {
        if sweeps < *SHORT_SWEEPS.start() {
            return Ok(None);
        }
        let (iteration, gap) = self.iterate(b, sweeps)?;
        Ok((gap <= MET).then(|| iteration.values()))
    }

    fn iterate_at_length(&mut self, b: &[Wide], needed: u64) -> Result<Vec<Wide>, Cause> {
        let sweeps = (LONG_VISITS / self.visits()).clamp(*LONG_SWEEPS.start(), *LONG_SWEEPS.end());
        let (iteration, gap) = self.iterate(b, sweeps)?;
        if gap > NEAR {
            return Err(Cause::BoundsApart {
                needed,
                limit: self.options.max_memory,
                bounds: iteration.bounds().collect(),
            });
        }
        self.gap = self.gap.max(gap);
        Ok(iteration.values())
    }
}

/// Whether the spectral radius of an irreducible matrix is at most 1, within rounding.
pub(crate) fn is_contraction(matrix: &Matrix, options: &Options) -> bool {
    if !matrix.has_excess() {
        return true;
    }
    Iteration::shrinks(matrix, *SHORT_SWEEPS.start()).unwrap_or_else(|| {
        let factors = Plan::new(matrix).and_then(|plan| plan.factor(options));
        matches!(factors, Ok(_) | Err(Breakdown::Critical))
    })
}
