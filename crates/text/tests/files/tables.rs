use prefixprob_text::{Diagnostic, Header, Limits, Lines, Table};

use crate::Pipe;

fn open(pipe: Pipe, lines_to_search: usize) -> Table {
    let mut lines = Lines::from_reader("log.csv", pipe, &Limits::default());
    let is_header = |header: &Header| {
        header.column(&["case_id"]).is_some() && header.column(&["action"]).is_some()
    };
    let header = Header::find(lines.peek(lines_to_search).unwrap(), is_header).unwrap();
    Table::new(lines, header).unwrap()
}

/// Each row as `line:case:action`.
fn rows(text: &str) -> Result<Vec<String>, Diagnostic> {
    let mut table = open(Pipe::closed(text.as_bytes(), 5), Header::LINES_SEARCHED);
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        rows.push(format!("{}:{}:{}", row.line(), row.get(0), row.get(1)));
    }
    Ok(rows)
}

#[test]
fn the_delimiter_and_the_headers_spelling_do_not_matter() {
    for text in [
        "case_id,action\n1,mow\n2,play",
        "Case ID;ACTION;;\r\n1;mow;;\r\n2 ; play;;\r\n",
        "# CaseID\tAction\n1\tmow\n2\tplay\n",
        "\"case_id\", \"action\"\n\"1\", \"mow\"\n\"2\", \"play\",\n",
        "case-id | action\n1 | mow\n2 | play\n",
    ] {
        assert_eq!(rows(text).unwrap(), ["2:1:mow", "3:2:play"], "{text}");
    }
}

#[test]
fn lines_are_counted_past_titles_empty_rows_and_cells_of_several_lines() {
    let text =
        "sep=;\nMarch, \"draft\n\ncase_id;action\n\n;\n1;\"mow\nlawn\"\n\n\ncase_id;action\n2\n";
    assert_eq!(rows(text).unwrap(), ["7:1:mow\nlawn", "12:2:"]);
}

#[test]
fn a_stray_quote_never_swallows_rows_in_silence() {
    for rest in [
        "\"mow\n2,play\n",
        "\"mow\n",
        "\"mow\n2,play\n3,rest\"\n4,study\n",
        "\"mow\n2,\"play\"\n",
    ] {
        let error = rows(&format!("case_id,action\n\n1,{rest}")).unwrap_err();
        assert_eq!(error.line(), Some(3), "{rest}");
        assert!(error.message().contains("quote"));
    }
}

#[test]
fn a_cell_beyond_the_header_is_an_error() {
    let error = rows("case_id,action\n1,0,5\n").unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("log.csv:2: the row has 3 cells"),
        "{error}"
    );
}

#[test]
fn a_pipe_is_answered_row_by_row() {
    let mut table = open(Pipe::open(b"case_id,action\n1,mow\n2,play\n,\n"), 1);
    assert_eq!(table.next_row().unwrap().unwrap().get(1), "mow");
    assert!(table.is_ready());
    assert_eq!(table.next_row().unwrap().unwrap().get(1), "play");
    assert!(!table.is_ready());
}
