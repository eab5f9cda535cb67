//! The `reachprob` program: the probability that a Markov chain ever reaches a target.

use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

use prefixprob_markov::{Chain, Reach, ReadOptions, State};
use prefixprob_solver::Options;

use crate::flags::{LimitFlags, OutputFlags, ThreadFlags};
use crate::output::Column;
use crate::{Failure, memory};

const EXAMPLES: &str = "\
Examples:
  reachprob --chain grammars/tennis.csv --to won
  reachprob --chain grammars/tennis.csv --to won --all
  reachprob --chain model.tra --labels model.lab --to goal --stats";

/// The probability that a Markov chain ever reaches a label or a state
#[derive(clap::Parser, Debug)]
#[command(name = "reachprob", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(mut_arg("max_words", |flag| flag.hide(true)))]
#[command(mut_arg("max_nesting", |flag| flag.hide(true)))]
#[command(mut_arg("threads", |flag| flag.hide(true)))]
#[command(mut_arg("max_memory", |flag| flag.help(
    "The most memory for eliminating a component; one that needs more is iterated [default: 4G]"
)))]
pub struct Args {
    /// The chain: a .tra, a .drn, or a table with the columns from, to and prob
    #[arg(long, value_name = "FILE")]
    chain: PathBuf,
    /// The labels of its states: a .lab, as Storm or the PRISM model checker writes it
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// The label or state to reach; repeat it to ask about several, one after the other
    #[arg(
        long,
        value_name = "TARGET",
        required = true,
        allow_negative_numbers = true
    )]
    to: Vec<String>,
    /// The state or label to start from; may be repeated [default: the label init, else the first state]
    #[arg(long, value_name = "STATE", allow_negative_numbers = true)]
    from: Vec<String>,
    /// Give a row for every state
    #[arg(long, conflicts_with = "from")]
    all: bool,
    /// Scale each state's weights to sum to 1, for a chain of counts or rates
    #[arg(long)]
    normalize: bool,
    /// Tell on standard error which method solved how much
    #[arg(long, help_heading = "Output")]
    stats: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    threads: ThreadFlags,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let chain = args.read_chain()?;
    let find = |names: &[String]| -> Result<Vec<Vec<State>>, Failure> {
        names.iter().map(|name| Ok(chain.find(name)?)).collect()
    };
    let (targets, named) = (find(&args.to)?, find(&args.from)?);
    if let Some(empty) = named.iter().position(Vec::is_empty) {
        let label = prefixprob_text::excerpt(&args.from[empty]);
        return Err(Failure::new(format!(
            "no state has the label {label}, so there is none to start from"
        )));
    }
    let sources = match (args.all, named.is_empty()) {
        (true, _) => chain.states().collect(),
        (false, true) => chain.initial(),
        (false, false) => named.concat(),
    };
    let options = Options::default().max_memory(args.limits.limits().max_memory);
    let mut writer = args.output.writer([
        Column::text("from"),
        Column::text("to"),
        Column::number("prob").bar(1.0),
        Column::number("logprob"),
    ]);
    for (name, target) in args.to.iter().zip(&targets) {
        let reach = chain.reach(&sources, target, &options)?;
        for (&source, &prob) in sources.iter().zip(reach.probs()) {
            writer
                .row()?
                .cell(&*chain.name(source))
                .cell(name)
                .prob_and_log(prob);
        }
        writer.flush()?;
        if args.stats {
            io::stderr().write_all(stats(&chain, &reach).as_bytes())?;
        }
    }
    writer.finish()
}

impl Args {
    fn read_chain(&self) -> Result<Chain, Failure> {
        if self.chain == Path::new("-") && self.labels.as_ref() == Some(&self.chain) {
            return Err(Failure::usage(
                "--chain and --labels cannot both be standard input",
            ));
        }
        let mut options = ReadOptions::default();
        options.limits = self.limits.limits();
        options.normalize = self.normalize;
        // Seven eighths of the system's cap, which leaves the rest to the program itself.
        options.room = memory::tight_limit().map(|half| half / 4 * 7);
        let chain = Chain::open(&self.chain, self.labels.as_deref(), &options)?;
        chain.warnings().iter().for_each(crate::warn);
        Ok(chain)
    }
}

fn stats(chain: &Chain, reach: &Reach) -> String {
    let (states, transitions) = (chain.states().len(), chain.transition_count());
    let mut rows = vec![
        ("graph: surely".to_owned(), reach.surely(), String::new()),
        ("graph: never".to_owned(), reach.never(), String::new()),
    ];
    rows.extend(reach.stats().iter().map(|(method, share)| {
        let parts = format!("{:>12}{:>10}", share.components, share.largest);
        (method.to_string(), share.variables, parts)
    }));
    let unneeded = states - rows.iter().map(|row| row.1).sum::<usize>();
    rows.extend((unneeded > 0).then(|| ("not needed".to_owned(), unneeded, String::new())));
    let mut text = format!("states: {states}, transitions: {transitions}\n");
    text += "method            states  components   largest\n";
    for (method, states, parts) in rows {
        _ = writeln!(text, "{method:<14}{states:>10}{parts}");
    }
    text
}
