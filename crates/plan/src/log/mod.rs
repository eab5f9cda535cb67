//! Logs of actions: plain lines, tables of sequences, event logs and XES.
//!
//! All are read as a stream of cases. Only an event log, whose cases may be interleaved and out of
//! order, is held in memory, at about 70 bytes an event.

mod columns;
mod detect;
mod events;
mod options;
mod sequences;
#[cfg(test)]
mod tests;
mod time;
mod xes;

use std::path::Path;

use prefixprob_text::{Diagnostic, Limits, Lines, Table};

use columns::Columns;
use detect::Shape;
pub use events::{Event, EventLog};
pub use options::{LogFormat, LogOptions};
pub use time::TimeFormat;
use xes::Xes;

/// The actions of one run of a plan, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// Its name, exactly as written, or `None` if the log names no cases.
    pub id: Option<String>,
    /// The line on which it begins, counting from 1.
    pub line: usize,
    /// What was done.
    pub actions: Vec<String>,
    /// The plan that it is labelled with, if [`LogOptions::labelled`] asked for that.
    pub label: Option<String>,
}

enum Reader {
    Lines(Lines),
    Sequences(Table, Columns),
    Events(Box<EventLog>),
    Xes(Xes),
}

/// A log that is being read.
///
/// ```
/// use prefixprob_plan::{Log, LogOptions};
/// use prefixprob_text::{Limits, Lines};
///
/// let file = "case,activity,time\n007,mow,10\nNA,nap,1\n007,wake up,9.5\n";
/// let lines = Lines::from_reader("log.csv", file.as_bytes(), &Limits::default());
/// let case = Log::new(lines, &LogOptions::default())?.next_case()?.unwrap();
/// assert_eq!(case.id.as_deref(), Some("007"));
/// assert_eq!(case.actions, ["wake up", "mow"]);
/// # Ok::<(), prefixprob_text::Diagnostic>(())
/// ```
pub struct Log {
    reader: Reader,
    is_file: bool,
}

impl Log {
    /// Opens the log at `path`, where `-` is standard input, and reads its header.
    pub fn open(
        path: impl AsRef<Path>,
        options: &LogOptions,
        limits: &Limits,
    ) -> Result<Log, Diagnostic> {
        Log::new(Lines::open(path, limits)?, options)
    }

    /// The log in `lines`, of which none has been read.
    pub fn new(mut lines: Lines, options: &LogOptions) -> Result<Log, Diagnostic> {
        // Before anything is read, only a regular file is sure not to make us wait.
        let is_file = lines.is_ready();
        let reader = match detect::shape(&mut lines, options, is_file)? {
            Shape::Lines => Reader::Lines(lines),
            Shape::Xes => Reader::Xes(Xes::new(lines, options)),
            Shape::Table(header, columns) => {
                let table = Table::new(lines, header)?;
                match columns.holds_sequences {
                    true => Reader::Sequences(table, columns),
                    false => {
                        Reader::Events(Box::new(EventLog::new(table, columns, options, is_file)))
                    }
                }
            }
        };
        Ok(Log { reader, is_file })
    }

    /// The next case, in order of first appearance. An event log is read to its end first.
    pub fn next_case(&mut self) -> Result<Option<Case>, Diagnostic> {
        match &mut self.reader {
            Reader::Lines(lines) => sequences::next_line(lines),
            Reader::Sequences(table, columns) => sequences::next_row(table, columns),
            Reader::Events(events) => events.next_case(),
            Reader::Xes(xes) => xes.next_case(),
        }
    }

    /// If this is an event log, its events, to take one by one in place of its cases.
    pub fn events(&mut self) -> Option<&mut EventLog> {
        match &mut self.reader {
            Reader::Events(events) => Some(events),
            _ => None,
        }
    }

    /// Whether [`Log::next_case`] is sure not to wait for a pipe.
    pub fn is_ready(&mut self) -> bool {
        self.is_file
            || match &mut self.reader {
                Reader::Lines(lines) => lines
                    .peek(0)
                    .is_ok_and(|ahead| !ahead.trim_start().is_empty()),
                Reader::Events(events) => events.is_read(),
                Reader::Sequences(table, _) => table.is_ready(),
                Reader::Xes(_) => false,
            }
    }

    /// Whether reading can go on after the last error, which was about one line that is too long.
    pub fn can_go_on(&self) -> bool {
        matches!(&self.reader, Reader::Lines(lines) if lines.can_go_on())
    }

    fn lines(&self) -> &Lines {
        match &self.reader {
            Reader::Lines(lines) => lines,
            Reader::Sequences(table, _) => table.lines(),
            Reader::Events(events) => events.lines(),
            Reader::Xes(xes) => xes.lines(),
        }
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        self.lines().name()
    }

    /// How much has been given out and how much there is, in bytes, if that is known.
    pub fn progress(&self) -> Option<(u64, u64)> {
        match &self.reader {
            Reader::Events(events) => events.progress(),
            _ => Some((self.lines().position(), self.lines().size()?)),
        }
    }

    /// What the user should know of the part read so far.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let own = match &self.reader {
            Reader::Events(events) => events.warnings(),
            Reader::Xes(xes) => xes.warning().into_iter().collect(),
            Reader::Lines(_) | Reader::Sequences(..) => Vec::new(),
        };
        self.lines()
            .warning()
            .cloned()
            .into_iter()
            .chain(own)
            .collect()
    }
}
