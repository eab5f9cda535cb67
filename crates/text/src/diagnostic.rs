//! Errors and warnings about input: the file, the line with its place marked, the cause, the way on.
//!
//! What a diagnostic prints is safe for a terminal and short, whatever the input held.

use std::borrow::Cow;
use std::fmt;
use std::io;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// How many characters are shown of a long line, before the mark and from it on.
const CONTEXT: usize = 48;

/// An error or a warning about some input.
///
/// ```
/// use prefixprob_text::Diagnostic;
///
/// let error = Diagnostic::new("`0.x` is not a number")
///     .in_file("g.pcfg")
///     .at_line(17)
///     .showing("A -> 'a' [0.x]", 10..13);
/// let shown = "\
/// g.pcfg:17: `0.x` is not a number
///   17 | A -> 'a' [0.x]
///      |           ^^^";
/// assert_eq!(error.to_string(), shown);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Parts {
    message: String,
    file: Option<String>,
    line: Option<usize>,
    /// The line before the mark, in it and after it.
    shown: Option<[String; 3]>,
    help: Option<String>,
    io_kind: Option<io::ErrorKind>,
}

impl Diagnostic {
    /// A diagnostic that says `message`, and nothing yet of where.
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Parts {
            message: message.into(),
            ..Parts::default()
        }))
    }

    /// What failed (`"cannot open the file"`), and the system's reason.
    pub fn from_io(failure: &str, error: &io::Error) -> Diagnostic {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        let mut diagnostic = Diagnostic::new(format!("{failure}: {reason}"));
        diagnostic.0.io_kind = Some(error.kind());
        diagnostic
    }

    /// Names the file.
    #[must_use]
    pub fn in_file(mut self, name: impl AsRef<str>) -> Diagnostic {
        self.0.file = Some(name.as_ref().to_owned());
        self
    }

    /// Names the line, counting from 1.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Diagnostic {
        self.0.line = Some(line);
        self
    }

    /// Shows `line` with the bytes in `place` marked; an empty range marks one character.
    #[must_use]
    pub fn showing(mut self, line: &str, place: Range<usize>) -> Diagnostic {
        let start = floor_boundary(line, place.start);
        let end = floor_boundary(line, place.end).max(start);
        let before = match line[..start].char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("…{}", &line[cut..start]),
            None => line[..start].to_owned(),
        };
        let parts = [
            &before,
            &*shorten(&line[start..end]),
            &*shorten(&line[end..]),
        ];
        self.0.shown = Some(parts.map(|part| escape_controls(&part.replace('\t', " ")).into()));
        self
    }

    /// Adds the way on.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.0.help = Some(help.into());
        self
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file's name.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The way on.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The kind of the system's error, if that was the cause.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io_kind
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file().map(escape_controls), self.line()) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}", escape_controls(self.message()))?;
        if let Some([before, marked, after]) = &self.0.shown {
            let number = self.line().map(|line| line.to_string()).unwrap_or_default();
            let (margin, indent) = (" ".repeat(number.len()), " ".repeat(before.width()));
            let mark = "^".repeat(marked.width().max(1));
            write!(f, "\n  {number} | {before}{marked}{after}")?;
            write!(f, "\n  {margin} | {indent}{mark}")?;
        }
        match self.help() {
            Some(help) => write!(f, "\n  help: {}", escape_controls(help)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Diagnostic {}

/// The last character boundary of `text` that is not after `offset`.
pub(crate) fn floor_boundary(text: &str, offset: usize) -> usize {
    let mut offsets = (0..=offset.min(text.len())).rev();
    offsets.find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

fn shorten(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(CONTEXT) {
        Some((cut, _)) => Cow::Owned(format!("{}…", &text[..cut])),
        None => Cow::Borrowed(text),
    }
}

/// A piece of input as a message names it: in backquotes, and cut if it is long.
///
/// ```
/// assert_eq!(prefixprob_text::excerpt("NP"), "`NP`");
/// ```
pub fn excerpt(text: &str) -> String {
    format!("`{}`", escape_controls(&shorten(text)))
}

/// `text` with whatever a terminal would obey, or would reorder a line for, spelled out.
///
/// ```
/// assert_eq!(prefixprob_text::escape_controls("a\x1b[2J\n"), r"a\u{1b}[2J\n");
/// ```
pub fn escape_controls(text: &str) -> Cow<'_, str> {
    let is_control =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_control) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_control(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}
