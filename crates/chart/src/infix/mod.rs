//! Infix probabilities: the total weight of the sentences that contain some words in a row.
//!
//! The grammar is run against an automaton that finds the first occurrence, which gives quadratic
//! equations. [`sweep`] solves them in `n³` times the grammar's size for `n` words, and
//! [`direct`] takes over in the few cases where that does not settle.

mod anderson;
mod circuit;
mod cycles;
mod direct;
mod matcher;
mod number;
mod settle;
mod steps;
mod sweep;
mod tables;
#[cfg(test)]
mod tests;
mod vectors;

use prefixprob_grammar::{Grammar, Masses, Terminal};
use prefixprob_solver::{Cause, Wide};

use crate::compile::normal::{NormalForm, Root};
use crate::{Error, Options};
use circuit::Circuit;
use matcher::Matcher;
use number::{Number, Signed};
use sweep::Stop;
use tables::Tables;

/// Why an infix has no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InfixError {
    /// The grammar could not be compiled.
    #[error(transparent)]
    Grammar(#[from] Error),
    /// The work needs more memory than [`Options::max_memory`].
    #[error("the infix needs more memory than the limit of {limit} bytes")]
    #[non_exhaustive]
    MemoryLimit {
        /// The limit, in bytes.
        limit: usize,
    },
    /// Consistency was assumed of weights that make the sum infinite.
    #[error("the sum for the infix is infinite, so the grammar cannot be assumed consistent")]
    Divergent,
    /// No method reached full accuracy.
    #[error("the equations of the infix did not converge")]
    NotConverged,
}

impl InfixError {
    /// Whether a higher limit, or a shorter infix, would help.
    pub fn is_limit(&self) -> bool {
        matches!(self, InfixError::MemoryLimit { .. })
    }

    fn from_solver(error: &prefixprob_solver::Error, limit: usize) -> InfixError {
        match error.cause() {
            Cause::Divergent => InfixError::Divergent,
            Cause::NotConverged | Cause::OutOfRange => InfixError::NotConverged,
            _ => InfixError::MemoryLimit { limit },
        }
    }
}

/// A grammar compiled for infix probabilities. Threads may share it.
///
/// A sentence counts once, however often it contains the infix. With
/// [`Options::assume_consistent`], all that follows the first occurrence counts as 1.
///
/// ```
/// use prefixprob_chart::{Infixes, Options};
/// use prefixprob_grammar::Grammar;
///
/// let grammar: Grammar = "s -> a s : 0.5 | b : 0.5".parse()?;
/// let a = grammar.terminal("a").unwrap();
/// let infixes = Infixes::compile(&grammar, &Options::default())?;
/// assert!((infixes.prob(&[a, a])?.to_f64() - 0.25).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Infixes {
    circuit: Circuit,
    tables: Option<Tables>,
    roots: Vec<Root>,
    max_memory: usize,
}

impl Infixes {
    /// Solves the grammar's cycles once, for all infixes to come.
    pub fn compile(grammar: &Grammar, options: &Options) -> Result<Infixes, InfixError> {
        let masses = Masses::of(grammar).map_err(Error::from)?;
        let form = NormalForm::new(grammar, &masses, options)?;
        let circuit = Circuit::new(&form, grammar.terminals().len());
        let max_memory = options.max_memory;
        let solver_options = prefixprob_solver::Options::default().max_memory(max_memory as u64);
        let tables = Tables::new(&circuit, options.assume_consistent, solver_options);
        let tables = tables.map_err(|error| InfixError::from_solver(&error, max_memory))?;
        Ok(Infixes {
            circuit,
            tables,
            roots: form.roots,
            max_memory,
        })
    }

    /// The total weight of the sentences that contain `words`.
    ///
    /// # Panics
    /// If a word is not one of the grammar's terminals.
    pub fn prob(&self, words: &[Terminal]) -> Result<Wide, InfixError> {
        let probs = self.probs_by_root(words)?;
        Ok(self
            .roots
            .iter()
            .zip(probs)
            .map(|(root, prob)| root.prior * prob)
            .sum())
    }

    /// The same for each of [`Options::roots`], as if it were the start symbol, in one pass.
    pub fn probs_by_root(&self, words: &[Terminal]) -> Result<Vec<Wide>, InfixError> {
        if words.is_empty() {
            return Ok(self.roots.iter().map(|root| root.mass.total()).collect());
        }
        let matcher = Matcher::new(words);
        let tops: Vec<u32> = self.roots.iter().map(|root| root.top).collect();
        let shares = match self.sweep(&matcher, &tops)? {
            Some(shares) => shares,
            None => direct::solve(&self.circuit, &matcher, &tops, self.max_memory)?,
        };
        Ok(self
            .roots
            .iter()
            .zip(shares)
            .map(|(root, share)| root.mass.nonempty * share)
            .collect())
    }

    /// The answers of the sweeps, if they settle.
    fn sweep(&self, matcher: &Matcher, tops: &[u32]) -> Result<Option<Vec<Wide>>, InfixError> {
        let Some(tables) = &self.tables else {
            return Ok(None);
        };
        let mut outcome = Err(Stop::Range);
        if tables.is_tame {
            outcome = self.sweep_in::<f64>(tables, matcher, tops)?;
        }
        if outcome == Err(Stop::Range) {
            outcome = self.sweep_in::<Signed>(tables, matcher, tops)?;
        }
        Ok(outcome.ok())
    }

    fn sweep_in<N: Number>(
        &self,
        tables: &Tables,
        matcher: &Matcher,
        tops: &[u32],
    ) -> Result<Result<Vec<Wide>, Stop>, InfixError> {
        let (needed, _) = settle::memory::<N>(tables, matcher.len());
        if needed > self.max_memory as f64 {
            return Err(InfixError::MemoryLimit {
                limit: self.max_memory,
            });
        }
        Ok(settle::solve::<N>(tables, matcher, tops, self.max_memory))
    }
}
