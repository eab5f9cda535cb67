//! The `planrec` program.

use crate::Failure;

/// The `planrec` program.
#[derive(clap::Parser, Debug)]
#[command(name = "planrec", version)]
pub struct Args {}

pub fn run(_: Args) -> Result<(), Failure> {
    Err(Failure::new("not built yet"))
}
