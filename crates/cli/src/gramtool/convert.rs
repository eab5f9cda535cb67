//! `gramtool convert`: the same distribution in another format.

use prefixprob_grammar::{AnyGrammar, Format};

use super::target::TargetFlags;
use crate::flags::{GrammarFlags, LimitFlags};
use crate::{Failure, warn};

/// Write a grammar in another format, with the same distribution
///
/// `--to plcg` gives the left-corner grammar with a PCFG's distribution, and a PLCG in any other
/// format becomes its weighted CFG. A symbol that the format cannot hold is an error.
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES, mut_arg("max_words", |flag| flag.hide(true)))]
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
  gramtool convert -g english.pcfg --to bitpar -o rules --output-lexicon words";

pub fn run(args: Args) -> Result<(), Failure> {
    let limits = args.limits.limits();
    args.target.check()?;
    let mut grammar = args.grammar.read(&limits)?;
    let format = args.target.format();
    if grammar.as_plcg().is_some() && format.is_some_and(|format| format != Format::Plcg) {
        grammar = grammar.weighted(limits.max_memory)?.into_owned().into();
    }
    args.target.write(&grammar, &limits)?;
    if let AnyGrammar::Pcfg(pcfg) = &grammar {
        format
            .unwrap_or(Format::Nltk)
            .caveat(pcfg)
            .into_iter()
            .for_each(warn);
    }
    Ok(())
}
