//! Tables: rows come in the order of their lines.
#![no_main]

use prefixprob_fuzz::{check_message, checked, lines};
use prefixprob_text::{Header, Table};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut lines = lines("table.csv", bytes);
    let has_id = |header: &Header| header.column(&["id"]).is_some();
    let Some(header) =
        checked(lines.peek(Header::LINES_SEARCHED)).and_then(|text| Header::find(text, has_id))
    else {
        return;
    };
    let mut table = Table::new(lines, header).unwrap();
    let mut last = 1;
    while let Some(row) = checked(table.next_row()).flatten() {
        assert!(std::mem::replace(&mut last, row.line()) < last);
        check_message(row.diagnostic(1, row.get(1)));
    }
});
