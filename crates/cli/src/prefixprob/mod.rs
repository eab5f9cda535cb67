//! `prefixprob`: the probabilities of prefixes, by line, by word or over a whole corpus.

mod lines;
mod per_word;
mod summary;

use std::io::{self, IsTerminal};

use crate::Failure;
use crate::output::Format;
use crate::scoring::ScoringFlags;

/// The probability that a sentence begins with a prefix, summed exactly over all its endings.
#[derive(clap::Parser, Debug)]
#[command(name = "prefixprob", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Args {
    /// A row per word and one for </s>, with its log-probability and its surprisal in bits
    #[arg(long, help_heading = "Mode", conflicts_with_all = ["summary", "infix", "tree"])]
    per_word: bool,
    /// With --per-word: add the entropy of the distribution that each word was drawn from
    #[arg(long, help_heading = "Mode", requires = "per_word", conflicts_with_all = ["summary", "infix", "tree"])]
    entropy: bool,
    /// One row for the whole input, with its log-probability and perplexity
    #[arg(long, help_heading = "Mode", conflicts_with_all = ["infix", "tree"])]
    summary: bool,
    /// Add the probability that a sentence contains the text anywhere
    #[arg(long, help_heading = "Mode")]
    infix: bool,
    /// Add the likeliest derivation up to the last word
    #[arg(long, help_heading = "Mode")]
    tree: bool,
    #[command(flatten)]
    scoring: ScoringFlags,
}

const EXAMPLES: &str = r#"Examples:
  echo 's -> s s : 0.4 | a : 0.3 | b : 0.3' > g0.pcfg
  prefixprob --grammar g0.pcfg "a" "a b"
  prefixprob --grammar g0.pcfg --per-word --entropy "a b a"
  prefixprob --grammar treebank.pcfg --prefixes corpus.txt --summary"#;

pub fn run(args: Args) -> Result<(), Failure> {
    let run = args.scoring.open()?;
    if args.summary {
        summary::run(run)
    } else if args.per_word {
        let mode = per_word::PerWord {
            model: run.model,
            entropy: args.entropy,
        };
        run.answer(&mode, drop)?.finish()
    } else {
        let mode = lines::Lines {
            model: run.model,
            infix: args.infix,
            tree: args.tree,
            draws: args.scoring.output.format() == Format::Table && io::stdout().is_terminal(),
        };
        run.answer(&mode, drop)?.finish()
    }
}
