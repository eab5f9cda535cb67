//! A file's whole text, which can say where in it an offset lies.

use std::ops::Range;
use std::path::Path;

use memchr::{memchr, memchr_iter, memrchr};

use crate::decoder::{Decoder, Progress};
use crate::diagnostic::floor_boundary;
use crate::{Diagnostic, Limits, clean, format_size};

/// The decoded text of a file, with its name. Every line of it ends in `\n`.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    warning: Option<Diagnostic>,
    limits: Limits,
}

impl Source {
    /// Reads and decodes the file at `path`; `-` is standard input.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Source, Diagnostic> {
        Source::decode(Decoder::open(path.as_ref(), limits)?)
    }

    /// Decodes the bytes of a file called `name`.
    pub fn from_bytes(name: &str, bytes: &[u8], limits: &Limits) -> Result<Source, Diagnostic> {
        Source::decode(Decoder::new(
            name,
            Box::new(bytes),
            Some(bytes.len() as u64),
            limits,
        ))
    }

    /// Text that is at hand, cleaned as a file's would be. Messages call it `name`.
    pub fn from_text(name: impl Into<String>, text: impl AsRef<str>) -> Source {
        let mut text = clean(text.as_ref())
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        Source {
            name: name.into(),
            text,
            warning: None,
            limits: Limits::default(),
        }
    }

    fn decode(mut decoder: Decoder<'_>) -> Result<Source, Diagnostic> {
        let size = decoder.size.unwrap_or(0);
        check_size(&decoder, size)?;
        let mut text = String::new();
        text.try_reserve_exact(size as usize + 1)
            .map_err(|_| decoder.out_of_memory())?;
        loop {
            match decoder.append(&mut text)? {
                Progress::Appended => check_size(&decoder, decoder.bytes_read)?,
                Progress::LongLine => return Err(decoder.long_line(decoder.line())),
                Progress::End => break,
            }
        }
        Ok(Source {
            name: decoder.name,
            text,
            warning: decoder.warning,
            limits: decoder.limits,
        })
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The limits that it was read with.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// What the user should hear about the decoding: that an encoding was guessed.
    pub fn warning(&self) -> Option<&Diagnostic> {
        self.warning.as_ref()
    }

    /// The line that the byte at `offset` is on, counting from 1. It counts the lines before it.
    pub fn line_at(&self, offset: usize) -> usize {
        memchr_iter(b'\n', &self.text.as_bytes()[..offset.min(self.text.len())]).count() + 1
    }

    /// A diagnostic about the file as a whole.
    pub fn diagnostic(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).in_file(&self.name)
    }

    /// A diagnostic that shows the line of the byte at `offset`, and marks it.
    pub fn diagnostic_at(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        self.diagnostic_in(offset..offset, message)
    }

    /// A diagnostic that shows the line on which `place` begins, and marks it.
    pub fn diagnostic_in(&self, place: Range<usize>, message: impl Into<String>) -> Diagnostic {
        // The end of the file is shown as the end of its last line.
        let at = floor_boundary(
            &self.text,
            place.start.min(self.text.len().saturating_sub(1)),
        );
        let bytes = self.text.as_bytes();
        let start = memrchr(b'\n', &bytes[..at]).map_or(0, |end| end + 1);
        let end = memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |end| at + end);
        self.diagnostic(message).at_line(self.line_at(at)).showing(
            &self.text[start..end],
            at - start..place.end.saturating_sub(start),
        )
    }

    /// A diagnostic that marks `part`, which is a slice of [`Source::text`].
    pub fn diagnostic_on(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        match offset_in(&self.text, part) {
            Some(start) => self.diagnostic_in(start..start + part.len(), message),
            None => self.diagnostic(message),
        }
    }
}

/// Where in `text` its slice `part` begins; `None` if it is a slice of something else.
pub(crate) fn offset_in(text: &str, part: &str) -> Option<usize> {
    let offset = part.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
    (offset + part.len() <= text.len()).then_some(offset)
}

fn check_size(decoder: &Decoder<'_>, size: u64) -> Result<(), Diagnostic> {
    let limits = &decoder.limits;
    let verb = if decoder.is_packed {
        "unpacks to more"
    } else {
        "is larger"
    };
    for (limit, flag) in [
        (limits.max_file_size, "--max-file-size"),
        (limits.max_memory, "--max-memory"),
    ] {
        if size > limit {
            let message = format!("the file {verb} than {}", format_size(limit));
            return Err(decoder
                .diagnostic(message)
                .with_help(format!("{flag} moves the limit")));
        }
    }
    Ok(())
}
