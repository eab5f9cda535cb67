//! Many lines at once, on several threads.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use prefixprob_engine::{Diagnostic, Error, Limits, LineScore, Model, Scorer, WordScore, Words};
use prefixprob_grammar::WordCounts;
use prefixprob_text::{Lines, words};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::columns::Columns;
use crate::errors::{Raised, warn};
use crate::interrupt::{Stop, interruptibly};
use crate::line::{Line, approach};

/// Lines are answered this many at a time, so that only Python's own lists grow with the input.
const LINES_AT_ONCE: usize = 1 << 14;

/// A line, and its number from 1.
type Numbered = (usize, Line);

#[derive(Clone)]
pub struct Request {
    pub model: Model,
    pub per_word: bool,
    pub entropy: bool,
    threads: usize,
}

pub enum Answer {
    Line(LineScore),
    PerWord(Vec<WordScore>),
}

type Outcome = Result<(Answer, Words), Error>;

impl Request {
    pub fn new(
        model: &Model,
        per_word: bool,
        entropy: bool,
        threads: Option<usize>,
    ) -> Result<Request, Raised> {
        if entropy && !per_word {
            return Err(Raised::new("entropy needs per_word=True", false));
        }
        if threads == Some(0) {
            return Err(Raised::new("threads must be at least 1", false));
        }
        Ok(Request {
            model: model.clone(),
            per_word,
            entropy,
            threads: threads
                .unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from)),
        })
    }

    /// `None` if the answer is no longer wanted.
    fn answer(
        &self,
        scorer: &mut Scorer,
        line: &Line,
        stop: &Stop,
    ) -> Result<Option<(Answer, Words)>, Error> {
        let words = self.model.words(line.words())?;
        if !approach(&self.model, scorer, &words, stop)? {
            return Ok(None);
        }
        let answer = match (self.per_word, self.entropy) {
            (false, _) => Answer::Line(scorer.line(&words)?),
            (true, false) => Answer::PerWord(scorer.per_word(&words)?),
            (true, true) => Answer::PerWord(scorer.per_word_with_entropy(&words)?),
        };
        Ok(Some((answer, words)))
    }

    fn answer_all(&self, lines: &[Numbered], stop: &Stop) -> Result<Vec<Outcome>, Raised> {
        let outcomes: Vec<OnceLock<Outcome>> = lines.iter().map(|_| OnceLock::new()).collect();
        let taken = AtomicUsize::new(0);
        let work = || {
            let mut scorer = self.model.scorer();
            loop {
                let index = taken.fetch_add(1, Ordering::Relaxed);
                let answer =
                    |(_, line): &Numbered| self.answer(&mut scorer, line, stop).transpose();
                let Some(outcome) = lines.get(index).and_then(answer) else {
                    break;
                };
                outcomes[index].get_or_init(|| outcome);
            }
        };
        thread::scope(|scope| {
            for _ in 1..self.threads.min(lines.len()) {
                // If the system has no more threads to give, those that run do all the work.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        stop.check()?;
        Ok(outcomes
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect())
    }
}

/// The columns for these lines, which come from `file` if from any.
pub fn score<'py>(
    py: Python<'py>,
    request: Request,
    file: Option<&str>,
    lines: Vec<Numbered>,
) -> Result<Bound<'py, PyDict>, Raised> {
    let lines = Arc::new(lines);
    let columns = Columns::new(py, &request);
    let mut counts = WordCounts::default();
    for (part, these) in lines.chunks(LINES_AT_ONCE).enumerate() {
        py.check_signals()?;
        let (request, lines, len) = (request.clone(), Arc::clone(&lines), these.len());
        let outcomes = interruptibly(py, false, move |stop| {
            request.answer_all(&lines[part * LINES_AT_ONCE..][..len], stop)
        })?;
        for ((number, line), outcome) in these.iter().zip(outcomes) {
            match outcome {
                Ok((answer, words)) => {
                    columns.add(*number, line, &words, &answer)?;
                    counts.merge(words.counts().clone());
                }
                Err(error) => {
                    let placed = error.diagnostic().clone().at_line(*number);
                    let placed = file.iter().fold(placed, Diagnostic::in_file);
                    if !error.is_limit() {
                        return Err(placed.into());
                    }
                    columns.refuse(*number, line, placed.message())?;
                    warn(py, placed)?;
                }
            }
        }
    }
    for warning in counts.warnings(request.model.vocabulary()) {
        warn(py, warning)?;
    }
    Ok(columns.into_dict()?)
}

/// A file's name in messages, its lines that are not blank, and a warning about its encoding.
pub fn read(
    path: &Path,
    limits: &Limits,
    stop: &Stop,
) -> Result<(String, Vec<Numbered>, Option<Diagnostic>), Raised> {
    let mut file = Lines::open(path, limits)?;
    let mut lines = Vec::new();
    while let Some(line) = file.next_line()? {
        stop.check()?;
        if words(line.text).next().is_some() {
            lines.push((line.number, Line::Text(line.text.to_owned())));
        }
    }
    Ok((file.name().to_owned(), lines, file.warning().cloned()))
}
