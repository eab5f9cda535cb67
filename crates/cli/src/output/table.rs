//! The table: aligned columns for rows that are still arriving.
//!
//! Rows are laid out a page at a time. Columns only ever widen, and the header is printed again
//! when they do, so that every row stands under a header that fits it.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Column;

/// Begins a line that is printed as it is. No cell holds a control character.
pub const FREE_TEXT: char = '\x01';
const BAR_WIDTH: usize = 16;
const GAP: usize = 2;
/// One very long text pushes its own row out, rather than every row.
const WIDEST_PADDING: usize = 60;
const NARROWEST_TEXT: usize = 16;

/// A bar filled to `share`, in eighths of a character.
pub fn bar(share: f64) -> String {
    if !share.is_finite() {
        return String::new();
    }
    let eighths = (share.clamp(0.0, 1.0) * (8 * BAR_WIDTH) as f64).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

#[derive(Clone, Copy)]
struct Slot {
    column: Column,
    width: usize,
    hidden: bool,
}

pub struct Table {
    slots: Vec<Slot>,
    /// The terminal's width, if there is a terminal.
    screen: Option<usize>,
    bold: bool,
    begun: bool,
}

impl Table {
    pub fn new(columns: &[Column], screen: Option<usize>, bold: bool) -> Table {
        let slot = |column: Column, width| Slot {
            column,
            width,
            hidden: column.usual.is_some(),
        };
        let mut slots = Vec::new();
        for &column in columns {
            slots.push(slot(column, column.name.len()));
            slots.extend(column.bar.map(|_| slot(Column::text(""), BAR_WIDTH)));
        }
        Table {
            slots,
            screen,
            bold,
            begun: false,
        }
    }

    /// Lays out encoded rows. `more` says that others may follow, for which room is left.
    pub fn page(&mut self, rows: &str, more: bool) -> String {
        let mut out = String::new();
        let has_moved = self.widen(rows, more);
        let is_alone = !more && !self.begun && rows.lines().count() == 1;
        if is_alone
            && self
                .screen
                .is_some_and(|screen| excess(&self.slots, screen) > 0)
        {
            return self.upright(rows.trim_end_matches('\n'));
        }
        if has_moved || !self.begun {
            let (on, off) = if self.bold {
                ("\x1b[1m", "\x1b[0m")
            } else {
                ("", "")
            };
            let header = self.line(self.slots.iter().map(|slot| slot.column.name));
            out = format!("{}{on}{header}{off}\n", if self.begun { "\n" } else { "" });
            self.begun = true;
        }
        for row in rows.lines() {
            match row.strip_prefix(FREE_TEXT) {
                Some(text) => out += text,
                None => out += &self.line(row.split('\t')),
            }
            out.push('\n');
        }
        out
    }

    /// The only row of a table that is too wide for the screen, a field a line.
    fn upright(&self, row: &str) -> String {
        let fields = || {
            let cells = self
                .slots
                .iter()
                .map(|slot| slot.column)
                .zip(row.split('\t'));
            cells.filter(|&(column, cell)| !column.name.is_empty() && column.usual != Some(cell))
        };
        let width = fields()
            .map(|(column, _)| column.name.len())
            .max()
            .unwrap_or(0)
            + GAP;
        let line = |(column, cell): (Column, &str)| {
            format!("{:width$}{cell}", column.name)
                .trim_end()
                .to_owned()
                + "\n"
        };
        fields().map(line).collect()
    }

    /// Makes room for these rows, and says whether any column moved.
    fn widen(&mut self, rows: &str, more: bool) -> bool {
        let before = self.places();
        for row in rows.lines().filter(|row| !row.starts_with(FREE_TEXT)) {
            for (slot, cell) in self.slots.iter_mut().zip(row.split('\t')) {
                let widest = self
                    .screen
                    .filter(|_| slot.column.elastic)
                    .unwrap_or(WIDEST_PADDING);
                slot.width = slot.width.max(cell.width().min(widest));
                slot.hidden &= slot.column.usual.is_none_or(|usual| usual == cell);
            }
        }
        if more && (!self.begun || self.places() != before) {
            self.leave_room();
        }
        if let Some(screen) = self.screen {
            self.fit(screen);
        }
        self.places() != before
    }

    /// What decides where cells stand: the width of a last column of text does not.
    fn places(&self) -> Vec<usize> {
        let shown = || self.slots.iter().filter(|slot| !slot.hidden);
        let mut widths: Vec<usize> = shown().map(|slot| slot.width).collect();
        if let (Some(slot), Some(width)) = (shown().next_back(), widths.last_mut()) {
            *width *= usize::from(slot.column.flush_right);
        }
        widths
    }

    /// Widens columns to what later rows usually need, so that the header is seldom repeated.
    fn leave_room(&mut self) {
        for slot in &mut self.slots {
            let usual = match slot.column {
                Column { elastic: true, .. } => slot.width.next_multiple_of(WIDEST_PADDING / 2),
                Column {
                    name,
                    flush_right: true,
                    ..
                } if name.ends_with("prob") => 11,
                Column {
                    flush_right: true, ..
                } => 5,
                _ => 12,
            };
            slot.width = slot.width.max(usual);
        }
    }

    /// Hides spare columns and narrows elastic ones until a row fits the screen.
    fn fit(&mut self, screen: usize) {
        if excess(&self.slots, screen) > 0 {
            self.slots
                .iter_mut()
                .for_each(|slot| slot.hidden |= slot.column.spare);
        }
        for index in 0..self.slots.len() {
            let (excess, slot) = (excess(&self.slots, screen), &mut self.slots[index]);
            if slot.column.elastic && slot.width > NARROWEST_TEXT {
                slot.width = slot.width.saturating_sub(excess).max(NARROWEST_TEXT);
            }
        }
    }

    fn line<'a>(&self, cells: impl Iterator<Item = &'a str>) -> String {
        let mut line = String::new();
        for (slot, cell) in self
            .slots
            .iter()
            .zip(cells)
            .filter(|(slot, _)| !slot.hidden)
        {
            let shortened = slot.column.elastic && self.screen.is_some();
            let cell = if shortened {
                elide(cell, slot.width)
            } else {
                cell.to_owned()
            };
            let padding = " ".repeat(slot.width.saturating_sub(cell.width()));
            let parts = if slot.column.flush_right {
                [padding, cell]
            } else {
                [cell, padding]
            };
            line.extend(parts);
            line += &" ".repeat(GAP);
        }
        line.truncate(line.trim_end().len());
        line
    }
}

