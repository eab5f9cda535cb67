//! `gramtool convert`: the same distribution in another format.

use super::target::TargetFlags;
use crate::Failure;
use crate::flags::{GrammarFlags, LimitFlags};

/// Write a grammar in another format, with the same distribution
///
/// `--to plcg` gives the left-corner grammar with a PCFG's distribution, and a PLCG in any other
/// format becomes its weighted CFG. A symbol that the format cannot hold is an error.
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarFlags,
    #[command(flatten)]
    target: TargetFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

const EXAMPLES: &str = "\
Examples:
  gramtool convert --grammar english.pcfg --to earleyx
  gramtool convert --grammar english.pcfg --to plcg --output english.plcg
  gramtool convert --grammar english.pcfg --to bitpar --output rules --output-lexicon words";

pub fn run(args: Args) -> Result<(), Failure> {
    let limits = args.limits.limits();
    args.target.check()?;
    args.target.write(&args.grammar.read(&limits)?, &limits)
}
