//! The `prefixprob` program.

use crate::Failure;

/// The `prefixprob` program.
#[derive(clap::Parser, Debug)]
#[command(name = "prefixprob", version)]
pub struct Args {}

pub fn run(_: Args) -> Result<(), Failure> {
    Err(Failure::new("not built yet"))
}