/// By how much a row is wider than the screen.
fn excess(slots: &[Slot], screen: usize) -> usize {
    let shown = slots.iter().filter(|slot| !slot.hidden);
    let total: usize = shown.map(|slot| slot.width + GAP).sum();
    total.saturating_sub(screen + GAP)
}

/// The text, with its middle left out if it is wider than `width`.
fn elide(text: &str, width: usize) -> String {
    fn take(chars: impl Iterator<Item = char>, width: usize) -> Vec<char> {
        let mut used = 0;
        let fits = |c: &char| {
            used += c.width().unwrap_or(0);
            used <= width
        };
        chars.take_while(fits).collect()
    }
    if text.width() <= width {
        return text.to_owned();
    }
    let head = take(text.chars(), width / 2);
    let tail = take(text.chars().rev(), width - width / 2 - 1);
    head.iter().chain(&['…']).chain(tail.iter().rev()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const COLUMNS: [Column; 3] = [
        Column::text("text").elastic(),
        Column::number("log").spare(),
        Column::number("n"),
    ];

    #[test]
    fn the_header_returns_only_when_a_column_widens() {
        let mut table = Table::new(&COLUMNS, None, false);
        assert_eq!(
            table.page("猫\t1\t2\n", false),
            "text  log  n\n猫      1  2\n"
        );
        assert_eq!(table.page("a\t3\t4\n", false), "a       3  4\n");
        assert_eq!(
            table.page("a\t3\t45\n", false),
            "\ntext  log   n\na       3  45\n"
        );
    }

    #[test]
    fn a_narrow_screen_drops_spare_columns_and_the_middle_of_long_texts() {
        let mut table = Table::new(&COLUMNS, Some(20), false);
        let page = table.page("abcdefghijklmnopqrstuvwxyz\t1\t2\n", false);
        assert_eq!(page, "text               n\nabcdefgh…stuvwxyz  2\n");
    }

    #[test]
    fn a_lone_row_that_cannot_fit_stands_upright() {
        let mut table = Table::new(&COLUMNS, Some(12), false);
        let page = table.page("abcdefghijk\t1\t2\n", false);
        assert_eq!(page, "text  abcdefghijk\nlog   1\nn     2\n");
    }

    #[test]
    fn bars_are_drawn_in_eighths() {
        assert_eq!(bar(2.5 / BAR_WIDTH as f64), "██▌");
        assert_eq!(bar(7.0).chars().count(), BAR_WIDTH);
        assert_eq!(bar(f64::INFINITY), "");
    }
}
