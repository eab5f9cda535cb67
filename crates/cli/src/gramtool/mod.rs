//! `gramtool`: the commands that make, check and convert grammars.

mod check;
mod compile;
mod convert;
mod induce;
mod manual;
mod sample;
mod target;
mod train;

use crate::Failure;

/// Check, convert, compile, learn and sample probabilistic grammars.
#[derive(clap::Parser, Debug)]
#[command(name = "gramtool", version, after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  gramtool check --grammar english.pcfg
  gramtool induce --trees train.ptb --output treebank.pcfg
  gramtool sample --grammar treebank.pcfg --count 5 --seed 1";

#[derive(clap::Subcommand, Debug)]
enum Command {
    Check(check::Args),
    Convert(convert::Args),
    Compile(compile::Args),
    Induce(induce::Args),
    Train(train::Args),
    Sample(sample::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

pub fn run(args: Args) -> Result<(), Failure> {
    match args.command {
        Command::Check(args) => check::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Compile(args) => compile::run(args),
        Command::Induce(args) => induce::run(args),
        Command::Train(args) => train::run(args),
        Command::Sample(args) => sample::run(args),
        Command::Completions(args) => manual::completions(args),
        Command::Man(args) => manual::man(args),
    }
}
