//! `gramtool compile`.

use prefixprob_compiler::Options;

use crate::Failure;
use crate::flags::{DestinationFlags, GrammarFlags, LimitFlags};

/// Write a grammar's logic program, in PRISM's syntax
///
/// The program defines prefix/1, sentence/1, next/2 and, for a PCFG, infix/1, over lists of atoms.
/// It is the one that `--engine prover` runs.
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:
  gramtool compile --grammar grammars/g0.pcfg --output g0.psm
  probquery g0.psm --goal 'prefix([a,b])' --explain")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarFlags,
    /// Count all that follows a prefix or an infix as 1, instead of summing over finite sentences
    #[arg(long)]
    assume_consistent: bool,
    #[command(flatten)]
    destination: DestinationFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let limits = args.limits.limits();
    let grammar = args.grammar.read(&limits)?;
    let options = Options::default()
        .assume_consistent(args.assume_consistent)
        .max_memory(usize::try_from(limits.max_memory).unwrap_or(usize::MAX));
    args.destination
        .write(prefixprob_compiler::compile(&grammar, &options)?.as_bytes())
}
