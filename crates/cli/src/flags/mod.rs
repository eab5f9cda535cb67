//! The groups of flags that the programs share. Each is taken in with `#[command(flatten)]`.

mod destination;
mod grammar;
mod limits;

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;

pub use destination::DestinationFlags;
pub use grammar::{GrammarFlags, ModelFlags, WordFlags, format_parser};
pub use limits::LimitFlags;

use crate::output::{Column, Format, RowWriter};

/// `--format`.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct OutputFlags {
    /// How to print the rows [default: table on a terminal, else tsv]
    #[arg(long, value_enum, ignore_case = true, help_heading = "Output")]
    format: Option<Format>,
}

impl OutputFlags {
    pub fn format(&self) -> Format {
        self.format.unwrap_or_else(|| {
            if io::stdout().is_terminal() {
                Format::Table
            } else {
                Format::Tsv
            }
        })
    }

    /// A writer of rows with these columns to standard output.
    pub fn writer(&self, columns: impl Into<Vec<Column>>) -> RowWriter {
        RowWriter::new(self.format(), columns.into())
    }
}

/// `--threads`.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct ThreadFlags {
    /// Threads to work on; this never changes a result [default: the machine's cores]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    threads: Option<NonZeroUsize>,
}

impl ThreadFlags {
    pub fn count(&self) -> usize {
        self.threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
    }
}
