//! `gramtool convert`.

use crate::Failure;

/// `gramtool convert`.
#[derive(clap::Args, Debug)]
pub struct Args {}

pub fn run(_: Args) -> Result<(), Failure> {
    Err(Failure::new("not built yet"))
}
