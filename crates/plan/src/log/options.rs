//! What the user can say about a log that its content does not.

use std::str::FromStr;

use super::TimeFormat;

/// The kind of file that a log is. It parses from `lines`, `table` or `xes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogFormat {
    /// A sequence of actions a line.
    Lines,
    /// CSV or TSV, with a sequence or an event a row.
    Table,
    /// The XML format of IEEE 1849.
    Xes,
}

impl FromStr for LogFormat {
    type Err = String;

    fn from_str(name: &str) -> Result<LogFormat, String> {
        match name.to_ascii_lowercase().as_str() {
            "lines" => Ok(LogFormat::Lines),
            "table" | "csv" | "tsv" => Ok(LogFormat::Table),
            "xes" => Ok(LogFormat::Xes),
            _ => Err("expected lines, table or xes".to_owned()),
        }
    }
}

/// How to read a log. Each field is named after its flag, and a column is a key in XES.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LogOptions {
    /// The kind of file, if it is not to be told from the content.
    pub log_format: Option<LogFormat>,
    /// The column that names the case.
    pub case_column: Option<String>,
    /// The column that holds one action.
    pub action_column: Option<String>,
    /// The column that holds a sequence of actions.
    pub sequence_column: Option<String>,
    /// The column to sort the events of a case by.
    pub time_column: Option<String>,
    /// The column that holds a case's label.
    pub plan_column: Option<String>,
    /// Whether every case must have a label. If not, labels are not read.
    pub labelled: bool,
    /// How times are spelled.
    pub time_format: TimeFormat,
    /// Whether to ignore times, and take events in the order of the file.
    pub no_sort: bool,
    /// Leaves out the events whose `lifecycle:transition` is given and is not this one.
    pub lifecycle: Option<String>,
}

impl LogOptions {
    pub(super) fn keeps(&self, transition: &str) -> bool {
        let wanted = self.lifecycle.as_deref();
        transition.is_empty() || wanted.is_none_or(|wanted| wanted.eq_ignore_ascii_case(transition))
    }
}
