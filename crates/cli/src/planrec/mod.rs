//! `planrec`: the plans behind the cases of an action log.

mod answer;
mod cases;
mod events;
mod log_flags;
mod summary;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use prefixprob_grammar::WordCounts;
use prefixprob_plan::{Noise, Observed, Options, Recognizer};
use prefixprob_text::{Limits, clean};

use crate::flags::{LimitFlags, ModelFlags, OutputFlags, ThreadFlags};
use crate::output::Format;
use crate::{Failure, warn};
use answer::Layout;
pub use log_flags::LogFlags;

/// Ranks the plans that could lie behind each case of an action log, even while it goes on.
///
/// A plan is an alternative of the grammar's start symbol. Its joint is the probability of the
/// plan together with the actions seen, summed exactly over all that may follow them.
#[derive(clap::Parser, Debug)]
#[command(name = "planrec", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Args {
    /// A case a line, a table of sequences, an event log in CSV or TSV, or XES; - is standard input
    #[arg(
        short,
        long,
        value_name = "FILE",
        default_value = "-",
        help_heading = "Log"
    )]
    log: PathBuf,
    /// Which part of its plan a case shows: the beginning, all of it, or any stretch
    #[arg(long, value_name = "PART", value_parser = observed_parser(), default_value = "prefix", help_heading = "Recognition")]
    observed: Observed,
    /// Take the alternatives of this symbol as the plans; every derivation must use it once
    #[arg(long, value_name = "SYMBOL", help_heading = "Recognition")]
    plans_of: Option<String>,
    /// The probability that an action is missed, wrong, or preceded by an extra one, a third each
    #[arg(
        long,
        value_name = "E",
        default_value = "0",
        allow_negative_numbers = true,
        help_heading = "Recognition"
    )]
    noise: Noise,
    /// Use only the first N actions of each case
    #[arg(long, value_name = "N", help_heading = "Recognition")]
    first: Option<usize>,
    /// Answer after every action, as it arrives
    #[arg(long, help_heading = "Mode")]
    online: bool,
    /// Give only the K likeliest plans of a case; 0 for all
    #[arg(long, value_name = "K", default_value_t = 0, help_heading = "Mode")]
    top: usize,
    /// Add the K likeliest next actions; 0 for all
    #[arg(long, value_name = "K", help_heading = "Mode")]
    predict: Option<usize>,
    /// Add the likeliest tree of each plan
    #[arg(long, help_heading = "Mode")]
    tree: bool,
    /// One row with the accuracy on a log that has a plan column
    #[arg(long, conflicts_with_all = ["online", "predict", "tree"], help_heading = "Mode")]
    summary: bool,
    #[command(flatten)]
    log_flags: LogFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    threads: ThreadFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

const EXAMPLES: &str = r#"Examples:
  echo 'day -> wake work : 0.7 | wake play : 0.2 | sleep : 0.1' > day.pcfg
  echo wake | planrec --grammar day.pcfg --predict 2
  tail -n +1 -f events.csv | planrec --grammar day.pcfg --online --top 1 --noise 0.05
  gramtool induce --log train.csv > plans.pcfg
  planrec --grammar plans.pcfg --log test.csv --first 3 --summary"#;

fn observed_parser() -> impl TypedValueParser<Value = Observed> {
    PossibleValuesParser::new(["prefix", "complete", "infix"]).map(|name| match name.as_str() {
        "complete" => Observed::Complete,
        "infix" => Observed::Infix,
        _ => Observed::Prefix,
    })
}

/// What every mode works with.
struct Job {
    recognizer: Recognizer,
    /// What messages call the log.
    file: String,
    first: usize,
    threads: usize,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let limits = args.limits.limits();
    args.model
        .grammar
        .leave_standard_input_to(&args.log, "the log")?;
    let recognizer = recognizer(&args, &limits)?;
    let mut log = args.log_flags.open(&args.log, args.summary, &limits)?;
    let job = Job {
        recognizer,
        file: log.name().to_owned(),
        first: args.first.unwrap_or(usize::MAX),
        threads: args.threads.count(),
    };
    let all_if_zero = |count: usize| if count == 0 { usize::MAX } else { count };
    let layout = Layout {
        online: args.online,
        top: all_if_zero(args.top),
        predict: args.predict.map(all_if_zero),
        tree: args.tree,
        is_table: args.output.format() == Format::Table,
    };
    let mut counts = WordCounts::default();
    let outcome = match log.events().filter(|_| args.online) {
        Some(events) => events::run(&job, &layout, events, &args.output, &mut counts),
        None if args.summary => summary::run(&job, &mut log, &args.output, &mut counts),
        None => cases::run(&job, &layout, &mut log, &args.output, &mut counts),
    };
    if !matches!(outcome, Err(Failure::ClosedPipe)) {
        log.warnings().into_iter().for_each(warn);
        counts
            .warnings(job.recognizer.vocabulary())
            .into_iter()
            .for_each(warn);
    }
    outcome
}

fn recognizer(args: &Args, limits: &Limits) -> Result<Recognizer, Failure> {
    let (grammar, file) = args.model.grammar.read_named(limits)?;
    let mut options = Options::default();
    options.model = args.model.options(limits);
    options.plans_of = args
        .plans_of
        .as_deref()
        .map(|name| clean(name).into_owned());
    options.observed = args.observed;
    options.noise = args.noise;
    let recognizer = Recognizer::new(&grammar, &options)
        .map_err(|error| Failure::new(format!("{file}: {error}")))?;
    for warning in recognizer.warnings() {
        warn(warning.clone().in_file(&file));
    }
    Ok(recognizer)
}
