//! Rows of results, as a table, TSV, CSV or JSON lines.
//!
//! [`Rows`] encodes rows into memory, on any thread. [`RowWriter`] owns standard output: it adds
//! the header, lines up a table's columns, and decides when to write.
//!
//! ```text
//! let mut writer = args.output.writer([Column::text("to"), Column::number("prob").bar(1.0)]);
//! writer.row()?.cell("goal").cell(prob);
//! writer.finish()
//! ```

mod cell;
mod rows;
mod table;
mod writer;

use std::io::{self, IsTerminal, Write};

pub use cell::Cell;
pub use rows::{Row, Rows};
pub use writer::RowWriter;

use crate::{Failure, progress};

/// How rows are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Aligned columns and rounded numbers, for reading
    Table,
    /// Tab-separated, with a header
    Tsv,
    /// Comma-separated, with a header, safe to open in a spreadsheet
    Csv,
    /// One object a line
    Json,
}

/// A field of the rows. All but its name concerns the table alone.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    name: &'static str,
    flush_right: bool,
    /// The value at which the bar is full.
    bar: Option<f64>,
    spare: bool,
    elastic: bool,
    usual: Option<&'static str>,
}

impl Column {
    /// A column set flush left.
    pub const fn text(name: &'static str) -> Column {
        Column {
            name,
            flush_right: false,
            bar: None,
            spare: false,
            elastic: false,
            usual: None,
        }
    }

    /// A column set flush right.
    pub const fn number(name: &'static str) -> Column {
        let mut column = Column::text(name);
        column.flush_right = true;
        column
    }

    /// Draws a bar beside each number, which is full at `full`.
    pub const fn bar(mut self, full: f64) -> Column {
        self.bar = Some(full);
        self
    }

    /// Leaves the column out on a terminal too narrow for it, since another says the same.
    pub const fn spare(mut self) -> Column {
        self.spare = true;
        self
    }

    /// Leaves the column out of the table until a row holds something other than `usual`.
    pub const fn usually(mut self, usual: &'static str) -> Column {
        self.usual = Some(usual);
        self
    }

    /// Lets a terminal's table shorten long texts in the middle.
    pub const fn elastic(mut self) -> Column {
        self.elastic = true;
        self
    }
}

/// Writes to standard output at once.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    progress::out_of_the_way(|| {
        let mut out = io::stdout().lock();
        out.write_all(bytes.as_ref()).and_then(|()| out.flush())
    })
    .map_err(Failure::output)
}

/// Writes lines that hold the input's own words, which a terminal must show and not obey.
pub fn print_text(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    if !io::stdout().is_terminal() {
        return print(text);
    }
    let mut shown = Vec::new();
    let is_escaped = |c| !matches!(c, '\n' | '\t') && cell::moves_the_cursor(c);
    cell::escaping(
        &String::from_utf8_lossy(text.as_ref()),
        is_escaped,
        &mut shown,
    );
    print(shown)
}
