//! What can go wrong in writing a program, or in running it.

use prefixprob_grammar::{MassError, PlcgError};
use prefixprob_text::format_size;

/// Why a grammar could not be compiled, or its program gave no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A sum over the grammar's derivations is infinite, or could not be found.
    #[error(transparent)]
    Mass(#[from] MassError),
    /// The same, for a PLCG.
    #[error("the mass of the goal `{goal}` could not be found: {cause}")]
    #[non_exhaustive]
    GoalMass {
        /// The goal's name.
        goal: String,
        /// What the solver said.
        cause: prefixprob_solver::Error,
    },
    /// A PLCG's weighted CFG, which infixes need, could not be built.
    #[error(transparent)]
    Plcg(#[from] PlcgError),
    /// The program would need more than [`Options::max_memory`](crate::Options::max_memory).
    #[error("the grammar's program needs more than {} of memory", format_size(*limit as u64))]
    #[non_exhaustive]
    MemoryLimit {
        /// The limit, in bytes.
        limit: usize,
    },
    /// An infix is so rare, in a grammar so close to critical, that its equations have lost their
    /// digits. The chart solves other equations, which do not.
    #[error(
        "the grammar is too close to critical for the prover to be accurate on this infix; use the chart engine"
    )]
    Inaccurate,
    /// The prover stopped.
    #[error("{}", .0.diagnostic().message())]
    Prover(#[from] prefixprob_prover::Error),
}

impl Error {
    /// Whether a higher limit, or a shorter line, would help.
    pub fn is_limit(&self) -> bool {
        match self {
            Error::MemoryLimit { .. } => true,
            Error::Prover(error) => error.limit().is_some(),
            _ => false,
        }
    }
}
