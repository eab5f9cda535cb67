//! Long work that Ctrl-C can interrupt.
//!
//! Python handles signals on its main thread only, and only when asked. So the work runs on
//! another thread while the caller's keeps asking. On an interrupt the caller returns at once, and
//! the work ends by itself at its next look at the [`Stop`] flag.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::errors::Raised;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// Raised when nobody waits for the work any more.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn check(&self) -> Result<(), Raised> {
        match self.is_raised() {
            true => Err(PyKeyboardInterrupt::new_err(()).into()),
            false => Ok(()),
        }
    }
}

/// Runs `work` off the interpreter lock. Work that is sure to be `brief` is spared the thread.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    brief: bool,
    work: impl FnOnce(&Stop) -> Result<T, Raised> + Send + 'static,
) -> Result<T, Raised> {
    let stop = Stop::default();
    if brief {
        return py.detach(|| work(&stop));
    }
    let (sender, mut receiver) = mpsc::channel();
    let seen_by_work = stop.clone();
    let worker = thread::Builder::new()
        .spawn(move || drop(sender.send(work(&seen_by_work))))
        .map_err(PyErr::from)?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_LOOKS)) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Disconnected) => {
                panic::resume_unwind(worker.join().expect_err("work that ends sends its result"))
            }
            Err(RecvTimeoutError::Timeout) => py
                .check_signals()
                .inspect_err(|_| stop.0.store(true, Ordering::Relaxed))?,
        }
    }
}
