//! Errors and warnings as Python's, with the messages that the command line prints.

use std::ffi::CString;
use std::fmt::Display;
use std::io;

use prefixprob_engine::Diagnostic;
use pyo3::create_exception;
use pyo3::exceptions::{PyUserWarning, PyValueError};
use pyo3::prelude::*;

create_exception!(
    prefixprob,
    Error,
    PyValueError,
    "A grammar, an option or an input is bad."
);
create_exception!(
    prefixprob,
    LimitError,
    Error,
    "A line or a grammar needs more than a limit allows."
);
create_exception!(
    prefixprob,
    GrammarWarning,
    PyUserWarning,
    "Something about a grammar or its input is likely a slip."
);

/// An error that may be made without the interpreter lock, by `?`.
pub struct Raised(PyErr);

impl Raised {
    pub fn new(message: impl Display, is_limit: bool) -> Raised {
        Raised(match is_limit {
            true => LimitError::new_err(message.to_string()),
            false => Error::new_err(message.to_string()),
        })
    }
}

impl From<prefixprob_engine::Error> for Raised {
    fn from(error: prefixprob_engine::Error) -> Raised {
        Raised::new(&error, error.is_limit())
    }
}

impl From<prefixprob_plan::Error> for Raised {
    fn from(error: prefixprob_plan::Error) -> Raised {
        Raised::new(&error, error.is_limit())
    }
}

impl From<Diagnostic> for Raised {
    /// A file that cannot be opened is the `OSError` that Python programs expect.
    fn from(diagnostic: Diagnostic) -> Raised {
        use io::ErrorKind::{IsADirectory, NotFound, PermissionDenied};
        match diagnostic.io_kind() {
            Some(kind @ (NotFound | PermissionDenied | IsADirectory)) => {
                Raised(io::Error::new(kind, diagnostic.to_string()).into())
            }
            _ => {
                let is_limit = diagnostic
                    .help()
                    .is_some_and(|help| help.contains("--max-"));
                Raised::new(diagnostic, is_limit)
            }
        }
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Raised {
        Raised(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> PyErr {
        raised.0
    }
}

/// Warns at the line that called the wrapper.
pub fn warn(py: Python<'_>, message: impl Display) -> PyResult<()> {
    let message = CString::new(message.to_string().replace('\0', "\\0"))?;
    PyErr::warn(py, &py.get_type::<GrammarWarning>(), &message, 2)
}
