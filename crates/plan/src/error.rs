//! Why plans could not be ranked. That no plan explains a case is an answer, and no error.

use prefixprob_grammar::UnknownToken;
use prefixprob_text::{excerpt, format_size};

/// What is wrong with a grammar as a grammar of plans, or which limit a case has passed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The grammar has no nonterminal of the name that was given for the plans.
    #[error(
        "the grammar has no nonterminal {} (--plans-of){}",
        excerpt(symbol),
        suggestion(nearest)
    )]
    #[non_exhaustive]
    NoSuchSymbol {
        /// The name.
        symbol: String,
        /// The nonterminal that may have been meant.
        nearest: Option<String>,
    },
    /// A derivation could choose two plans.
    #[error(
        "a derivation can use {} twice or more, so its alternatives are not plans (--plans-of)\n  \
         help: to rank by the topmost rule of a recursive symbol, make it the start symbol \
         (--start) and leave out --plans-of",
        excerpt(symbol)
    )]
    #[non_exhaustive]
    UsedTwice {
        /// The nonterminal whose alternatives were to be the plans.
        symbol: String,
    },
    /// A derivation could choose no plan.
    #[error(
        "a derivation may not use {} at all, so its alternatives are not plans (--plans-of)\n  \
         help: name a symbol that every derivation uses exactly once",
        excerpt(symbol)
    )]
    #[non_exhaustive]
    NotAlwaysUsed {
        /// The nonterminal whose alternatives were to be the plans.
        symbol: String,
    },
    /// No alternative has any weight.
    #[error("the grammar has no plans: its start symbol has no rule of positive weight")]
    NoPlans,
    /// Consistency was assumed, and the weight of the ways to reach a plan is infinite.
    #[error("the rules that lead to a plan have infinite weight in all (--assume-consistent)")]
    EndlessChoice,
    /// The case has more actions than the limit.
    #[error("the case has more than {limit} actions\n  help: --max-words moves the limit")]
    #[non_exhaustive]
    TooLong {
        /// The limit.
        limit: usize,
    },
    /// The equations of an infix need more memory than the limit.
    #[error(
        "the case needs more than {} of memory\n  help: --max-memory moves the limit",
        format_size(*limit)
    )]
    #[non_exhaustive]
    TooLarge {
        /// The limit, in bytes.
        limit: u64,
    },
    /// The terminal that was to stand for unknown actions is not in the grammar.
    #[error(transparent)]
    UnknownToken(#[from] UnknownToken),
    /// An engine refuses the grammar, or a case needs more memory than the limit.
    #[error(transparent)]
    Engine(#[from] prefixprob_engine::Error),
}

fn suggestion(nearest: &Option<String>) -> String {
    let help = |name: &String| format!("\n  help: did you mean {}?", excerpt(name));
    nearest.as_ref().map_or(String::new(), help)
}

impl Error {
    /// Whether this is about one case alone, so that others can still be answered.
    pub fn is_limit(&self) -> bool {
        match self {
            Error::Engine(error) => error.is_limit(),
            other => matches!(other, Error::TooLong { .. } | Error::TooLarge { .. }),
        }
    }

    /// The error of an engine's part, as the engine words it.
    pub(crate) fn engine(error: impl Into<prefixprob_engine::Error>) -> Error {
        Error::Engine(error.into())
    }
}
