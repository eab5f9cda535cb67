//! Every engine's errors as one message, with the flag that helps.

use prefixprob_chart::TreeError;
use prefixprob_text::{Diagnostic, format_size};

/// Why a grammar could not be loaded, or a line could not be answered.
///
/// A word that is unknown or impossible is no error: see [`Status`](crate::Status).
#[derive(Clone, Debug, thiserror::Error)]
#[error("{diagnostic}")]
pub struct Error {
    diagnostic: Diagnostic,
    is_limit: bool,
}

impl Error {
    /// Whether a limit was passed, so that shorter lines may still be answered.
    pub fn is_limit(&self) -> bool {
        self.is_limit
    }

    /// The message in its parts.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    pub(crate) fn new(cause: impl ToString, is_limit: bool) -> Error {
        Error {
            diagnostic: Diagnostic::new(cause.to_string()),
            is_limit,
        }
    }

    pub(crate) fn with_help(mut self, help: &str) -> Error {
        self.diagnostic = self.diagnostic.with_help(help);
        self
    }

    pub(crate) fn in_file(mut self, name: &str) -> Error {
        if self.diagnostic.file().is_none() {
            self.diagnostic = self.diagnostic.in_file(name);
        }
        self
    }

    fn out_of_memory(what: &str, limit: usize) -> Error {
        let limit = format_size(limit as u64);
        Error::about_memory(format!("{what} needs more than {limit} of memory"), true)
    }

    /// An error whose own message may not know of `--max-memory`.
    fn about_memory(cause: impl ToString, is_limit: bool) -> Error {
        let error = Error::new(cause, is_limit);
        match is_limit && !error.to_string().contains("--max-") {
            true => error.with_help("--max-memory moves the limit"),
            false => error,
        }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error {
            diagnostic,
            is_limit: false,
        }
    }
}

impl From<prefixprob_chart::Error> for Error {
    fn from(error: prefixprob_chart::Error) -> Error {
        match error {
            prefixprob_chart::Error::MemoryLimit { limit, .. } => {
                Error::out_of_memory("the chart", limit)
            }
            prefixprob_chart::Error::Mass(error) => error.into(),
            error => Error::new(error, false),
        }
    }
}

impl From<prefixprob_grammar::MassError> for Error {
    fn from(error: prefixprob_grammar::MassError) -> Error {
        let help = "--weights normalize makes each nonterminal's weights sum to 1";
        match error.is_divergent() {
            true => Error::new(error, false).with_help(help),
            false => Error::new(error, false),
        }
    }
}

impl From<TreeError> for Error {
    fn from(error: TreeError) -> Error {
        match error {
            TreeError::Memory(limit) => Error::out_of_memory("the likeliest tree", limit),
            TreeError::Mass(error) => error.into(),
            error => Error::new(error, false),
        }
    }
}

impl From<prefixprob_grammar::PlcgError> for Error {
    fn from(error: prefixprob_grammar::PlcgError) -> Error {
        let is_limit = matches!(error, prefixprob_grammar::PlcgError::TooLarge { .. });
        Error::about_memory(error, is_limit)
    }
}

impl From<prefixprob_chart::InfixError> for Error {
    fn from(error: prefixprob_chart::InfixError) -> Error {
        Error::about_memory(&error, error.is_limit())
    }
}

impl From<prefixprob_compiler::Error> for Error {
    fn from(error: prefixprob_compiler::Error) -> Error {
        let is_limit = error.is_limit();
        match error {
            // Its place is in a program that the user has not written.
            prefixprob_compiler::Error::Prover(error) => {
                let stopped = error.into_diagnostic();
                let error = Error::new(stopped.message(), is_limit);
                stopped.help().into_iter().fold(error, Error::with_help)
            }
            error => Error::about_memory(error, is_limit),
        }
    }
}
