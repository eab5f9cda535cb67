//! A table with a row `from,to,prob` for each transition, between states that have names.

use prefixprob_text::{Diagnostic, Header, Lines, Row, Table, parse_number};

use super::fields::{Meter, first_content, probability};
use crate::draft::Draft;
use crate::states::Names;

const COLUMNS: [&[&str]; 3] = [
    &["from", "source", "src", "from_state", "state"],
    &[
        "to",
        "target",
        "dst",
        "destination",
        "to_state",
        "next",
        "next_state",
    ],
    &["prob", "probability", "p", "weight", "count", "rate"],
];

fn columns(header: &Header) -> Option<[usize; 3]> {
    let [from, to, prob] = COLUMNS.map(|names| header.column(names));
    Some([from?, to?, prob?])
}

/// The header and the places of its three columns, if `text` begins a table.
pub(super) fn header(text: &str) -> Option<(Header, [usize; 3])> {
    if let Some(header) = Header::find(text, |header| columns(header).is_some()) {
        return columns(&header).map(|columns| (header, columns));
    }
    // Without a header, the very first row must look like a transition.
    let is_row = |row: &Header| matches!(row.names(), [_, _, prob] if parse_number(prob).is_ok());
    Header::find(first_content(text)?, is_row)?;
    Some((Header::find(text, is_row)?.into_first_row(), [0, 1, 2]))
}

pub(super) fn read(
    lines: Lines,
    (header, [from, to, prob]): (Header, [usize; 3]),
    draft: &mut Draft,
) -> Result<(), Diagnostic> {
    let mut meter = Meter::new(lines.limits());
    let mut table = Table::new(lines, header)?;
    draft.names = Some(Names::default());
    while let Some(row) = table.next_row()? {
        let (source, target, weight) = (name(&row, from)?, name(&row, to)?, row.get(prob));
        let counted = meter.count(source.len() + target.len() + weight.len() + 3);
        let weight = counted.and_then(|()| probability(weight));
        let weight = weight.map_err(|message| row.diagnostic(prob, message))?;
        let last = draft.last_source();
        let names = draft.names.get_or_insert_default();
        let same = last.filter(|&last| names.name(last) == source);
        let source = same.unwrap_or_else(|| names.intern(source));
        let target = names.intern(target);
        let added = draft.add(source, target, weight, row.line());
        added.map_err(|message| row.diagnostic(from, message))?;
    }
    draft.warnings.extend(table.lines().warning().cloned());
    Ok(())
}

#[inline]
fn name<'a>(row: &Row<'a>, column: usize) -> Result<&'a str, Diagnostic> {
    match row.get(column) {
        "" => Err(row.diagnostic(column, "the name of a state is missing")),
        name => Ok(name),
    }
}
