//! [`Wide`] to decimal text and back.
//!
//! What is printed reads back as the same number. Inside the range of `f64` the standard
//! library does the work; outside it, powers of ten are taken to 106 bits.

use std::f64::consts::LN_10;
use std::fmt;
use std::str::FromStr;

use super::{DOWN, UP, Wide};
use crate::double::Double;

const MAX_EXPONENT: u64 = 1_000_000_000_000_000;
/// As many digits as a `Double` holds exactly.
const KEPT_DIGITS: usize = 31;

/// The text is not a finite, non-negative decimal number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a finite, non-negative number")]
#[non_exhaustive]
pub struct ParseWideError;

/// `value · 2^(512 · block)`.
#[derive(Clone, Copy)]
struct Scaled {
    value: Double,
    block: i64,
}

impl Scaled {
    fn times(self, other: Scaled) -> Scaled {
        let value = self.value * other.value;
        let shift = Wide::new(value.high).block;
        let scale = match shift {
            0 => 1.0,
            1.. => DOWN,
            _ => UP,
        };
        Scaled {
            value: value * Double::from(scale),
            block: self.block + other.block + shift,
        }
    }

    fn times_power_of_ten(mut self, exponent: i64) -> Scaled {
        let tenth = Double {
            high: 0.1,
            low: 0.1f64.mul_add(-10.0, 1.0) / 10.0,
        };
        let value = if exponent < 0 { tenth } else { 10.0.into() };
        let mut square = Scaled { value, block: 0 };
        let mut rest = exponent.unsigned_abs();
        while rest > 0 {
            if rest & 1 == 1 {
                self = self.times(square);
            }
            square = square.times(square);
            rest >>= 1;
        }
        self
    }
}

/// The number nearest to `digits · 10^exponent`.
fn from_digits(digits: u128, exponent: i64) -> Wide {
    let high = digits as f64;
    let low = (digits as i128 - high as i128) as f64;
    let value = Double { high, low };
    let scaled = Scaled { value, block: 0 }.times_power_of_ten(exponent);
    Wide::normal(scaled.value.high, scaled.block)
}

/// `number` rounded to `count` digits, and the power of ten that they are multiplied by.
fn to_digits(number: Wide, count: u32) -> (u128, i64) {
    let (value, block) = (number.mantissa.into(), number.block);
    // One too low on purpose: the logarithm may be rounded up to a whole number.
    let mut exponent = (number.ln() / LN_10).floor() as i64 - i64::from(count);
    loop {
        let Double { high, low } = Scaled { value, block }.times_power_of_ten(-exponent).value;
        let digits = (high.trunc() as i128 + (high.fract() + low).round() as i128) as u128;
        if digits < 10u128.pow(count) {
            return (digits, exponent);
        }
        exponent += 1;
    }
}

impl Wide {
    fn as_normal_f64(self) -> Option<f64> {
        let value = self.to_f64();
        (self.is_zero() || value.is_finite() && value > f64::MIN_POSITIVE).then_some(value)
    }

    fn scientific(self, precision: Option<usize>) -> String {
        let (digits, exponent) = match precision {
            Some(precision) => to_digits(self, precision.min(24) as u32 + 1),
            None => [15, 16]
                .into_iter()
                .map(|count| to_digits(self, count))
                .find(|&(digits, exponent)| from_digits(digits, exponent) == self)
                .unwrap_or_else(|| to_digits(self, 17)),
        };
        let digits = digits.to_string();
        let exponent = exponent + digits.len() as i64 - 1;
        let (first, mut rest) = digits.split_at(1);
        if precision.is_none() {
            rest = rest.trim_end_matches('0');
        }
        let point = if rest.is_empty() { "" } else { "." };
        format!("{first}{point}{rest}e{exponent}")
    }
}

/// Plain from 0.00001 up to 1e16, and with an exponent elsewhere.
///
/// ```
/// use prefixprob_solver::Wide;
///
/// let tiny: Wide = "2.5e-400".parse()?;
/// assert_eq!(tiny.to_string(), "2.5e-400");
/// assert_eq!(Wide::new(0.25).to_string(), "0.25");
/// # Ok::<(), prefixprob_solver::ParseWideError>(())
/// ```
impl fmt::Display for Wide {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.to_f64();
        if self.is_zero() || (1e-5..1e16).contains(&value) {
            fmt::Display::fmt(&value, formatter)
        } else {
            fmt::LowerExp::fmt(self, formatter)
        }
    }
}

impl fmt::LowerExp for Wide {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_normal_f64() {
            Some(value) => fmt::LowerExp::fmt(&value, formatter),
            None => formatter.pad_integral(true, "", &self.scientific(formatter.precision())),
        }
    }
}

impl FromStr for Wide {
    type Err = ParseWideError;

    fn from_str(text: &str) -> Result<Wide, ParseWideError> {
        let value: f64 = text.parse().map_err(|_| ParseWideError)?;
        if value.is_finite() && value > f64::MIN_POSITIVE {
            return Ok(Wide::new(value));
        }
        let unsigned = text.trim_start_matches(['+', '-']);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        let digits = digits.trim_start_matches('0');
        if digits.is_empty() {
            return Ok(Wide::ZERO);
        }
        let (kept, dropped) = digits.split_at(digits.len().min(KEPT_DIGITS));
        match (kept.parse(), exponent.parse::<i64>()) {
            (Ok(kept), Ok(exponent))
                if value.is_sign_positive() && exponent.unsigned_abs() <= MAX_EXPONENT =>
            {
                let shift = dropped.len() as i64 - fraction.len() as i64;
                Ok(from_digits(kept, exponent + shift))
            }
            _ => Err(ParseWideError),
        }
    }
}
