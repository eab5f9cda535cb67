//! `gramtool train`: EM from sentences or prefixes.

mod corpus;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use prefixprob_grammar::Wide;
use prefixprob_learn::{Observed, TrainError, TrainOptions, Trainer};
use prefixprob_text::{Limits, parse_weight};

use super::target::TargetFlags;
use crate::flags::{GrammarFlags, LimitFlags, ThreadFlags, WordFlags};
use crate::progress::{self, Progress};
use crate::{Failure, warn};
use corpus::Register;

/// The exit code of a run that Ctrl-C ended, by the shells' convention.
const INTERRUPTED_EXIT: i32 = 130;
const BAR_STEPS: u64 = 1000;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Fit the probabilities of a PCFG or a PLCG to a corpus, by EM
///
/// Each round prints the log-likelihood that it began with on standard error. Training stops when
/// that has converged, or after --iterations. Ctrl-C writes the last finished round.
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarFlags,
    /// A sentence or a prefix a line; - is standard input
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    corpus: PathBuf,
    /// What part of a sentence a line shows
    #[arg(long, value_enum, default_value = "complete", help_heading = "Input")]
    observed: Part,
    /// Read a blank line as the empty sentence, and do not skip it
    #[arg(long, help_heading = "Input")]
    keep_blank: bool,
    #[command(flatten)]
    words: WordFlags,
    /// The most rounds to run
    #[arg(
        long,
        value_name = "N",
        default_value_t = 100,
        help_heading = "Training"
    )]
    iterations: u64,
    /// Stop when a round gains no more than this part of the log-likelihood
    #[arg(long, value_name = "X", value_parser = parse_weight, allow_negative_numbers = true, default_value = "1e-8", help_heading = "Training")]
    tolerance: Wide,
    /// Add this to the count of every rule, or of every outcome of a switch
    #[arg(long, alias = "pseudocount", value_name = "X", value_parser = parse_weight, allow_negative_numbers = true, default_value = "0", help_heading = "Training")]
    pseudo_count: Wide,
    /// Name every line that does not parse, and not the first ten
    #[arg(long, help_heading = "Training")]
    list_unparsed: bool,
    /// Do not print the likelihood of each round
    #[arg(short, long, help_heading = "Training")]
    quiet: bool,
    #[command(flatten)]
    target: TargetFlags,
    #[command(flatten)]
    threads: ThreadFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

const EXAMPLES: &str = "\
Examples:
  gramtool train --grammar rules.pcfg --corpus sentences.txt --output trained.pcfg
  gramtool train --grammar rules.plcg --corpus beginnings.txt --observed prefix --pseudo-count 0.1";

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Part {
    /// The whole sentence
    Complete,
    /// Its beginning, which may be all of it
    Prefix,
}

/// How training ended, and after how many rounds.
enum End {
    Converged(u64),
    OutOfRounds,
    Interrupted(u64),
}

pub fn run(args: Args) -> Result<(), Failure> {
    let limits = args.limits.limits();
    args.grammar
        .leave_standard_input_to(&args.corpus, "the corpus")?;
    args.target.check()?;
    let (grammar, file) = args.grammar.read_named(&limits)?;
    args.target.check_holds(&grammar)?;
    let vocabulary = args.words.vocabulary(grammar.cfg())?;
    let (corpus, mut register) = corpus::read(&args.corpus, &vocabulary, args.keep_blank, &limits)?;
    let mut trainer = Trainer::new(grammar, corpus, args.options(&limits))
        .map_err(|error| failure(&file, error))?;
    catch_interrupts();
    let end = args.train(&mut trainer, &mut register, &file)?;
    if !matches!(end, End::Interrupted(0)) {
        args.target.write(&trainer.grammar(), &limits)?;
    }
    match end {
        End::Converged(rounds) => args.say(&format!("converged after {rounds} rounds")),
        End::OutOfRounds => args.say(&format!(
            "stopped after round {}, before convergence; --iterations allows more",
            args.iterations
        )),
        End::Interrupted(rounds) => {
            warn(match rounds {
                0 => "interrupted in the first round: nothing is written".to_owned(),
                _ => format!("interrupted: the grammar after round {rounds} is written"),
            });
            std::process::exit(INTERRUPTED_EXIT);
        }
    }
    Ok(())
}

/// The first interrupt ends training, and a second the program.
fn catch_interrupts() {
    let caught = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED_EXIT);
        }
    });
    if let Err(error) = caught {
        warn(format!(
            "an interrupt will lose the training so far: {error}"
        ));
    }
}

fn failure(grammar_file: &str, error: TrainError) -> Failure {
    let help = match error {
        TrainError::Unsolved { .. } => {
            "\n  help: --weights normalize makes the weights probabilities"
        }
        TrainError::Plcg(_) => "\n  help: --max-memory moves the limit",
        _ => "",
    };
    Failure::new(format!("{grammar_file}: {error}{help}"))
}

impl Args {
    fn options(&self, limits: &Limits) -> TrainOptions {
        let mut options = TrainOptions::default();
        options.observed = match self.observed {
            Part::Complete => Observed::Complete,
            Part::Prefix => Observed::Prefix,
        };
        options.pseudo_count = self.pseudo_count;
        options.tolerance = self.tolerance.to_f64();
        options.threads = self.threads.count();
        options.max_memory = limits.max_memory;
        options
    }

    fn train(
        &self,
        trainer: &mut Trainer,
        register: &mut Register,
        file: &str,
    ) -> Result<End, Failure> {
        let bar = Progress::new(Some(self.iterations.saturating_mul(BAR_STEPS)));
        for finished in 0..self.iterations {
            let number = finished + 1;
            let watch = |share: f64| {
                let done = finished * BAR_STEPS + (share * BAR_STEPS as f64) as u64;
                let percent = 100.0 * share;
                bar.update(done, || {
                    format!(
                        "round {number} of at most {}: {percent:3.0}%",
                        self.iterations
                    )
                });
                match INTERRUPTED.load(Ordering::Relaxed) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            };
            let round = match trainer.round_watched(watch) {
                Ok(round) => round,
                Err(TrainError::Interrupted) => return Ok(End::Interrupted(finished)),
                Err(TrainError::NothingParses { unparsed }) => {
                    register.report(&unparsed, self.list_unparsed);
                    return Err(register
                        .nothing_parses(self.observed == Part::Prefix)
                        .into());
                }
                Err(error) => return Err(failure(file, error)),
            };
            register.report(&round.unparsed, self.list_unparsed);
            self.say(&format!(
                "round {number}: log-likelihood {:.6}",
                round.log_likelihood
            ));
            if round.converged {
                return Ok(End::Converged(number));
            }
        }
        Ok(End::OutOfRounds)
    }

    fn say(&self, news: &str) {
        if !self.quiet {
            // Training is worth finishing even if nobody reads about it.
            let _ =
                progress::out_of_the_way(|| io::stderr().write_all(format!("{news}\n").as_bytes()));
        }
    }
}
