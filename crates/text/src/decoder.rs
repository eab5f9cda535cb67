//! Bytes to clean text, some whole lines at a time: the one place where files are decoded.
//!
//! Each line is decoded by itself (as UTF-8, else as Windows-1252), so the text does not depend
//! on how a pipe happens to cut it. Runs of ASCII are only copied.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use encoding_rs::{Encoding, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use memchr::{memchr, memchr_iter, memchr2, memmem, memrchr2};

use crate::encoding::{
    Bytes, Counted, GZIP, UTF8_MARK, Units, not_text, read_head, read_some, unread,
};
use crate::{Diagnostic, Limits, clean, format_size};

const BLOCK: usize = 32 << 10;
/// With which DOS and `copy` end a file.
const END_OF_FILE: u8 = 0x1a;

/// Why [`Decoder::append`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Appended,
    /// The next line is past the limit. Another call goes on after it.
    LongLine,
    End,
}

pub(crate) struct Decoder<'a> {
    pub(crate) name: String,
    /// The length of a regular file; `None` for a pipe or a terminal.
    pub(crate) size: Option<u64>,
    /// The first guess at an encoding.
    pub(crate) warning: Option<Diagnostic>,
    pub(crate) limits: Limits,
    pub(crate) is_packed: bool,
    /// How many bytes have been read, after unpacking.
    pub(crate) bytes_read: u64,
    /// How many bytes of the file itself have been read.
    pub(crate) stored_bytes_read: Arc<AtomicU64>,
    input: Bytes<'a>,
    is_sniffed: bool,
    is_xml: bool,
    is_at_end: bool,
    block: Vec<u8>,
    /// The beginning of a line whose end has not been read.
    unfinished: Vec<u8>,
    lines_done: usize,
    is_after_return: bool,
    is_skipping: bool,
    has_nul: bool,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(name: &str, input: Bytes<'a>, size: Option<u64>, limits: &Limits) -> Self {
        let stored_bytes_read = Arc::default();
        Decoder {
            name: name.to_owned(),
            size,
            warning: None,
            limits: limits.clone(),
            is_packed: false,
            bytes_read: 0,
            input: Box::new(Counted(input, Arc::clone(&stored_bytes_read))),
            stored_bytes_read,
            is_sniffed: false,
            is_xml: false,
            is_at_end: false,
            block: vec![0; BLOCK],
            unfinished: Vec::new(),
            lines_done: 0,
            is_after_return: false,
            is_skipping: false,
            has_nul: false,
        }
    }

    pub(crate) fn open(path: &Path, limits: &Limits) -> Result<Self, Diagnostic> {
        if path == Path::new("-") {
            return Ok(Decoder::new(
                "standard input",
                Box::new(io::stdin()),
                None,
                limits,
            ));
        }
        let name = path.to_string_lossy();
        let failed = |error| Diagnostic::from_io("cannot open the file", &error).in_file(&name);
        let file = File::open(path).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        if metadata.is_dir() {
            return Err(Diagnostic::new("this is a folder, not a file").in_file(&name));
        }
        let size = metadata.is_file().then_some(metadata.len());
        Ok(Decoder::new(&name, Box::new(file), size, limits))
    }

    pub(crate) fn diagnostic(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).in_file(&self.name)
    }

    pub(crate) fn long_line(&self, line: usize) -> Diagnostic {
        let limit = format_size(self.limits.max_line_length);
        self.diagnostic(format!("the line is longer than {limit}"))
            .at_line(line)
            .with_help("--max-line-length moves the limit")
    }

    /// The number of the line that is being read.
    pub(crate) fn line(&self) -> usize {
        self.lines_done + 1
    }

    pub(crate) fn out_of_memory(&self) -> Diagnostic {
        self.diagnostic("there is not enough memory to hold the file's text")
            .with_help("the system has refused more, before --max-memory was reached")
    }

    fn failed(&self, error: &io::Error) -> Diagnostic {
        let is_damaged = matches!(
            error.kind(),
            ErrorKind::UnexpectedEof | ErrorKind::InvalidInput
        );
        let doing = if self.is_packed && is_damaged {
            "the gzip file is damaged or cut short"
        } else {
            "cannot read the file"
        };
        Diagnostic::from_io(doing, error).in_file(&self.name)
    }

    /// Puts what unpacks and transcodes the input in front of it.
    fn sniff(&mut self) -> Result<(), Diagnostic> {
        let mut input = std::mem::replace(&mut self.input, Box::new(io::empty()));
        let mut head = read_head(&mut input).map_err(|error| self.failed(&error))?;
        if head.starts_with(GZIP) {
            self.is_packed = true;
            input = Box::new(MultiGzDecoder::new(unread(head, input)));
            head = read_head(&mut input).map_err(|error| self.failed(&error))?;
        }
        if let Some((what, help)) = not_text(&head) {
            return Err(self
                .diagnostic(format!("this is not a text file: it is {what}"))
                .with_help(help));
        }
        self.is_xml = head
            .strip_prefix(UTF8_MARK)
            .unwrap_or(&head)
            .starts_with(b"<?xm");
        self.input = match Units::detect(&head) {
            // A terminal that has said that its input is over would be asked again.
            _ if head.is_empty() => return Ok(()),
            _ if head.starts_with(UTF8_MARK) => unread(head.split_off(UTF8_MARK.len()), input),
            Some(units) => units.into_utf8(unread(head, input)),
            None => unread(head, input),
        };
        Ok(())
    }

    /// Reads once, and returns how much of `block` is text to decode.
    fn read_block(&mut self, block: &mut [u8]) -> Result<usize, Diagnostic> {
        if self.has_nul {
            let message = "this is not a text file: it holds a zero byte";
            return Err(self.diagnostic(message).at_line(self.line()));
        }
        let count = read_some(&mut self.input, block).map_err(|error| self.failed(&error))?;
        self.is_at_end = count == 0;
        self.bytes_read += count as u64;
        if self.is_packed && self.bytes_read > self.limits.max_unpacked {
            let limit = format_size(self.limits.max_unpacked);
            let message = format!("the file unpacks to more than {limit}");
            return Err(self
                .diagnostic(message)
                .with_help("--max-unpacked moves the limit"));
        }
        let end = memchr(0, &block[..count]).unwrap_or(count);
        self.has_nul = end < count;
        Ok(end)
    }

    /// Appends at least one line to `text`, and waits for no more than that one.
    pub(crate) fn append(&mut self, text: &mut String) -> Result<Progress, Diagnostic> {
        if !std::mem::replace(&mut self.is_sniffed, true) {
            self.sniff()?;
        }
        let mut block = std::mem::take(&mut self.block);
        let progress = self.append_through(&mut block, text);
        self.block = block;
        progress
    }

    fn append_through(
        &mut self,
        block: &mut [u8],
        text: &mut String,
    ) -> Result<Progress, Diagnostic> {
        let length_before = text.len();
        while text.len() == length_before {
            if self.is_at_end {
                return self.finish(text);
            }
            let Some(room) = self
                .limits
                .max_line_length
                .checked_sub(self.unfinished.len() as u64)
            else {
                if self.is_xml && self.break_between_tags(text)? {
                    continue;
                }
                self.unfinished = Vec::new();
                self.is_skipping = true;
                return Ok(Progress::LongLine);
            };
            // Reading one byte past the room at most, no line can both pass the limit and end.
            let length = room.min(BLOCK as u64 - 1) as usize + 1;
            let length = self.read_block(&mut block[..length])?;
            self.take(&block[..length], text)?;
        }
        Ok(Progress::Appended)
    }

    /// Decodes the lines that `bytes` finish, and keeps the rest.
    fn take(&mut self, mut bytes: &[u8], text: &mut String) -> Result<(), Diagnostic> {
        if self.is_skipping {
            let Some(end) = memchr2(b'\n', b'\r', bytes) else {
                return Ok(());
            };
            self.is_skipping = false;
            self.lines_done += 1;
            self.is_after_return = bytes[end] == b'\r';
            bytes = &bytes[end + 1..];
        }
        if !self.unfinished.is_empty()
            && let Some(end) = memchr2(b'\n', b'\r', bytes)
        {
            let mut line = std::mem::take(&mut self.unfinished);
            line.try_reserve_exact(end + 1)
                .map_err(|_| self.out_of_memory())?;
            line.extend_from_slice(&bytes[..=end]);
            self.decode(&line, text)?;
            bytes = &bytes[end + 1..];
        }
        let whole = memrchr2(b'\n', b'\r', bytes).map_or(0, |end| end + 1);
        self.decode(&bytes[..whole], text)?;
        self.unfinished
            .try_reserve(bytes.len() - whole)
            .map_err(|_| self.out_of_memory())?;
        self.unfinished.extend_from_slice(&bytes[whole..]);
        Ok(())
    }

    /// Programs write whole XML files on one line, and a line end between tags changes nothing.
    fn break_between_tags(&mut self, text: &mut String) -> Result<bool, Diagnostic> {
        let Some(end) = memmem::rfind(&self.unfinished, b"><") else {
            return Ok(false);
        };
        let rest = self.unfinished.split_off(end + 1);
        let mut line = std::mem::replace(&mut self.unfinished, rest);
        line.push(b'\n');
        self.decode(&line, text).map(|()| true)
    }

    fn finish(&mut self, text: &mut String) -> Result<Progress, Diagnostic> {
        let mut line = std::mem::take(&mut self.unfinished);
        line.pop_if(|byte| *byte == END_OF_FILE);
        if line.is_empty() {
            return Ok(Progress::End);
        }
        line.push(b'\n');
        self.decode(&line, text)?;
        Ok(Progress::Appended)
    }

    /// Appends `lines`, which are whole, to `text`.
    fn decode(&mut self, mut lines: &[u8], text: &mut String) -> Result<(), Diagnostic> {
        while !lines.is_empty() {
            let ascii = Encoding::ascii_valid_up_to(lines);
            let start = memrchr2(b'\n', b'\r', &lines[..ascii]).map_or(0, |end| end + 1);
            let end = memchr2(b'\n', b'\r', &lines[ascii..]).map_or(start, |end| ascii + end + 1);
            self.decode_alike(&lines[..start], text)?;
            self.decode_alike(&lines[start..end], text)?;
            lines = &lines[end..];
        }
        Ok(())
    }

    /// Appends whole lines that are all in one encoding.
    fn decode_alike(&mut self, lines: &[u8], text: &mut String) -> Result<(), Diagnostic> {
        if let Ok(lines) = str::from_utf8(lines) {
            return self.push(&clean(lines), text);
        }
        let (guess, _) = WINDOWS_1252.decode_without_bom_handling(lines);
        if self.warning.is_none() {
            let place = Encoding::ascii_valid_up_to(lines);
            let warning = self
                .diagnostic("the file is not UTF-8, and is read as Windows-1252 (Latin-1)")
                .at_line(self.line())
                .showing(guess.trim_end(), place..place)
                .with_help("if the line looks wrong, save the file as UTF-8");
            self.warning = Some(warning);
        }
        self.push(&clean(&guess), text)
    }

    /// Appends clean lines, with `\n` for each line end.
    fn push(&mut self, mut lines: &str, text: &mut String) -> Result<(), Diagnostic> {
        if lines.is_empty() {
            return Ok(());
        }
        if std::mem::replace(&mut self.is_after_return, lines.ends_with('\r')) {
            lines = lines.strip_prefix('\n').unwrap_or(lines);
        }
        text.try_reserve(lines.len())
            .map_err(|_| self.out_of_memory())?;
        let start = text.len();
        while let Some(end) = memchr(b'\r', lines.as_bytes()) {
            text.push_str(&lines[..end]);
            text.push('\n');
            lines = &lines[end + 1..];
            lines = lines.strip_prefix('\n').unwrap_or(lines);
        }
        text.push_str(lines);
        self.lines_done += memchr_iter(b'\n', &text.as_bytes()[start..]).count();
        Ok(())
    }
}
