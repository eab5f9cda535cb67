//! The `probquery` program: the probability of a goal in a PRISM program, or its reasons.

mod views;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use prefixprob_prover::{Options, Program, Proof, Prover};
use prefixprob_text::{Diagnostic, Source, excerpt};

use crate::flags::{LimitFlags, OutputFlags, ThreadFlags};
use crate::input::{Line, LineFeed};
use crate::output::{Column, Rows};
use crate::{Failure, complain, pipeline, warn};

/// The probability of a goal in a PRISM program, even over infinitely many explanations
#[derive(clap::Parser, Debug)]
#[command(
    name = "probquery",
    version,
    arg_required_else_help = true,
    group = clap::ArgGroup::new("asked").required(true).args(["goal", "goals"]),
    mut_arg("max_words", |flag| flag.hide(true)),
    mut_arg("max_nesting", |flag| flag.hide(true)),
    mut_arg("max_memory", |flag| flag.help("The most memory for the program and one goal [default: 4G]")),
    after_help = "Examples:\n  \
        probquery grammars/reach.psm --goal 'reach(s0,s3)'\n  \
        probquery grammars/reach.psm --goal 'reach(s0,s3)' --explain --equations"
)]
pub struct Args {
    /// The program, in PRISM's syntax; - is standard input
    #[arg(value_name = "PROGRAM.psm")]
    program: PathBuf,
    /// A goal; may be repeated
    #[arg(long, short, value_name = "GOAL")]
    goal: Vec<String>,
    /// A file with a goal on each line; - is standard input
    #[arg(long, value_name = "FILE")]
    goals: Option<PathBuf>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    views: views::ViewFlags,
    /// The most steps for one goal, where a search without end is stopped; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_STEPS, help_heading = "Limits")]
    max_steps: u64,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    threads: ThreadFlags,
}

const COLUMNS: [Column; 7] = [
    Column::text("goal").elastic(),
    Column::number("prob"),
    Column::number("logprob").spare(),
    Column::number("nodes"),
    Column::text("cyclic"),
    Column::text("linear"),
    Column::text("status").usually("ok"),
];

pub fn run(args: Args) -> Result<(), Failure> {
    if args.program == Path::new("-") && args.goals.as_ref() == Some(&args.program) {
        return Err(Failure::usage(
            "the program and the goals cannot both come from standard input",
        ));
    }
    let limits = args.limits.limits();
    let max_steps = if args.max_steps == 0 {
        u64::MAX
    } else {
        args.max_steps
    };
    let options = Options::default().max_steps(max_steps).limits(&limits);
    let program = Program::load_with(&Source::read(&args.program, &limits)?, &options)?;
    program.warnings().iter().for_each(warn);
    let feed = match &args.goals {
        Some(path) => LineFeed::open(path, &limits)?,
        None => LineFeed::arguments(&args.goal),
    };
    let mut messages = Messages {
        file: args.goals.is_some().then(|| feed.name().to_owned()),
        warned: HashSet::new(),
    };
    let views = args.views.chosen();
    if !views.is_empty() {
        return views::print(&program, feed, &views, &mut messages);
    }
    let mut writer = args.output.writer(COLUMNS);
    pipeline::run(
        feed,
        "goals",
        args.threads.count(),
        &mut writer,
        || Prover::new(&program),
        |prover, line, rows| Ok((answer(prover, &line, rows), line)),
        |(outcome, line)| {
            messages.tell(&line, outcome);
            Ok(())
        },
    )?;
    writer.finish()
}

/// A goal's warnings, or its error.
type Outcome = Result<Vec<Diagnostic>, Diagnostic>;

/// Whether a line of a file of goals holds a comment alone.
fn is_comment(line: &Line) -> bool {
    line.text.trim_start().starts_with('%')
}

fn prove<'a>(prover: &'a mut Prover, line: &Line) -> Result<Proof<'a>, prefixprob_prover::Error> {
    match &line.refusal {
        Some(refusal) => Err(refusal.clone().into()),
        None => prover.prove(&line.text),
    }
}

fn answer(prover: &mut Prover, line: &Line, rows: &mut Rows) -> Outcome {
    if is_comment(line) {
        return Ok(Vec::new());
    }
    let proved = prove(prover, line);
    let mut row = rows.row();
    row.cell(line.text.trim());
    match proved {
        Ok(proof) => {
            row.prob_and_log(proof.probability()).cell(proof.nodes());
            row.cell(proof.is_cyclic())
                .cell(proof.is_linear())
                .cell("ok");
            Ok(proof.warnings().to_vec())
        }
        Err(error) => {
            row.skip_to("status").cell(if error.limit().is_some() {
                "limit"
            } else {
                "error"
            });
            Err(error.into_diagnostic())
        }
    }
}

/// What goes to standard error.
struct Messages {
    /// The file that the goals come from.
    file: Option<String>,
    warned: HashSet<String>,
}

impl Messages {
    /// More warnings than this would bury the results.
    const MAX_WARNINGS: usize = 20;

    fn tell(&mut self, line: &Line, outcome: Outcome) {
        match (outcome, &self.file) {
            (Ok(warnings), _) => warnings.iter().for_each(|warning| self.warn_once(warning)),
            (Err(error), Some(file)) if error.file().is_none() => {
                complain(error.in_file(file).at_line(line.number))
            }
            (Err(error), Some(file)) if line.refusal.is_none() => {
                complain(format!(
                    "{error}\n  in the goal {} ({file}:{})",
                    excerpt(line.text.trim()),
                    line.number
                ));
            }
            (Err(error), _) => complain(error),
        }
    }

    fn warn_once(&mut self, warning: &Diagnostic) {
        if self.warned.len() < Self::MAX_WARNINGS && self.warned.insert(warning.to_string()) {
            warn(warning);
            if self.warned.len() == Self::MAX_WARNINGS {
                warn("further warnings are not shown");
            }
        }
    }
}
