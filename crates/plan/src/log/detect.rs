//! Tells the kind of a log from its first lines.
//!
//! A pipe is never made to wait for more than its first line, unless the log must be a table and
//! its header is still to come.

use prefixprob_text::{Diagnostic, Header, Lines};

use super::columns::Columns;
use super::{LogFormat, LogOptions};

pub(super) enum Shape {
    Lines,
    Xes,
    Table(Header, Columns),
}

pub(super) fn shape(
    lines: &mut Lines,
    options: &LogOptions,
    is_file: bool,
) -> Result<Shape, Diagnostic> {
    let name = lines.name().to_ascii_lowercase();
    let extension = name
        .trim_end_matches(".gz")
        .rsplit_once('.')
        .map(|parts| parts.1);
    let least = if is_file { Header::LINES_SEARCHED } else { 1 };
    let head = peek_until(lines, least, |head| !head.trim().is_empty())?;
    let first = head.trim_start().lines().next().unwrap_or_default();
    let format = options.log_format.unwrap_or_else(|| {
        if ["<?xml", "<!--", "<log>", "<log "]
            .iter()
            .any(|tag| first.starts_with(tag))
            || first == "<log"
            || extension == Some("xes")
        {
            LogFormat::Xes
        } else if is_table(head, first, extension, options) {
            LogFormat::Table
        } else {
            LogFormat::Lines
        }
    });
    let shape = match format {
        LogFormat::Xes => Ok(Shape::Xes),
        _ if first.is_empty() && !options.labelled => Ok(Shape::Lines),
        LogFormat::Table => table(lines, options),
        LogFormat::Lines if options.labelled => Err(Diagnostic::new(
            "the log is plain lines, and so has no plan column",
        )
        .with_help("use a table with the columns `plan` (or --plan-column) and `actions`")),
        LogFormat::Lines => Ok(Shape::Lines),
    };
    shape.map_err(|error| error.in_file(lines.name()))
}

/// The text ahead: `least` lines, and more until it is `enough` or no header can follow.
fn peek_until(
    lines: &mut Lines,
    least: usize,
    enough: impl Fn(&str) -> bool,
) -> Result<&str, Diagnostic> {
    let mut count = least;
    loop {
        let head = lines.peek(count)?;
        let found = head.lines().count();
        if enough(head) || found < count || found >= Header::LINES_SEARCHED {
            return lines.peek(count);
        }
        count = found + 1;
    }
}

fn is_table(head: &str, first: &str, extension: Option<&str>, options: &LogOptions) -> bool {
    let named = [
        &options.case_column,
        &options.action_column,
        &options.sequence_column,
        &options.time_column,
    ];
    let knows = |text: &str, least: usize| {
        let accept =
            |header: &Header| header.names().len() > 1 && Columns::known(header, options) >= least;
        text.contains([',', ';', '\t', '|']) && Header::find(text, accept).is_some()
    };
    // A comma that is an action of its own stands between spaces.
    let has_cells = || {
        let joins = |word: &str| word.len() > 1 && word.contains([',', ';']);
        first.split_whitespace().any(joins)
    };
    matches!(extension, Some("csv" | "tsv"))
        || named.iter().any(|name| name.is_some())
        || knows(head, 2)
        || has_cells() && (extension != Some("txt") || knows(first, 1))
        || first.contains('\t') && knows(first, 1)
}

fn table(lines: &mut Lines, options: &LogOptions) -> Result<Shape, Diagnostic> {
    let complete = |header: &Header| Columns::of(header, options).is_ok();
    let nearly = |header: &Header| Columns::known(header, options) >= 2;
    let found = |head: &str| Header::find(head, complete).or_else(|| Header::find(head, nearly));
    let head = peek_until(lines, 1, |head| found(head).is_some())?;
    // Failing that, the likeliest line gives the columns for the message.
    let header = found(head)
        .or_else(|| Header::find(head, |header| Columns::known(header, options) > 0))
        .or_else(|| {
            Header::find(head, |header| {
                header
                    .names()
                    .iter()
                    .filter(|name| !name.is_empty())
                    .count()
                    > 1
            })
        })
        .or_else(|| Header::find(head, |_| true))
        .ok_or_else(|| Diagnostic::new("the log is empty"))?;
    let columns = Columns::of(&header, options)?;
    Ok(Shape::Table(header, columns))
}
