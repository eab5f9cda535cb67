//! The corpus of `gramtool train`, and the report on the lines that take no part.

use std::path::Path;

use prefixprob_grammar::{Vocabulary, WordCounts};
use prefixprob_learn::{Corpus, Unparsed};
use prefixprob_text::{Diagnostic, Limits, Lines, excerpt, words};

use crate::{Failure, complain, warn};

/// How many lines that do not parse get a message of their own.
const NAMED: usize = 10;

/// Why a line is left out.
enum Fault {
    UnknownWord(String),
    Impossible,
    Limit(Diagnostic),
}

/// Where the lines of a [`Corpus`] stand in their file.
pub struct Register {
    file: String,
    /// For each line that went into the corpus, its number in the file and there.
    added: Vec<(usize, usize)>,
    /// By number in the file, the lines that are left out and have not been reported.
    faults: Vec<(usize, Fault)>,
    lines: usize,
}

/// Reads a line at a time. A blank one is the empty sentence if `keep_blank`, and else skipped.
pub fn read(
    path: &Path,
    vocabulary: &Vocabulary,
    keep_blank: bool,
    limits: &Limits,
) -> Result<(Corpus, Register), Failure> {
    let mut lines = Lines::open(path, limits)?;
    let (mut corpus, mut counts) = (Corpus::new(), WordCounts::default());
    let (mut added, mut faults, mut terminals) = (Vec::new(), Vec::new(), Vec::new());
    loop {
        let line = match lines.next_line() {
            Ok(Some(line)) => line,
            Ok(None) => break,
            Err(error) => match (lines.can_go_on(), error.line()) {
                (true, Some(number)) => {
                    faults.push((number, Fault::Limit(error)));
                    continue;
                }
                _ => return Err(error.into()),
            },
        };
        let mut unknown = None;
        terminals.clear();
        for word in words(line.text) {
            let reading = vocabulary.read(word);
            counts.count(word, reading);
            match reading.terminal() {
                Some(terminal) => terminals.push(terminal),
                None => unknown = unknown.or(Some(word)),
            }
        }
        if let Some(word) = unknown {
            faults.push((line.number, Fault::UnknownWord(excerpt(word))));
        } else if terminals.len() > limits.max_words {
            faults.push((line.number, too_long(terminals.len(), limits)));
        } else if keep_blank || !terminals.is_empty() {
            added.push((line.number, corpus.add(&terminals)));
        }
    }
    lines.warning().into_iter().for_each(warn);
    counts.warnings(vocabulary).into_iter().for_each(warn);
    let register = Register {
        file: lines.name().to_owned(),
        lines: added.len() + faults.len(),
        added,
        faults,
    };
    Ok((corpus, register))
}

fn too_long(words: usize, limits: &Limits) -> Fault {
    let message = format!(
        "the line has {words} words, and the limit is {}",
        limits.max_words
    );
    Fault::Limit(Diagnostic::new(message).with_help("--max-words moves the limit"))
}

impl Register {
    /// Reports the `unparsed` lines, sorted by their numbers in the corpus, and any that were left
    /// out earlier. A line past a limit is an error, though training goes on.
    pub fn report(&mut self, unparsed: &[(usize, Unparsed)], name_all: bool) {
        for &(line, number) in self.added.iter().filter(|_| !unparsed.is_empty()) {
            if let Ok(found) = unparsed.binary_search_by_key(&number, |&(number, _)| number) {
                self.faults.push((line, Fault::from(unparsed[found].1)));
            }
        }
        self.faults.sort_by_key(|&(line, _)| line);
        let (left_out, mut warnings) = (self.faults.len(), 0);
        for (line, fault) in self.faults.drain(..) {
            let here = |diagnostic: Diagnostic| diagnostic.in_file(&self.file).at_line(line);
            let cause = match fault {
                Fault::UnknownWord(word) => format!("the grammar lacks the word {word}"),
                Fault::Impossible => "the grammar gives it probability 0".to_owned(),
                Fault::Limit(diagnostic) => {
                    complain(here(diagnostic));
                    continue;
                }
            };
            warnings += 1;
            if name_all || warnings <= NAMED {
                warn(here(Diagnostic::new(format!(
                    "the line does not parse: {cause}"
                ))));
            }
        }
        if left_out > 0 && left_out < self.lines {
            let message = format!(
                "training goes on without {left_out} of the {} lines",
                self.lines
            );
            let summary = Diagnostic::new(message).in_file(&self.file);
            warn(match !name_all && warnings > NAMED {
                true => summary.with_help("--list-unparsed names them all"),
                false => summary,
            });
        }
    }

    /// The error for a corpus from which there is nothing to learn.
    pub fn nothing_parses(&self, are_prefixes: bool) -> Diagnostic {
        let error = Diagnostic::new(match self.lines {
            0 => "the corpus is empty",
            _ => "no line of the corpus parses",
        });
        match are_prefixes || self.added.is_empty() {
            true => error,
            false => {
                error.with_help("if the lines are beginnings of sentences, say --observed prefix")
            }
        }
        .in_file(&self.file)
    }
}

impl From<Unparsed> for Fault {
    fn from(unparsed: Unparsed) -> Fault {
        let Unparsed::TooLarge = unparsed else {
            return Fault::Impossible;
        };
        let error = Diagnostic::new("the line's chart needs more memory than is allowed");
        Fault::Limit(error.with_help("--max-memory moves the limit"))
    }
}
