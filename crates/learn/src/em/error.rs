//! Why a line is left out of training, and why training stops.

use prefixprob_grammar::{Grammar, Nonterminal, PlcgError};
use prefixprob_solver::Error;

/// Why a line takes no part in training.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unparsed {
    /// The grammar gives it probability zero.
    Impossible,
    /// Its chart needs more memory than is allowed.
    TooLarge,
}

/// Why a round of EM did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    /// There is nothing to learn from.
    #[error("no line of the corpus parses")]
    NothingParses {
        /// All lines, by their numbers in the corpus.
        unparsed: Vec<(usize, Unparsed)>,
    },
    /// A sum over derivations is infinite, or could not be found.
    #[error("the derivations of {} cannot be summed: {cause}", .nonterminals.join(", "))]
    Unsolved {
        /// The first few nonterminals of the cycle.
        nonterminals: Vec<String>,
        /// What the solver said.
        cause: String,
    },
    /// A rule is expected to be used more than 1e308 times.
    #[error("the expected counts of the rules are too large to hold")]
    Overflow,
    /// The watcher ended the round.
    #[error("training was interrupted")]
    Interrupted,
    /// The system would start no thread.
    #[error("cannot start a thread: {0}")]
    NoThread(std::io::Error),
    /// The PLCG is too large.
    #[error(transparent)]
    Plcg(#[from] PlcgError),
}

impl TrainError {
    /// From an `error` whose variables are numbered like the nonterminals of `grammar`.
    pub(super) fn unsolved(error: &Error, grammar: &Grammar) -> TrainError {
        let cycle = error.variables().iter().map(|variable| variable.index());
        TrainError::unsolved_in(cycle, error, grammar)
    }

    pub(super) fn unsolved_in(
        cycle: impl Iterator<Item = usize>,
        error: &Error,
        grammar: &Grammar,
    ) -> TrainError {
        let name = |symbol| grammar.name(Nonterminal::from_index(symbol)).to_owned();
        TrainError::Unsolved {
            nonterminals: cycle.take(10).map(name).collect(),
            cause: error.to_string(),
        }
    }
}
