//! How much input is accepted, and sizes as people write them.

const UNITS: [&str; 5] = ["", "K", "M", "G", "T"];

/// The limits on input. Each is named after the flag that moves it.
///
/// ```
/// let mut limits = prefixprob_text::Limits::default();
/// limits.max_words = 100_000;
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes that one job may hold. Default 4G.
    pub max_memory: u64,
    /// The bytes of a file that is held whole, such as a grammar or a program. Default 1G.
    pub max_file_size: u64,
    /// The bytes that a gzip file may unpack to. Default 2G.
    pub max_unpacked: u64,
    /// The bytes of one line, or of one row of a table. Default 64M.
    pub max_line_length: u64,
    /// The words of one line. Default 5,000.
    pub max_words: usize,
    /// How deep brackets, terms and elements may nest. Default 1,000,000.
    pub max_nesting: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            max_memory: 4 << 30,
            max_file_size: 1 << 30,
            max_unpacked: 2 << 30,
            max_line_length: 64 << 20,
            max_words: 5_000,
            max_nesting: 1_000_000,
        }
    }
}

/// Text that is not a size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a size such as 500M or 4G")]
#[non_exhaustive]
pub struct SizeError;

/// The bytes in a size such as `4G`, `1.5 GiB`, `500mb` or `1024`. Units are powers of 1024.
///
/// ```
/// assert_eq!(prefixprob_text::parse_size("1.5k"), Ok(1536));
/// ```
pub fn parse_size(text: &str) -> Result<u64, SizeError> {
    let text = text.trim().to_ascii_uppercase();
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = &text[number.len()..];
    let unit = unit
        .strip_suffix("IB")
        .or(unit.strip_suffix('B'))
        .unwrap_or(unit);
    let power = UNITS
        .iter()
        .position(|&known| known == unit)
        .ok_or(SizeError)?;
    let number: f64 = number.trim().parse().map_err(|_| SizeError)?;
    let bytes = number * (1u64 << (10 * power)) as f64;
    (bytes >= 1.0).then_some(bytes as u64).ok_or(SizeError)
}

/// A number of bytes, to a tenth of its unit, as [`parse_size`] reads it.
///
/// ```
/// assert_eq!(prefixprob_text::format_size(4 << 30), "4G");
/// ```
pub fn format_size(bytes: u64) -> String {
    let power = (bytes.max(1).ilog2() as usize / 10).min(UNITS.len() - 1);
    let number = bytes as f64 / (1u64 << (10 * power)) as f64;
    format!(
        "{}{}",
        (number * 10.0).round() / 10.0,
        if power == 0 { "B" } else { UNITS[power] }
    )
}
