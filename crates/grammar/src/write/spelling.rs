//! Words in quotes and weights in digits, so that they read back exactly.

use std::fmt::{self, Write};

use crate::Wide;

/// A terminal as `nltk` has it. NLTK itself knows no escapes, so they are used only at need.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quote = if self.0.contains('\'') && !self.0.contains('"') {
            '"'
        } else {
            '\''
        };
        f.write_char(quote)?;
        for (at, c) in self.0.char_indices() {
            let would_escape =
                || matches!(self.0.as_bytes()[at + 1..], [] | [b'\\' | b'\'' | b'"', ..]);
            if c == quote || c == '\\' && would_escape() {
                f.write_char('\\')?;
            }
            f.write_char(c)?;
        }
        f.write_char(quote)
    }
}

/// A weight in the fewest digits, with a point or an exponent.
pub(super) struct Number(pub(super) Wide);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.to_f64() {
            value if value.is_normal() || self.0.is_zero() => write!(f, "{value:?}"),
            _ => write!(f, "{}", self.0),
        }
    }
}

/// A weight without an exponent, which NLTK cannot read.
pub(super) struct Decimal(pub(super) Wide);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Beyond which the exponent stays, rather than fill the file with zeros.
        const MOST_ZEROS: usize = 5_000;
        let value = self.0.to_f64();
        if value.is_normal() || self.0.is_zero() {
            return write!(f, "{value}{}", if value.fract() == 0.0 { ".0" } else { "" });
        }
        let text = self.0.to_string();
        match text
            .split_once("e-")
            .map(|(digits, exponent)| (digits, exponent.parse::<usize>()))
        {
            Some((digits, Ok(exponent @ 1..MOST_ZEROS))) => {
                write!(
                    f,
                    "0.{}{}",
                    "0".repeat(exponent - 1),
                    digits.replace('.', "")
                )
            }
            _ => f.write_str(&text),
        }
    }
}
