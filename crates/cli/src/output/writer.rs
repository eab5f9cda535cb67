//! Standard output for rows: buffered, and written whenever the caller is about to wait.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::rows::Layout;
use super::table::Table;
use super::{Column, Format, Row, Rows, print};
use crate::Failure;

const BUFFER_BYTES: usize = 1 << 16;
/// How long rows may wait for others to be written with.
const DELAY: Duration = Duration::from_millis(20);
/// A table waits longer, since more rows give it better widths.
const TABLE_DELAY: Duration = Duration::from_millis(200);

/// Writes rows to standard output. End with [`RowWriter::finish`].
pub struct RowWriter {
    pending: Rows,
    table: Option<Table>,
    /// The header of TSV or CSV, until it is written with the first rows.
    header: Vec<u8>,
    written: Instant,
}

impl RowWriter {
    pub fn new(format: Format, columns: Vec<Column>) -> RowWriter {
        let terminal = io::stdout().is_terminal();
        let names: Vec<&str> = columns.iter().map(|column| column.name).collect();
        let header = match format {
            Format::Tsv => names.join("\t") + "\n",
            Format::Csv => names.join(",") + "\n",
            Format::Table | Format::Json => String::new(),
        };
        let table = (format == Format::Table).then(|| {
            let size = terminal_size::terminal_size_of(io::stdout());
            let screen = size.map(|(width, _)| usize::from(width.0));
            Table::new(
                &columns,
                screen,
                terminal && crate::failure::colour_allowed(),
            )
        });
        let layout = Arc::new(Layout {
            format,
            columns,
            terminal,
        });
        RowWriter {
            pending: Rows {
                layout,
                bytes: Vec::new(),
            },
            table,
            header: header.into_bytes(),
            written: Instant::now(),
        }
    }

    /// Begins a row, first writing those before it if they fill the buffer.
    pub fn row(&mut self) -> Result<Row<'_>, Failure> {
        Ok(self.rows()?.row())
    }

    /// The buffer, for code that also runs on other threads.
    pub fn rows(&mut self) -> Result<&mut Rows, Failure> {
        if self.pending.bytes.len() >= BUFFER_BYTES {
            self.flush()?;
        }
        Ok(&mut self.pending)
    }

    /// An empty buffer for another thread to fill, and to hand to [`RowWriter::append`].
    pub fn empty_rows(&self) -> Rows {
        Rows {
            layout: Arc::clone(&self.pending.layout),
            bytes: Vec::new(),
        }
    }

    /// Adds rows, and writes all that is pending if it has waited long enough.
    pub fn append(&mut self, rows: &Rows) -> Result<(), Failure> {
        // Outside a terminal, where a table's pages end depends on its rows and not on the clock.
        if self.table.is_some() && !self.pending.layout.terminal {
            for line in rows.bytes.split_inclusive(|&byte| byte == b'\n') {
                self.rows()?.bytes.extend(line);
            }
            return Ok(());
        }
        self.rows()?.bytes.extend(&rows.bytes);
        let delay = if self.table.is_some() {
            TABLE_DELAY
        } else {
            DELAY
        };
        if self.written.elapsed() >= delay {
            self.flush()?;
        }
        Ok(())
    }

    /// Writes all that is pending. Call it before waiting for input.
    pub fn flush(&mut self) -> Result<(), Failure> {
        if self.pending.bytes.is_empty() {
            return Ok(());
        }
        self.write(true)
    }

    /// Writes all that is pending, and the header even if there were no rows.
    pub fn finish(mut self) -> Result<(), Failure> {
        self.write(false)
    }

    fn write(&mut self, more: bool) -> Result<(), Failure> {
        let bytes = &mut self.pending.bytes;
        bytes.splice(..0, std::mem::take(&mut self.header));
        let outcome = match &mut self.table {
            Some(table) => print(table.page(&String::from_utf8_lossy(bytes), more)),
            None => print(&bytes),
        };
        bytes.clear();
        self.written = Instant::now();
        outcome
    }
}

impl Drop for RowWriter {
    /// Rows that were answered before a failure are still printed.
    fn drop(&mut self) {
        if !self.pending.bytes.is_empty() {
            // The failure that ended the run is the one to report.
            let _ = self.write(false);
        }
    }
}
