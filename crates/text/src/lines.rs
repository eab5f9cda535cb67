//! A file a line at a time, in memory that does not grow with its length.

use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::Ordering;

use memchr::{memchr, memchr_iter};

use crate::decoder::{Decoder, Progress};
use crate::source::offset_in;
use crate::{Diagnostic, Limits};

/// One line of a file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Line<'a> {
    /// Its number, counting from 1.
    pub number: usize,
    /// Its text, without the line end.
    pub text: &'a str,
    file: &'a str,
}

impl Line<'_> {
    /// A diagnostic that shows this line, and marks `part` if that is a slice of its text.
    pub fn diagnostic_on(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        let place = offset_in(self.text, part).map_or(0..0, |start| start..start + part.len());
        Diagnostic::new(message)
            .in_file(self.file)
            .at_line(self.number)
            .showing(self.text, place)
    }
}

/// The decoded lines of a file or a pipe. It never waits for more than the line that it gives.
///
/// As a [`Read`], it gives the lines not yet taken, as UTF-8; an error then wraps a [`Diagnostic`].
///
/// ```
/// use prefixprob_text::{Limits, Lines};
///
/// let mut lines = Lines::from_reader("in.txt", &b"a b\r\nc"[..], &Limits::default());
/// assert_eq!(lines.next_line()?.map(|line| line.text), Some("a b"));
/// assert_eq!(lines.next_line()?.map(|line| line.number), Some(2));
/// assert!(lines.next_line()?.is_none());
/// # Ok::<(), prefixprob_text::Diagnostic>(())
/// ```
pub struct Lines {
    decoder: Decoder<'static>,
    text: String,
    /// How much of `text` has been given out.
    taken: usize,
    lines_taken: usize,
    /// What the decoder met after `text`, if not more lines.
    stop: Option<Result<Progress, Diagnostic>>,
}

impl Lines {
    /// Opens the file at `path`; `-` is standard input. Nothing is read yet.
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Lines, Diagnostic> {
        Decoder::open(path.as_ref(), limits).map(Lines::new)
    }

    /// The lines of `input`, which messages call `name`.
    pub fn from_reader(name: &str, input: impl Read + Send + 'static, limits: &Limits) -> Lines {
        Lines::new(Decoder::new(name, Box::new(input), None, limits))
    }

    fn new(decoder: Decoder<'static>) -> Lines {
        Lines {
            decoder,
            text: String::new(),
            taken: 0,
            lines_taken: 0,
            stop: None,
        }
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.decoder.name
    }

    /// The limits that it was opened with.
    pub fn limits(&self) -> &Limits {
        &self.decoder.limits
    }

    /// What the user should hear about the decoding so far: that an encoding was guessed.
    pub fn warning(&self) -> Option<&Diagnostic> {
        self.decoder.warning.as_ref()
    }

    /// The file's length in bytes, unless it is a pipe.
    pub fn size(&self) -> Option<u64> {
        self.decoder.size
    }

    /// About how many bytes the lines given so far took, to set beside [`Lines::size`].
    pub fn position(&self) -> u64 {
        let unpacked = self.decoder.bytes_read;
        let given = unpacked.saturating_sub((self.text.len() - self.taken) as u64);
        let stored = self.decoder.stored_bytes_read.load(Ordering::Relaxed);
        (u128::from(stored) * u128::from(given) / u128::from(unpacked.max(1))) as u64
    }

    /// Whether [`Lines::next_line`] is sure to return without waiting for a pipe.
    pub fn is_ready(&self) -> bool {
        self.taken < self.text.len() || self.stop.is_some() || self.decoder.size.is_some()
    }

    /// Whether the last error was about one line that is too long, so that reading can go on.
    pub fn can_go_on(&self) -> bool {
        !matches!(self.stop, Some(Err(_)))
    }

    pub(crate) fn lines_taken(&self) -> usize {
        self.lines_taken
    }

    fn decode_more(&mut self) {
        match self.decoder.append(&mut self.text) {
            Ok(Progress::Appended) => {}
            stop => self.stop = Some(stop),
        }
    }

    /// Makes sure that a line is at hand, and says if the input is over instead.
    #[inline]
    fn fill(&mut self) -> Result<bool, Diagnostic> {
        while self.taken == self.text.len() {
            self.text.clear();
            self.taken = 0;
            match self.stop.clone().transpose()? {
                None => self.decode_more(),
                Some(Progress::LongLine) => {
                    self.stop = None;
                    self.lines_taken += 1;
                    return Err(self.decoder.long_line(self.lines_taken));
                }
                Some(_) => return Ok(false),
            }
        }
        Ok(true)
    }

    /// The next line, blank or not, or `None` at the end.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, Diagnostic> {
        if !self.fill()? {
            return Ok(None);
        }
        let rest = &self.text[self.taken..];
        let length = memchr(b'\n', rest.as_bytes()).expect("decoded lines are whole");
        self.taken += length + 1;
        self.lines_taken += 1;
        Ok(Some(Line {
            number: self.lines_taken,
            text: &rest[..length],
            file: &self.decoder.name,
        }))
    }

    /// The text ahead, without taking it: `count` lines if there are that many, and whatever
    /// else has already arrived. An error further on is kept for when its line is reached.
    pub fn peek(&mut self, count: usize) -> Result<&str, Diagnostic> {
        let (mut counted, mut lines) = (self.taken, 0);
        loop {
            lines += memchr_iter(b'\n', &self.text.as_bytes()[counted..]).count();
            counted = self.text.len();
            match &self.stop {
                Some(Err(error)) if lines == 0 => return Err(error.clone()),
                None if lines < count => self.decode_more(),
                _ => return Ok(&self.text[self.taken..]),
            }
        }
    }
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill().map_err(io::Error::other)?;
        let count = (&self.text.as_bytes()[self.taken..]).read(buffer)?;
        self.taken += count;
        self.lines_taken += memchr_iter(b'\n', &buffer[..count]).count();
        Ok(count)
    }
}

impl std::fmt::Debug for Lines {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Lines")
            .field("name", &self.name())
            .field("lines_taken", &self.lines_taken)
            .finish_non_exhaustive()
    }
}
