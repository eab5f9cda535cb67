//! Text files as people save them: decoding, tables, limits and messages.
//!
//! Every reader in the project gets its text from here, whole ([`Source`]), a line at a time
//! ([`Lines`]) or a row at a time ([`Table`]). Whatever the file held, the text is UTF-8 with
//! composed accents and plain spaces, and each of its lines ends in `\n`.
//!
//! ```
//! use prefixprob_text::{Limits, Source};
//!
//! let source = Source::from_bytes("menu.txt", b"caf\xe9\r\nth\xe9", &Limits::default())?;
//! assert_eq!(source.text(), "café\nthé\n");
//! # Ok::<(), prefixprob_text::Diagnostic>(())
//! ```

mod clean;
mod decoder;
mod diagnostic;
mod encoding;
mod header;
mod limits;
mod lines;
mod number;
mod output;
mod source;
mod spelling;
mod table;

pub use clean::{clean, straighten_quotes, words};
pub use diagnostic::{Diagnostic, escape_controls, excerpt};
pub use header::Header;
pub use limits::{Limits, SizeError, format_size, parse_size};
pub use lines::{Line, Lines};
pub use number::{NumberError, parse_count, parse_number, parse_weight};
pub use output::OutputFile;
pub use source::Source;
pub use spelling::nearest;
pub use table::{Row, Table};
