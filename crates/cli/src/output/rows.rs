//! Rows encoded into memory, so that threads can do this work and the writer only copies.

use std::sync::Arc;

use prefixprob_solver::Wide;

use super::{Cell, Column, Format, table};

#[derive(Debug)]
pub(super) struct Layout {
    pub format: Format,
    pub columns: Vec<Column>,
    pub terminal: bool,
}

/// Encoded rows, a line each. A table's cells are kept apart by tabs until they are laid out.
#[derive(Clone, Debug)]
pub struct Rows {
    pub(super) layout: Arc<Layout>,
    pub(super) bytes: Vec<u8>,
}

impl Rows {
    /// Begins a row, which ends when it is dropped. Cells that were not given are null.
    pub fn row(&mut self) -> Row<'_> {
        Row {
            layout: &self.layout,
            bytes: &mut self.bytes,
            column: 0,
        }
    }

    /// Whether these rows are for a person to read.
    pub fn is_table(&self) -> bool {
        self.layout.format == Format::Table
    }

    /// Sets lines of free text, such as a drawn tree, under the last row. Only a table has them.
    pub fn block(&mut self, text: &str) {
        if self.is_table() {
            for line in text.lines() {
                self.bytes.push(table::FREE_TEXT as u8);
                Cell::Text(line).encode(Format::Table, true, &mut self.bytes);
                self.bytes.push(b'\n');
            }
        }
    }
}

/// A row that is being written, one cell after another.
pub struct Row<'a> {
    layout: &'a Layout,
    bytes: &'a mut Vec<u8>,
    column: usize,
}

impl Row<'_> {
    pub fn cell<'c>(&mut self, cell: impl Into<Cell<'c>>) -> &mut Self {
        self.push(cell.into());
        self
    }

    /// Two cells: the probability and its natural logarithm.
    pub fn prob_and_log(&mut self, prob: impl Into<Option<Wide>>) -> &mut Self {
        let prob = prob.into();
        self.cell(prob).cell(prob.map(Wide::ln))
    }

    /// Leaves the cells before the column `name` null.
    pub fn skip_to(&mut self, name: &str) -> &mut Self {
        while self.layout.columns[self.column].name != name {
            self.push(Cell::Null);
        }
        self
    }

    fn push(&mut self, cell: Cell) {
        let (layout, bytes) = (self.layout, &mut *self.bytes);
        let column = &layout.columns[self.column];
        match (layout.format, self.column) {
            (Format::Json, index) => {
                bytes.extend(if index == 0 { b"{\"" } else { b",\"" });
                bytes.extend(column.name.as_bytes());
                bytes.extend(b"\":");
            }
            (_, 0) => {}
            (Format::Csv, _) => bytes.push(b','),
            _ => bytes.push(b'\t'),
        }
        cell.encode(layout.format, layout.terminal, bytes);
        if let (Format::Table, Some(full)) = (layout.format, column.bar) {
            let value = match cell {
                Cell::Number(number) => number,
                Cell::Prob(prob) => prob.to_f64(),
                Cell::Integer(count) => count as f64,
                _ => 0.0,
            };
            bytes.push(b'\t');
            bytes.extend(table::bar(value / full).bytes());
        }
        self.column += 1;
    }
}

impl Drop for Row<'_> {
    fn drop(&mut self) {
        while self.column < self.layout.columns.len() {
            self.push(Cell::Null);
        }
        if self.layout.format == Format::Json {
            self.bytes.push(b'}');
        }
        self.bytes.push(b'\n');
    }
}
