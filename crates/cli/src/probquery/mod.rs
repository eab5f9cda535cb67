//! The `probquery` program.

use crate::Failure;

/// The `probquery` program.
#[derive(clap::Parser, Debug)]
#[command(name = "probquery", version)]
pub struct Args {}

pub fn run(_: Args) -> Result<(), Failure> {
    Err(Failure::new("not built yet"))
}
