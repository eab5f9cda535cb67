//! The six programs `prefixprob`, `nextword`, `planrec`, `reachprob`, `probquery` and `gramtool`.
//!
//! This library exists for those programs alone. To compute prefix probabilities from Rust, use
//! `prefixprob-engine` or `prefixprob-chart`.

mod failure;
mod flags;
mod gramtool;
mod input;
mod memory;
mod nextword;
mod output;
mod pipeline;
mod planrec;
mod prefixprob;
mod probquery;
mod progress;
mod reachprob;
mod scoring;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use failure::{Failure, complain, warn};

/// One of the six programs.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Program {
    Prefixprob,
    Nextword,
    Planrec,
    Reachprob,
    Probquery,
    Gramtool,
}

impl Program {
    fn command(self) -> clap::Command {
        match self {
            Program::Prefixprob => prefixprob::Args::command(),
            Program::Nextword => nextword::Args::command(),
            Program::Planrec => planrec::Args::command(),
            Program::Reachprob => reachprob::Args::command(),
            Program::Probquery => probquery::Args::command(),
            Program::Gramtool => gramtool::Args::command(),
        }
    }
}

/// Runs a program on this process's arguments.
// Inlined, so that each executable links its own program only.
#[doc(hidden)]
#[inline(always)]
pub fn main(program: Program) -> ExitCode {
    failure::exit_code(match program {
        Program::Prefixprob => prefixprob::run(Parser::parse()),
        Program::Nextword => nextword::run(Parser::parse()),
        Program::Planrec => planrec::run(Parser::parse()),
        Program::Reachprob => reachprob::run(Parser::parse()),
        Program::Probquery => probquery::run(Parser::parse()),
        Program::Gramtool => gramtool::run(Parser::parse()),
    })
}
