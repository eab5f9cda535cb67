//! A table a row at a time, in memory that does not grow with its length.
//!
//! Empty rows and repeats of the header are passed over. A row that cannot be what its writer
//! meant (cells beyond the header, a quote that is not closed) is an error, never a guess.

use std::io::{self, Read};

use csv::StringRecord;

use crate::header::{reader, trim_cell};
use crate::{Diagnostic, Header, Lines, format_size};

/// The rows below a [`Header`].
///
/// ```
/// use prefixprob_text::{Header, Limits, Lines, Table};
///
/// let file = b"Chores\nCase;Action\n;\n7; mow\n";
/// let mut lines = Lines::from_reader("log.csv", &file[..], &Limits::default());
/// let has_case = |header: &Header| header.column(&["case"]).is_some();
/// let header = Header::find(lines.peek(Header::LINES_SEARCHED)?, has_case).unwrap();
/// let mut table = Table::new(lines, header)?;
/// let row = table.next_row()?.unwrap();
/// assert_eq!((row.line(), row.width(), row.get(1)), (4, 2, "mow"));
/// # Ok::<(), prefixprob_text::Diagnostic>(())
/// ```
#[derive(Debug)]
pub struct Table {
    header: Header,
    reader: csv::Reader<Metered>,
    record: StringRecord,
    lines_above: usize,
    line: usize,
}

/// Stops a quote that is never closed from drawing a whole file into one row.
#[derive(Debug)]
struct Metered {
    lines: Lines,
    given: u64,
    /// The offset of the last letter or digit given, after which all rows may be empty.
    content_end: u64,
    since_row: u64,
    is_at_end: bool,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.since_row > self.lines.limits().max_line_length {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let count = self.lines.read(buffer)?;
        self.given += count as u64;
        self.since_row += count as u64;
        if let Some(last) = buffer[..count]
            .iter()
            .rposition(|byte| byte.is_ascii_alphanumeric())
        {
            self.content_end = self.given - (count - last) as u64;
        }
        self.is_at_end = count == 0;
        Ok(count)
    }
}

impl Table {
    /// The table that `header`, which was found in the text ahead of `lines`, begins.
    pub fn new(mut lines: Lines, header: Header) -> Result<Table, Diagnostic> {
        for _ in 0..header.lines {
            lines.next_line()?;
        }
        let lines_above = lines.lines_taken();
        let input = Metered {
            lines,
            given: 0,
            content_end: 0,
            since_row: 0,
            is_at_end: false,
        };
        Ok(Table {
            reader: reader(header.delimiter).from_reader(input),
            header,
            record: StringRecord::new(),
            lines_above,
            line: lines_above,
        })
    }

    /// The header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The file: its name, its size, how far it has been read, and any warning.
    pub fn lines(&self) -> &Lines {
        &self.reader.get_ref().lines
    }

    /// Whether another row has arrived, so that [`Table::next_row`] need not wait for a pipe.
    pub fn is_ready(&self) -> bool {
        self.reader.position().byte() < self.reader.get_ref().content_end || self.lines().is_ready()
    }

    /// The next row that holds anything, or `None` at the end.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Diagnostic> {
        while self.read_record()? {
            let cells = || self.record.iter().map(trim_cell);
            if cells().all(str::is_empty) || cells().eq(self.header.names()) {
                continue;
            }
            let width = self.header.names().len();
            if self.record.len() > width && !cells().skip(width).all(str::is_empty) {
                return Err(self.too_wide());
            }
            return Ok(Some(Row { table: self }));
        }
        Ok(None)
    }

    #[inline]
    fn read_record(&mut self) -> Result<bool, Diagnostic> {
        let first = self.reader.position().line() as usize;
        self.line = self.lines_above + first;
        self.reader.get_mut().since_row = 0;
        match self.reader.read_record(&mut self.record) {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(error) => return Err(self.failed(&error)),
        }
        let line_ends = self.reader.position().line() as usize - first;
        // Every line is ended, so only an open quote makes a row reach the end of the input.
        let is_open = self.reader.get_ref().is_at_end;
        if line_ends > 1 || is_open {
            let inside = self.record.as_slice().matches('\n').count();
            self.line += line_ends.saturating_sub(inside + usize::from(!is_open));
            if let Some(column) = self.record.iter().position(|cell| self.holds_rows(cell)) {
                return Err(self.open_quote(column));
            } else if is_open {
                return Err(self.open_quote(self.record.len() - 1));
            }
        }
        Ok(true)
    }

    /// Whether a cell of several lines looks like rows that lay between two stray quotes.
    fn holds_rows(&self, cell: &str) -> bool {
        let (width, delimiter) = (self.header.names().len(), self.header.delimiter());
        let lines: Vec<usize> = cell
            .split('\n')
            .map(|line| line.matches(delimiter).count())
            .collect();
        match lines[..] {
            [first, ref middle @ .., last] if width > 1 => {
                first + last >= width - 1 && middle.iter().all(|&count| count == width - 1)
            }
            _ => false,
        }
    }

    fn open_quote(&self, column: usize) -> Diagnostic {
        Row { table: self }
            .diagnostic(
                column,
                "the quote that opens this cell is not closed on its row",
            )
            .with_help("to keep a quote in a cell, double it and put the cell in quotes")
    }

    fn too_wide(&self) -> Diagnostic {
        let (cells, width) = (self.record.len(), self.header.names().len());
        let delimiter = self.header.delimiter();
        Row { table: self }
            .diagnostic(
                width,
                format!("the row has {cells} cells, and the table {width} columns"),
            )
            .with_help(format!("put quotes around a cell that holds {delimiter:?}"))
    }

    fn failed(&self, error: &csv::Error) -> Diagnostic {
        if let csv::ErrorKind::Io(error) = error.kind()
            && let Some(diagnostic) = error.get_ref().and_then(|inner| inner.downcast_ref())
        {
            return Diagnostic::clone(diagnostic);
        }
        let limit = format_size(self.lines().limits().max_line_length);
        Diagnostic::new(format!(
            "the row is longer than {limit}; is a quote not closed?"
        ))
        .in_file(self.lines().name())
        .at_line(self.line)
        .with_help("--max-line-length moves the limit")
    }
}

/// One row of a [`Table`].
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    table: &'a Table,
}

impl<'a> Row<'a> {
    /// The cell in `column`, trimmed; empty if the row ends before it.
    #[inline]
    pub fn get(&self, column: usize) -> &'a str {
        self.table.record.get(column).map_or("", trim_cell)
    }

    /// How many cells were written, the empty ones included.
    pub fn width(&self) -> usize {
        self.table.record.len()
    }

    /// The line of the file on which the row begins, counting from 1.
    #[inline]
    pub fn line(&self) -> usize {
        self.table.line
    }

    /// A diagnostic that shows the row, and marks the cell in `column`.
    pub fn diagnostic(&self, column: usize, message: impl Into<String>) -> Diagnostic {
        let Table { record, header, .. } = self.table;
        let cells: Vec<&str> = record.iter().collect();
        let start: usize = cells.iter().take(column).map(|cell| cell.len() + 1).sum();
        let end = start + cells.get(column).map_or(0, |cell| cell.len());
        Diagnostic::new(message)
            .in_file(self.table.lines().name())
            .at_line(self.line())
            .showing(&cells.join(&header.delimiter().to_string()), start..end)
    }
}
