//! The programs, run as a user runs them: on the cases in `tests/`, and on every page of the docs.

#![cfg(unix)]

mod commands;
mod docs;
mod probabilities;
mod shell;
mod transcript;
