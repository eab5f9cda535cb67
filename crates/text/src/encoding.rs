//! What the first bytes of a file say about it, and UTF-16 and UTF-32 as a stream of UTF-8.
//!
//! Nothing here reads ahead of need, so a pipe is answered as soon as it has sent a line.

use std::io::{self, BufRead, Cursor, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;

pub(crate) const GZIP: &[u8] = b"\x1f\x8b";

/// Byte-order marks, longest first: UTF-32's little-endian mark begins with UTF-16's.
const MARKS: [(&[u8], Units); 4] = [
    (b"\xff\xfe\0\0", Units::new(4, false)),
    (b"\0\0\xfe\xff", Units::new(4, true)),
    (b"\xff\xfe", Units::new(2, false)),
    (b"\xfe\xff", Units::new(2, true)),
];

pub(crate) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// Files that people mistake for text: how each begins, what it is and what to do.
const NOT_TEXT: [(&[u8], &str, &str); 7] = [
    (
        b"PK\x03\x04",
        "a zip archive, a workbook or a document",
        "unpack it, or save it as CSV or plain text",
    ),
    (
        b"\xd0\xcf\x11\xe0\xa1\xb1",
        "an Office document",
        "save it as CSV or plain text",
    ),
    (b"{\\rtf", "a rich-text document", "save it as plain text"),
    (
        b"%PDF-",
        "a PDF document",
        "copy its text into a plain text file",
    ),
    (
        b"BZh91AY&SY",
        "packed with bzip2",
        "unpack it, or pack it with gzip",
    ),
    (
        b"\xfd7zXZ",
        "packed with xz",
        "unpack it, or pack it with gzip",
    ),
    (
        b"\x28\xb5\x2f\xfd",
        "packed with zstd",
        "unpack it, or pack it with gzip",
    ),
];

/// What a file that begins with `head` is, and what to do, if it is a known kind that is not text.
pub(crate) fn not_text(head: &[u8]) -> Option<(&'static str, &'static str)> {
    let known = NOT_TEXT.iter().find(|(magic, ..)| head.starts_with(magic));
    known.map(|&(_, what, help)| (what, help))
}

/// One `read`, tried again if a signal interrupts it.
pub(crate) fn read_some(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// The first bytes of `input`: what has arrived, and enough to tell any mark that they begin.
pub(crate) fn read_head(input: &mut Bytes<'_>) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    let mut buffer = [0; 512];
    loop {
        let count = read_some(input, &mut buffer)?;
        head.extend_from_slice(&buffer[..count]);
        let ends_line = head.ends_with(b"\n") || head.ends_with(b"\r");
        if count == 0 || head.len() >= 4 || ends_line {
            return Ok(head);
        }
    }
}

/// `input` with `head` put back in front of it.
pub(crate) fn unread<'a>(head: Vec<u8>, input: Bytes<'a>) -> Bytes<'a> {
    Box::new(Cursor::new(head).chain(input))
}

/// A reader, and a count of its bytes that can be seen from outside what unpacks them.
pub(crate) struct Counted<'a>(pub(crate) Bytes<'a>, pub(crate) Arc<AtomicU64>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// The code units of UTF-16 or UTF-32.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    width: usize,
    big_endian: bool,
}

impl Units {
    const fn new(width: usize, big_endian: bool) -> Units {
        Units { width, big_endian }
    }

    /// The units of a file that begins with `head`, unless they are bytes.
    pub(crate) fn detect(head: &[u8]) -> Option<Units> {
        if let Some(&(_, units)) = MARKS.iter().find(|(mark, _)| head.starts_with(mark)) {
            return Some(units);
        }
        // Without a mark: text holds spaces and line ends, whose high bytes are zero, and
        // holds no control characters, of which any binary file is full.
        let count_ascii = |units: Units| {
            let codes = head.chunks_exact(units.width).map(|unit| units.code(unit));
            let is_text = |code| matches!(code, 9..=13 | 0x20..=0x10ffff);
            let ascii = codes.clone().filter(|&code| code < 0x80).count();
            if codes.clone().all(is_text) { ascii } else { 0 }
        };
        let candidates = MARKS.iter().map(|&(_, units)| (count_ascii(units), units));
        let (ascii, units) = candidates.max_by_key(|&(ascii, _)| ascii)?;
        (ascii * units.width * 16 > head.len() && ascii >= 2).then_some(units)
    }

    fn code(self, unit: &[u8]) -> u32 {
        let shift = |code, &byte| code << 8 | u32::from(byte);
        if self.big_endian {
            unit.iter().fold(0, shift)
        } else {
            unit.iter().rev().fold(0, shift)
        }
    }

    fn broken(self) -> io::Error {
        let message = format!("its UTF-{} text is broken or cut short", self.width * 8);
        io::Error::new(ErrorKind::InvalidData, message)
    }

    /// The character that `bytes` begin with and its length, or `None` if more must be read.
    fn next_char(self, bytes: &[u8]) -> io::Result<Option<(char, usize)>> {
        let mut codes = bytes.chunks_exact(self.width).map(|unit| self.code(unit));
        let (code, length) = match (codes.next(), self.width) {
            (None, _) => return Ok(None),
            (Some(high @ 0xd800..0xdc00), 2) => match codes.next() {
                None => return Ok(None),
                Some(low @ 0xdc00..0xe000) => (0x10000 + ((high & 0x3ff) << 10 | low & 0x3ff), 4),
                Some(_) => return Err(self.broken()),
            },
            (Some(code), width) => (code, width),
        };
        let c = char::from_u32(code).ok_or_else(|| self.broken())?;
        Ok(Some((c, length)))
    }

    /// `input`, which is in these units, as UTF-8.
    pub(crate) fn into_utf8(self, input: Bytes<'_>) -> Bytes<'_> {
        Box::new(Transcoder {
            units: self,
            input,
            undecoded: Vec::new(),
            decoded: Cursor::default(),
        })
    }
}

struct Transcoder<'a> {
    units: Units,
    input: Bytes<'a>,
    undecoded: Vec<u8>,
    decoded: Cursor<String>,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            let count = self.input.read(buffer)?;
            if count == 0 && self.undecoded.is_empty() {
                return Ok(0);
            } else if count == 0 {
                return Err(self.units.broken());
            }
            self.undecoded.extend_from_slice(&buffer[..count]);
            let (mut text, mut used) = (String::new(), 0);
            while let Some((c, length)) = self.units.next_char(&self.undecoded[used..])? {
                text.push(c);
                used += length;
            }
            self.undecoded.drain(..used);
            self.decoded = Cursor::new(text);
        }
        self.decoded.read(buffer)
    }
}
