//! The `reachprob` program.

use crate::Failure;

/// The `reachprob` program.
#[derive(clap::Parser, Debug)]
#[command(name = "reachprob", version)]
pub struct Args {}

pub fn run(_: Args) -> Result<(), Failure> {
    Err(Failure::new("not built yet"))
}
