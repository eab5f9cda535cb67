//! Input that comes a line at a time: from a file, standard input or the arguments.

use std::borrow::Cow;
use std::path::Path;
use std::vec;

use prefixprob_text::{Diagnostic, Limits, Lines, clean, words};

use crate::pipeline::Feed;
use crate::{Failure, warn};

/// A line that is not blank, or an argument.
#[derive(Debug)]
pub struct Line {
    /// Its number in the input, blank lines counted, from 1.
    pub number: usize,
    pub text: String,
    /// Why the line was too long to be read, in which case its text is empty.
    pub refusal: Option<Diagnostic>,
}

impl Line {
    pub fn words(&self) -> impl Iterator<Item = &str> + Clone {
        words(&self.text)
    }

    /// The words, with one space between each two.
    pub fn spaced(&self) -> Cow<'_, str> {
        let text = self.text.trim();
        match text.contains("  ") || text.contains(|c: char| c != ' ' && c.is_whitespace()) {
            true => Cow::Owned(self.words().collect::<Vec<_>>().join(" ")),
            false => Cow::Borrowed(text),
        }
    }
}

enum Origin {
    File(Box<Lines>),
    Arguments(vec::IntoIter<Line>),
}

/// The lines of the input, for [`crate::pipeline::run`].
pub struct LineFeed {
    origin: Origin,
    /// What `is_ready` met in looking past blank lines.
    ahead: Option<Result<Option<Line>, Failure>>,
    warned: bool,
    keep_runs: bool,
}

impl LineFeed {
    /// The lines of a file; `-` is standard input.
    pub fn open(path: &Path, limits: &Limits) -> Result<LineFeed, Failure> {
        let lines = Lines::open(path, limits)?;
        Ok(LineFeed::new(Origin::File(Box::new(lines))))
    }

    /// A line per argument, be it blank or not.
    pub fn arguments(arguments: &[String]) -> LineFeed {
        let lines = (1..).zip(arguments).map(|(number, text)| Line {
            number,
            text: clean(text).into_owned(),
            refusal: None,
        });
        LineFeed::new(Origin::Arguments(lines.collect::<Vec<_>>().into_iter()))
    }

    fn new(origin: Origin) -> LineFeed {
        LineFeed {
            origin,
            ahead: None,
            warned: false,
            keep_runs: false,
        }
    }

    /// Keeps lines that begin alike on one thread, for work that reuses the common beginning.
    pub fn keeping_runs(mut self) -> LineFeed {
        self.keep_runs = true;
        self
    }

    /// What messages call the input.
    pub fn name(&self) -> &str {
        match &self.origin {
            Origin::File(lines) => lines.name(),
            Origin::Arguments(_) => "the arguments",
        }
    }

    /// Reads one line. `None` stands for a blank one.
    fn read(&mut self) -> Option<Result<Option<Line>, Failure>> {
        let lines = match &mut self.origin {
            Origin::File(lines) => lines,
            Origin::Arguments(lines) => return Some(Ok(Iterator::next(lines))),
        };
        let read = lines.next_line().map(|line| {
            line.map(|line| Line {
                number: line.number,
                text: line.text.to_owned(),
                refusal: None,
            })
        });
        if let Some(warning) = lines.warning().filter(|_| !self.warned) {
            self.warned = true;
            warn(warning);
        }
        match read {
            Ok(Some(line)) if line.words().next().is_none() => None,
            Err(refusal) if lines.can_go_on() => Some(Ok(Some(Line {
                number: refusal.line().unwrap_or(0),
                text: String::new(),
                refusal: Some(refusal),
            }))),
            read => Some(read.map_err(Failure::from)),
        }
    }
}

impl Feed for LineFeed {
    type Item = Line;

    fn next(&mut self) -> Result<Option<Line>, Failure> {
        loop {
            if let Some(next) = self.ahead.take().or_else(|| self.read()) {
                return next;
            }
        }
    }

    fn is_ready(&mut self) -> bool {
        while self.ahead.is_none() {
            if matches!(&self.origin, Origin::File(lines) if !lines.is_ready()) {
                return false;
            }
            self.ahead = self.read();
        }
        true
    }

    fn size(line: &Line) -> usize {
        line.text.len()
    }

    fn continues(&self, before: &Line, line: &Line) -> bool {
        let shared = || {
            let pairs = before.text.bytes().zip(line.text.bytes());
            pairs.take_while(|(old, new)| old == new).count()
        };
        self.keep_runs && (line.text.starts_with(&before.text) || 2 * shared() > line.text.len())
    }

    fn progress(&self) -> Option<(u64, u64)> {
        match &self.origin {
            Origin::File(lines) => Some((lines.position(), lines.size()?)),
            Origin::Arguments(_) => None,
        }
    }
}
