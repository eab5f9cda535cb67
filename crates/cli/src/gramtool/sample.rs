//! `gramtool sample`: random sentences.

use std::hash::{BuildHasher, RandomState};

use prefixprob_grammar::Grammar;
use prefixprob_learn::{SampleError, Sampler};

use crate::flags::{DestinationFlags, GrammarFlags, LimitFlags};
use crate::{Failure, output, warn};

/// How much is written at a time to standard output.
const BUFFER_BYTES: usize = 1 << 16;

/// Draw random sentences from a grammar, one a line
///
/// A sentence is drawn with its probability over the grammar's total mass, so every draw ends,
/// even on an inconsistent grammar. One that goes past --max-words is drawn again.
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  gramtool sample --grammar english.pcfg --count 5 --seed 1")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarFlags,
    /// How many sentences to draw
    #[arg(
        short = 'n',
        long,
        value_name = "N",
        default_value_t = 10,
        help_heading = "Sampling"
    )]
    count: u64,
    /// The same seed gives the same sentences [default: a new one each time]
    #[arg(long, value_name = "S", help_heading = "Sampling")]
    seed: Option<u64>,
    #[command(flatten)]
    destination: DestinationFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let limits = args.limits.limits();
    args.destination.check()?;
    let (grammar, file) = args.grammar.read_named(&limits)?;
    let grammar = grammar.weighted(limits.max_memory)?;
    let failure = |error: SampleError| {
        let help = match error {
            SampleError::TooLong { .. } => "\n  help: --max-words moves the limit",
            _ => "",
        };
        Failure::new(format!("{file}: {error}{help}"))
    };
    let seed = args.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
    let mut sampler = Sampler::new(&grammar, seed, limits.max_words).map_err(failure)?;
    let mass = sampler.total_mass();
    if (mass.to_f64() - 1.0).abs() > 1e-6 {
        warn(format!(
            "the grammar's total mass is {mass:.6}; sentences are drawn in proportion to their weight"
        ));
    }
    let mut text = String::new();
    for _ in 0..args.count {
        write_line(&mut text, &grammar, sampler.sentence().map_err(failure)?);
        if text.len() >= BUFFER_BYTES && args.destination.path().is_none() {
            output::print_text(std::mem::take(&mut text))?;
        }
    }
    args.destination.write(text)?;
    if sampler.dropped() > 0 {
        warn(format!(
            "{} of {} draws grew too large, and were drawn again, which favours short sentences\n  \
             help: --max-words moves the limit of {} words",
            sampler.dropped(),
            sampler.dropped() + args.count,
            limits.max_words,
        ));
    }
    Ok(())
}

fn write_line(text: &mut String, grammar: &Grammar, words: &[prefixprob_grammar::Terminal]) {
    for (place, &word) in words.iter().enumerate() {
        text.push_str(if place > 0 { " " } else { "" });
        text.push_str(grammar.name(word));
    }
    text.push('\n');
}
