//! Logs with a whole case on each line: plain text, and tables of sequences.

use prefixprob_text::{Diagnostic, Lines, Table, words};

use super::Case;
use super::columns::{CASE, Columns, PLAN, filled};

fn actions(text: &str) -> Vec<String> {
    words(text).map(str::to_owned).collect()
}

pub(super) fn next_line(lines: &mut Lines) -> Result<Option<Case>, Diagnostic> {
    while let Some(line) = lines.next_line()? {
        let actions = actions(line.text);
        if !actions.is_empty() {
            return Ok(Some(Case {
                line: line.number,
                actions,
                ..Case::default()
            }));
        }
    }
    Ok(None)
}

pub(super) fn next_row(table: &mut Table, columns: &Columns) -> Result<Option<Case>, Diagnostic> {
    let Some(row) = table.next_row()? else {
        return Ok(None);
    };
    // An empty cell is a case of which nothing was seen, but no cell at all is a slip.
    if row.width() <= columns.action {
        return Err(row.diagnostic(columns.action, "this row ends before its actions"));
    }
    let text = |column: Option<usize>, role| {
        let cell = column.map(|column| filled(row, column, role).map(str::to_owned));
        cell.transpose()
    };
    Ok(Some(Case {
        id: text(columns.case, &CASE)?,
        line: row.line(),
        actions: actions(row.get(columns.action)),
        label: text(columns.plan, &PLAN)?,
    }))
}
