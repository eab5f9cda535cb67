use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use prefixprob_text::{Diagnostic, Limits, Lines, Source};

use crate::Pipe;

const CLEAN: &str = "café “noir”\n\nthé vert\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn saved_forms() -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{CLEAN}");
    let windows = marked.replace('\n', "\r\n");
    vec![
        CLEAN.into(),
        CLEAN.trim_end().into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace(' ', "\u{2028}").into(),
        CLEAN.replace('é', "e\u{301}").into(),
        CLEAN.replace(' ', "\u{a0}\u{200b}").into(),
        format!("{windows}\x1a").into(),
        b"caf\xe9 \x93noir\x94\r\n\r\nth\xe9\xa0vert".into(),
        b"caf\xe9 \x93noir\x94\n\nth\xc3\xa9 vert".into(),
        utf16(&windows, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        marked
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect(),
        marked
            .chars()
            .flat_map(|c| u32::from(c).to_be_bytes())
            .collect(),
        gzip(&utf16(&windows, u16::to_le_bytes)),
        [gzip(&CLEAN.as_bytes()[..4]), gzip(&CLEAN.as_bytes()[4..])].concat(),
    ]
}

fn read(bytes: &[u8], limits: &Limits) -> Result<Source, Diagnostic> {
    Source::from_bytes("in.txt", bytes, limits)
}

fn refusal(bytes: &[u8], limits: &Limits) -> String {
    read(bytes, limits).unwrap_err().to_string()
}

#[test]
fn every_saved_form_gives_the_clean_text() {
    for bytes in saved_forms() {
        assert_eq!(
            read(&bytes, &Limits::default()).unwrap().text(),
            CLEAN,
            "{bytes:?}"
        );
    }
}

#[test]
fn the_lines_do_not_depend_on_how_a_pipe_cuts_them() {
    for bytes in saved_forms() {
        for piece_length in 1..8 {
            let pipe = Pipe::closed(&bytes, piece_length);
            let mut lines = Lines::from_reader("pipe", pipe, &Limits::default());
            for (index, expected) in CLEAN.lines().enumerate() {
                let line = lines.next_line().unwrap().unwrap();
                assert_eq!((line.number, line.text), (index + 1, expected), "{bytes:?}");
            }
            assert!(lines.next_line().unwrap().is_none());
        }
    }
}

#[test]
fn a_line_is_given_before_the_next_arrives() {
    for bytes in [
        &b"a\n"[..],
        b"a\r",
        b"\xef\xbb\xbfa\r\n",
        b"\xff\xfea\0\n\0",
    ] {
        let mut lines = Lines::from_reader("pipe", Pipe::open(bytes), &Limits::default());
        assert_eq!(lines.next_line().unwrap().unwrap().text, "a");
        assert!(!lines.is_ready());
    }
}

#[test]
fn utf16_holds_characters_beyond_its_first_plane() {
    let bytes = utf16("\u{feff}a 🙂", u16::to_le_bytes);
    assert_eq!(read(&bytes, &Limits::default()).unwrap().text(), "a 🙂\n");
    assert!(refusal(&bytes[..bytes.len() - 2], &Limits::default()).contains("UTF-16"));
}

#[test]
fn a_guessed_encoding_is_reported_with_its_line() {
    let source = read(b"tea\ncaf\xe9\n", &Limits::default()).unwrap();
    assert_eq!(source.warning().unwrap().line(), Some(2));
    assert!(
        read(CLEAN.as_bytes(), &Limits::default())
            .unwrap()
            .warning()
            .is_none()
    );
}

#[test]
fn what_is_not_text_is_refused_by_name() {
    let limits = Limits::default();
    assert!(refusal(b"PK\x03\x04\x14\0", &limits).contains("workbook"));
    assert!(refusal(b"BZh91AY&SYxx", &limits).contains("bzip2"));
    assert!(refusal(b"\x7fELF\x02\x01\x01\0\0\0", &limits).contains("not a text file"));
    let packed = gzip(CLEAN.as_bytes());
    assert!(refusal(&packed[..packed.len() - 5], &limits).contains("cut short"));
}

#[test]
fn each_limit_is_exact_and_names_its_flag() {
    let text = b"123456789\n".repeat(100);
    type Setter = fn(&mut Limits, u64);
    let cases: [(Setter, u64, &str); 4] = [
        (
            |limits, size| limits.max_file_size = size,
            1000,
            "--max-file-size",
        ),
        (
            |limits, size| limits.max_memory = size,
            1000,
            "--max-memory",
        ),
        (
            |limits, size| limits.max_unpacked = size,
            1000,
            "--max-unpacked",
        ),
        (
            |limits, size| limits.max_line_length = size,
            9,
            "--max-line-length",
        ),
    ];
    for (set, size, flag) in cases {
        let mut limits = Limits::default();
        set(&mut limits, size);
        assert!(read(&gzip(&text), &limits).is_ok(), "{flag}");
        set(&mut limits, size - 1);
        assert!(refusal(&gzip(&text), &limits).contains(flag), "{flag}");
    }
}

#[test]
fn reading_goes_on_after_a_line_that_is_too_long() {
    let mut limits = Limits::default();
    limits.max_line_length = 4;
    let mut lines = Lines::from_reader("in.txt", &b"a\r\nfar too long\r\nb\r\n"[..], &limits);
    assert_eq!(lines.next_line().unwrap().unwrap().text, "a");
    assert_eq!(lines.next_line().unwrap_err().line(), Some(2));
    assert!(lines.can_go_on());
    let line = lines.next_line().unwrap().unwrap();
    assert_eq!((line.number, line.text), (3, "b"));
}

#[test]
fn xml_on_one_line_may_be_longer_than_a_line() {
    let mut limits = Limits::default();
    limits.max_line_length = 100;
    let xml = format!(
        "<?xml version=\"1.0\"?><log>{}</log>",
        "<event/>".repeat(100)
    );
    assert_eq!(
        read(xml.as_bytes(), &limits)
            .unwrap()
            .text()
            .replace('\n', ""),
        xml
    );
}

#[test]
fn a_message_is_short_and_harmless_whatever_the_line() {
    let line = format!("{}\x1b[2Jhere{}", "é".repeat(9_000), "x".repeat(9_000));
    let source = Source::from_text("in.txt", format!("first\n{line}"));
    let message = source
        .diagnostic_at(source.text().find("here").unwrap(), "wrong")
        .to_string();
    assert!(
        message.starts_with("in.txt:2: wrong") && !message.contains('\x1b') && message.len() < 400
    );
    let column = |line: &str, mark: &str| line[..line.find(mark).unwrap()].chars().count();
    let shown: Vec<&str> = message.lines().collect();
    assert_eq!(column(shown[1], "here"), column(shown[2], "^"));
}
