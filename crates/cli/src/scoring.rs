//! What `prefixprob` and `nextword` share: their input, and the way from a line to its rows.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use prefixprob_engine::{Diagnostic, Error, Limits, Model, Status, Words};
use prefixprob_grammar::WordCounts;

use crate::flags::{LimitFlags, ModelFlags, OutputFlags, ThreadFlags};
use crate::input::{Line, LineFeed};
use crate::output::{Column, RowWriter, Rows};
use crate::{Failure, complain, pipeline, warn};

#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct ScoringFlags {
    /// Prefixes, each in quotes; "" is the empty one [default: the lines of standard input]
    #[arg(value_name = "PREFIX", conflicts_with = "prefixes")]
    arguments: Vec<String>,
    /// A file with one prefix a line, its words split at white space; - is standard input
    #[arg(short, long, value_name = "FILE", help_heading = "Input")]
    prefixes: Option<PathBuf>,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    threads: ThreadFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

/// One way of answering lines.
pub trait Mode: Sync {
    /// What each thread keeps from line to line.
    type Workspace;
    /// What comes of a line besides its rows.
    type Result: Send;

    /// Whether a line is cheaper after one that begins alike.
    const SHARES_BEGINNINGS: bool = false;

    fn columns(&self) -> Vec<Column>;

    fn workspace(&self, model: &Model) -> Self::Workspace;

    /// Adds the line's rows, or on an error none.
    fn answer(
        &self,
        workspace: &mut Self::Workspace,
        line: &Line,
        words: &Words,
        rows: &mut Rows,
    ) -> Result<Self::Result, Error>;

    /// Adds the row of a line that is past a limit.
    fn refuse(&self, line: &Line, cause: &str, rows: &mut Rows);
}

/// A model, and the input that it is about to answer.
pub struct Run<'a> {
    flags: &'a ScoringFlags,
    /// It lives as long as the process, which spares a short run the time to free it.
    pub model: &'static Model,
    feed: LineFeed,
}

impl ScoringFlags {
    /// Opens the input and loads the grammar, in that order: a missing file is told at once.
    pub fn open(&self) -> Result<Run<'_>, Failure> {
        let limits = self.limits.limits();
        let feed = self.feed(&limits)?;
        let model = Box::leak(Box::new(self.model.load(&limits)?));
        if self.arguments.is_empty() && self.prefixes.is_none() && io::stdin().is_terminal() {
            crate::failure::hint("type a prefix a line; Ctrl-D ends the input");
        }
        Ok(Run {
            flags: self,
            model,
            feed,
        })
    }

    fn feed(&self, limits: &Limits) -> Result<LineFeed, Failure> {
        if let [only] = &self.arguments[..] {
            warn_of_file_name(only);
        }
        if !self.arguments.is_empty() {
            return Ok(LineFeed::arguments(&self.arguments));
        }
        let path = self.prefixes.as_deref().unwrap_or(Path::new("-"));
        self.model
            .grammar
            .leave_standard_input_to(path, "the prefixes")?;
        LineFeed::open(path, limits)
    }
}

fn warn_of_file_name(argument: &str) {
    if argument.contains(['.', '/']) && Path::new(argument).is_file() {
        let shown = prefixprob_text::excerpt(argument);
        warn(format!(
            "{shown} is read as a prefix; to read the file, put --prefixes before it"
        ));
    }
}

impl Run<'_> {
    /// Answers every line. `collect` gets the results in input order, `None` for a refused line.
    pub fn answer<M: Mode>(
        self,
        mode: &M,
        mut collect: impl FnMut(Option<M::Result>) + Send,
    ) -> Result<Answered, Failure> {
        let Run { flags, model, feed } = self;
        let name = feed.name().to_owned();
        let mut writer = flags.output.writer(mode.columns());
        let mut counts = WordCounts::default();
        pipeline::run(
            if M::SHARES_BEGINNINGS {
                feed.keeping_runs()
            } else {
                feed
            },
            "lines",
            flags.threads.count(),
            &mut writer,
            || mode.workspace(model),
            |workspace, line, rows| answer_line(model, mode, workspace, &name, line, rows),
            |outcome| {
                collect(match outcome {
                    Ok((result, line_counts)) => {
                        counts.merge(line_counts);
                        Some(result)
                    }
                    Err(refusal) => {
                        complain(refusal);
                        None
                    }
                });
                Ok(())
            },
        )?;
        let warnings = counts.warnings(model.vocabulary());
        Ok(Answered { writer, warnings })
    }
}

/// A run whose lines are all answered, and to which a last row may be added.
#[must_use]
pub struct Answered {
    pub writer: RowWriter,
    warnings: Vec<String>,
}

impl Answered {
    pub fn finish(self) -> Result<(), Failure> {
        self.writer.finish()?;
        self.warnings.into_iter().for_each(warn);
        Ok(())
    }
}

/// An answered line's result and its unknown words, or why the line was refused.
type Outcome<T> = Result<(T, WordCounts), Diagnostic>;

fn answer_line<M: Mode>(
    model: &Model,
    mode: &M,
    workspace: &mut M::Workspace,
    file: &str,
    mut line: Line,
    rows: &mut Rows,
) -> Result<Outcome<M::Result>, Failure> {
    let refusal = match line.refusal.take() {
        Some(refusal) => refusal,
        None => {
            let answered = model.words(line.words()).and_then(|words| {
                let result = mode.answer(workspace, &line, &words, rows)?;
                Ok((result, words.counts().clone()))
            });
            let placed = |error: &Error| {
                error
                    .diagnostic()
                    .clone()
                    .in_file(file)
                    .at_line(line.number)
            };
            match answered {
                Ok(answered) => return Ok(Ok(answered)),
                Err(error) if error.is_limit() => placed(&error),
                Err(error) => return Err(placed(&error).into()),
            }
        }
    };
    mode.refuse(&line, refusal.message(), rows);
    Ok(Err(refusal))
}

/// The word at which a line fails.
pub fn failing_word(line: &Line, status: Status) -> Option<&str> {
    line.words().nth(status.failed_at()?)
}
