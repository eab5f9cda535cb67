//! How a run ends, and what it says on standard error.
//!
//! Exit 0: everything was answered, or the reader closed the pipe. Exit 1: bad input or a limit.
//! Exit 2: a wrong call.

use std::any::Any;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::progress;

/// Why a run stops early. `?` turns any error into one.
#[derive(Debug)]
pub enum Failure {
    /// Bad input or a limit.
    Input(String),
    /// A wrong call that clap cannot see.
    Usage(String),
    /// Nobody reads standard output any more.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl Display) -> Failure {
        Failure::Input(message.to_string())
    }

    pub fn usage(message: impl Display) -> Failure {
        Failure::Usage(message.to_string())
    }

    /// An error in writing to standard output.
    pub fn output(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::new(format!("cannot write to standard output: {error}")),
        }
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Failure {
        match (&error as &dyn Any).downcast_ref::<io::Error>() {
            Some(error) if error.kind() == io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::new(error),
        }
    }
}

static COMPLAINED: AtomicBool = AtomicBool::new(false);

/// Prints a warning, which does not change the exit code.
pub fn warn(message: impl Display) {
    say("warning", "33", &message);
}

/// Tells a person at a terminal what the program is waiting for.
pub fn hint(message: impl Display) {
    if io::stderr().is_terminal() {
        say("note", "36", &message);
    }
}

/// Prints an error about one part of the input. The run goes on, and exits with 1 in the end.
pub fn complain(message: impl Display) {
    COMPLAINED.store(true, Ordering::Relaxed);
    say("error", "31", &message);
}

pub fn colour_allowed() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn say(label: &str, colour: &str, message: &dyn Display) {
    let text = if io::stderr().is_terminal() && colour_allowed() {
        format!("\x1b[1;{colour}m{label}:\x1b[0m {message}\n")
    } else {
        format!("{label}: {message}\n")
    };
    // There is nowhere left to report a failure to write to standard error.
    let _ = progress::out_of_the_way(|| io::stderr().write_all(text.as_bytes()));
}

pub fn exit_code(outcome: Result<(), Failure>) -> ExitCode {
    match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => {}
        Err(Failure::Input(message)) => complain(message),
        Err(Failure::Usage(message)) => {
            complain(format!("{message}\n\nFor more information, try '--help'."));
            return ExitCode::from(2);
        }
    }
    ExitCode::from(u8::from(COMPLAINED.load(Ordering::Relaxed)))
}
