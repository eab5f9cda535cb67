//! The `nextword` program.

use crate::Failure;

/// The `nextword` program.
#[derive(clap::Parser, Debug)]
#[command(name = "nextword", version)]
pub struct Args {}

pub fn run(_: Args) -> Result<(), Failure> {
    Err(Failure::new("not built yet"))
}
