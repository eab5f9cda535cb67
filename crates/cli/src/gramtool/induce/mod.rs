//! `gramtool induce`: a grammar from a treebank, or from a log of plans.

mod trees;

use std::path::PathBuf;

use clap::ArgGroup;

use super::target::TargetFlags;
use crate::Failure;
use crate::flags::LimitFlags;
use trees::TreeFlags;

/// Read a grammar off a treebank, or off a log of plans
///
/// From trees it is a PCFG, or with --to plcg a PLCG, by relative frequency. Traces and function
/// tags go, and words stay as they are, unless a flag says otherwise.
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES, group(ArgGroup::new("source").required(true)))]
pub struct Args {
    /// Files of Penn Treebank brackets, or folders of them; - is standard input
    #[arg(long, value_name = "FILE", num_args = 1.., group = "source", help_heading = "Trees")]
    trees: Vec<PathBuf>,
    #[command(flatten)]
    tree_flags: TreeFlags,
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
    args.tree_flags.run(&args.trees, &args.target, &limits)
}
