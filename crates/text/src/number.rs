//! Numbers as programs, people and spreadsheets write them.

use prefixprob_solver::Wide;
use unicode_normalization::UnicodeNormalization;

/// Why text is not the number that was expected. It reads on from the text: "`x` is not a number".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is something else, `nan` included.
    #[error("is not a number")]
    NotANumber,
    /// It is below zero.
    #[error("is negative")]
    Negative,
    /// It is beyond the largest `f64`, or a fraction over zero.
    #[error("is infinite or too large")]
    TooLarge,
    /// Its exponent is below minus a billion.
    #[error("is too small")]
    TooSmall,
    /// It is a count such as `1,234`.
    #[error("is ambiguous: its comma may be a decimal point or may mark thousands")]
    Ambiguous,
}

/// A weight or a probability: `0.25`, `.25`, `2.5E-1`, `1/4`, `¼`, `0,25`, `25%`, and also `1e-400`.
///
/// ```
/// use prefixprob_text::{NumberError, parse_weight};
///
/// assert_eq!(parse_weight("3/4")?.to_f64(), 0.75);
/// assert!((parse_weight("1e-400")?.ln() + 400.0 * 10f64.ln()).abs() < 1e-9);
/// assert_eq!(parse_weight("-0.5"), Err(NumberError::Negative));
/// # Ok::<(), NumberError>(())
/// ```
#[inline]
pub fn parse_weight(text: &str) -> Result<Wide, NumberError> {
    match text.parse::<f64>() {
        Ok(value) if value.is_normal() && value > 0.0 => Ok(Wide::new(value)),
        _ => match signed(text)? {
            (true, magnitude) if !magnitude.is_zero() => Err(NumberError::Negative),
            (_, magnitude) => Ok(magnitude),
        },
    }
}

/// As [`parse_weight`], where values above a thousand are to be expected: `1,234` is refused.
pub fn parse_count(text: &str) -> Result<Wide, NumberError> {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if let Some((whole, rest)) = text.trim().split_once(',')
        && matches!((whole.len(), rest.len()), (1..=3, 3))
        && is_digits(whole)
        && is_digits(rest)
        && !whole.starts_with('0')
    {
        return Err(NumberError::Ambiguous);
    }
    parse_weight(text)
}

/// A finite number of either sign, in any spelling that [`parse_weight`] takes.
///
/// ```
/// assert_eq!(prefixprob_text::parse_number("-1.234,5"), Ok(-1234.5));
/// ```
#[inline]
pub fn parse_number(text: &str) -> Result<f64, NumberError> {
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => signed(text).map(|(is_negative, magnitude)| {
            magnitude.to_f64() * if is_negative { -1.0 } else { 1.0 }
        }),
    }
}

/// Whether the number has a minus sign, and its magnitude.
fn signed(text: &str) -> Result<(bool, Wide), NumberError> {
    let text = match text.trim().parse() {
        // What a word processor makes of `1/2`. Only alone: `1½` would become 11/2.
        Ok(fraction @ ('¼'..='¾' | '⅐'..='⅞')) => fraction.nfkd().collect(),
        _ => text.trim().replace(['−', '–'], "-"),
    };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let (numerator, denominator) = match unsigned.strip_suffix('%') {
        Some(percent) => (percent, "100"),
        None => unsigned.split_once(['/', '⁄']).unwrap_or((unsigned, "1")),
    };
    let (numerator, denominator) = (decimal(numerator)?, decimal(denominator)?);
    if denominator.is_zero() || (numerator / denominator).to_f64().is_infinite() {
        return Err(NumberError::TooLarge);
    }
    Ok((text.starts_with('-'), numerator / denominator))
}

fn decimal(text: &str) -> Result<Wide, NumberError> {
    let text = with_point(text.trim()).ok_or(NumberError::NotANumber)?;
    match text.parse::<f64>() {
        Ok(value) if value.is_nan() || text.starts_with(['-', '+']) => Err(NumberError::NotANumber),
        Ok(value) if value.is_infinite() => Err(NumberError::TooLarge),
        Ok(value) if value.is_normal() => Ok(Wide::new(value)),
        Ok(_) => {
            // Far from where a long product of such weights would run out of exponent.
            let is_safe =
                |tiny: &Wide| tiny.is_zero() || tiny.ln() > -1e9 * std::f64::consts::LN_10;
            text.parse()
                .ok()
                .filter(is_safe)
                .ok_or(NumberError::TooSmall)
        }
        Err(_) => Err(NumberError::NotANumber),
    }
}

/// `text` with a decimal point for its decimal comma, and without marks between its thousands.
///
/// A single point or comma is the decimal mark; of both kinds, the last one is.
fn with_point(text: &str) -> Option<String> {
    let last = text
        .rfind(['.', ','])
        .filter(|&at| !text[..at].contains(&text[at..=at]));
    let (whole, fraction) = last.map_or((text, ""), |at| (&text[..at], &text[at + 1..]));
    let mut groups = whole.split(['.', ',', ' ', '\'', '’']);
    let mut digits = groups.next()?.to_owned();
    let may_be_grouped = (1..=3).contains(&digits.len()) && !digits.starts_with('0');
    for group in groups {
        if !may_be_grouped || group.len() != 3 {
            return None;
        }
        digits.push_str(group);
    }
    Some(if last.is_some() {
        format!("{digits}.{fraction}")
    } else {
        digits
    })
}
