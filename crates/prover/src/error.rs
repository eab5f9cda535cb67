//! Why a program did not load, or a goal has no answer.

use prefixprob_text::Diagnostic;

/// A limit that a search can reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Options::max_steps`](crate::Options::max_steps).
    Steps,
    /// The memory in [`Options::limits`](crate::Options::limits).
    Memory,
}

/// A fault in a program or a goal, or a limit, with the file and line where there is one.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{diagnostic}")]
pub struct Error {
    pub(crate) diagnostic: Diagnostic,
    pub(crate) limit: Option<Limit>,
    pub(crate) is_unsolved: bool,
}

impl Error {
    /// The limit that was reached, if that is what went wrong.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// Whether the search ended, but its equations have no finite solution, or none that the
    /// precision of floats can fix.
    pub fn is_unsolved(&self) -> bool {
        self.is_unsolved
    }

    /// The message and its place.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The same, as a value.
    pub fn into_diagnostic(self) -> Diagnostic {
        self.diagnostic
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error {
            diagnostic,
            limit: None,
            is_unsolved: false,
        }
    }
}

/// An error that does not yet know where it happened.
#[derive(Debug)]
pub(crate) struct Fault(Box<(String, Option<String>, Option<Limit>)>);

pub(crate) type Fallible<T> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub fn new(message: impl Into<String>) -> Fault {
        Fault(Box::new((message.into(), None, None)))
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Fault {
        self.0.1 = Some(help.into());
        self
    }

    pub fn at_limit(mut self, limit: Limit) -> Fault {
        self.0.2 = Some(limit);
        self
    }

    pub fn is_limit(&self) -> bool {
        self.0.2.is_some()
    }

    /// The error, whose message `locate` gives a place.
    pub fn located(self, locate: impl FnOnce(String) -> Diagnostic) -> Error {
        let (message, help, limit) = *self.0;
        let diagnostic = help
            .into_iter()
            .fold(locate(message), Diagnostic::with_help);
        Error {
            diagnostic,
            limit,
            is_unsolved: false,
        }
    }
}
