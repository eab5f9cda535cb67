//! What can go wrong in compiling a grammar, or in reading a word.

use prefixprob_grammar::MassError;

/// Why a grammar could not be compiled, or a word could not be read.
///
/// A word that the grammar has but does not allow here is no error: its probability is zero.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A sum over the grammar's derivations is infinite, or could not be found.
    #[error(transparent)]
    Mass(#[from] MassError),
    /// Consistency was assumed of a nonterminal whose empty derivations alone weigh more than 1.
    #[error(
        "`{nonterminal}` cannot be assumed consistent: its empty derivations alone weigh {weight}"
    )]
    #[non_exhaustive]
    CannotBeConsistent {
        /// Its name.
        nonterminal: String,
        /// The weight of its empty derivations.
        weight: f64,
    },
    /// The start symbol has a rule that is not a unit rule to one of the roots.
    #[error("every rule of the start symbol must have one root, and nothing else, on its right")]
    Roots,
    /// The word is not a terminal of the grammar.
    #[error("the grammar has no word `{0}`")]
    UnknownWord(String),
    /// The work needs more memory than [`Options::max_memory`](crate::Options::max_memory).
    #[error("the chart needs more than the limit of {limit} bytes")]
    #[non_exhaustive]
    MemoryLimit {
        /// The limit, in bytes.
        limit: usize,
    },
}
