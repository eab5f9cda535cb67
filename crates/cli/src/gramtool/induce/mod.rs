//! `gramtool induce`: a grammar from a treebank, or from a log of plans.

mod log;
mod trees;

use std::path::PathBuf;

use clap::ArgGroup;

use super::target::TargetFlags;
use crate::Failure;
use crate::flags::LimitFlags;
use crate::planrec::LogFlags;
use trees::TreeFlags;

/// Read a grammar off a treebank, or off a log of plans
///
/// From trees it is a PCFG, or with --to plcg a PLCG, by relative frequency. Traces and function
/// tags go, and words stay as they are, unless a flag says otherwise.
///
/// From a log it is a smoothed grammar of plans for planrec, with a plan for each label.
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES, group(ArgGroup::new("source").required(true)))]
pub struct Args {
    /// Files of Penn Treebank brackets, or folders of them; - is standard input
    #[arg(long, value_name = "FILE", num_args = 1.., group = "source", conflicts_with = "LogFlags", help_heading = "Trees")]
    trees: Vec<PathBuf>,
    #[command(flatten)]
    tree_flags: TreeFlags,
    /// A log in which each case names its plan: a table of sequences, an event log, or XES
    #[arg(
        long,
        value_name = "FILE",
        group = "source",
        conflicts_with = "TreeFlags",
        help_heading = "Log"
    )]
    log: Option<PathBuf>,
    #[command(flatten)]
    log_flags: LogFlags,
    #[command(flatten)]
    target: TargetFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

const EXAMPLES: &str = "\
Examples:
  gramtool induce --trees train.ptb --parents --markov 1 --classes --output english.pcfg
  gramtool induce --trees train.ptb --tags --to plcg --backoff 1 --output tags.plcg
  gramtool induce --trees test.ptb --yields > test.txt
  gramtool induce --log train.csv --output plans.pcfg";

pub fn run(args: Args) -> Result<(), Failure> {
    let limits = args.limits.limits();
    args.target.check()?;
    match &args.log {
        Some(path) => log::run(path, &args.log_flags, &args.target, &limits),
        None => args.tree_flags.run(&args.trees, &args.target, &limits),
    }
}
