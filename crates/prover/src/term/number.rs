//! Prolog's two kinds of number.

use std::cmp::Ordering;
use std::fmt;

/// A float is always finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Float(f64),
}

impl Number {
    pub fn to_f64(self) -> f64 {
        match self {
            Number::Integer(value) => value as f64,
            Number::Float(value) => value,
        }
    }

    /// The order by value, in which 1 and 1.0 are equal.
    #[inline]
    pub fn compare(self, other: Number) -> Ordering {
        match (self, other) {
            (Number::Integer(left), Number::Integer(right)) => left.cmp(&right),
            // Adding zero turns -0.0 into 0.0.
            _ => (self.to_f64() + 0.0).total_cmp(&(other.to_f64() + 0.0)),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Integer(value) => write!(out, "{value}"),
            Number::Float(value) => {
                // Standard Prolog wants a point before the exponent.
                let text = format!("{value:?}");
                if text.contains('.') {
                    out.write_str(&text)
                } else {
                    out.write_str(&text.replace('e', ".0e"))
                }
            }
        }
    }
}
