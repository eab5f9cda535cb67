//! One value of a row, and its spelling in each format.
//!
//! All formats but the table print numbers so that they read back exactly.

use std::f64::consts::LN_10;

use prefixprob_solver::Wide;

use super::Format;

/// One value of a row. `Option`s, texts, numbers and `Wide`s convert into it.
#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    /// `null` in JSON, and empty elsewhere.
    Null,
    Flag(bool),
    Integer(u64),
    /// A logarithm or a count of bits. An infinity is `null` in JSON.
    Number(f64),
    /// A probability. Only the table shows one that is too small for an `f64`.
    Prob(Wide),
    Text(&'a str),
    /// An array in JSON, and separated by spaces elsewhere.
    List(&'a [&'a str]),
    /// Anything else: the JSON value, and the text that stands for it in the other formats.
    Nested(&'a serde_json::Value, &'a str),
}

macro_rules! cell_from {
    ($($from:ty => $make:expr,)*) => {$(
        impl<'a> From<$from> for Cell<'a> {
            fn from(value: $from) -> Cell<'a> {
                $make(value)
            }
        }
    )*};
}

cell_from! {
    bool => Cell::Flag,
    u64 => Cell::Integer,
    usize => |count| Cell::Integer(count as u64),
    f64 => Cell::Number,
    Wide => Cell::Prob,
    &'a str => Cell::Text,
    &'a String => |text: &'a String| Cell::Text(text),
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Cell<'a> {
        value.map_or(Cell::Null, Into::into)
    }
}

impl Cell<'_> {
    /// Appends the cell. `terminal` says that a terminal would act on control characters.
    pub(super) fn encode(self, format: Format, terminal: bool, out: &mut Vec<u8>) {
        match (self, format) {
            (_, Format::Json) if terminal => {
                let mut plain = Vec::new();
                self.encode(format, false, &mut plain);
                // JSON's own escapes stop short of U+007F.
                for c in String::from_utf8_lossy(&plain).chars() {
                    match moves_the_cursor(c) {
                        true => out.extend(format!("\\u{:04x}", u32::from(c)).bytes()),
                        false => out.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                    }
                }
            }
            (Cell::Null, Format::Json) => out.extend(b"null"),
            (Cell::Null, _) => {}
            (Cell::Flag(flag), _) => json(&flag, out),
            (Cell::Integer(integer), _) => json(&integer, out),
            (Cell::Number(number), Format::Table) => out.extend(short_number(number).bytes()),
            (Cell::Prob(prob), Format::Table) => out.extend(short_prob(prob).bytes()),
            (Cell::Number(number), _) => exact(number, format, out),
            (Cell::Prob(prob), _) => exact(prob.to_f64(), format, out),
            (Cell::List(items), Format::Json) => json(&items, out),
            (Cell::List(items), _) => text(&items.join(" "), format, terminal, out),
            (Cell::Nested(value, _), Format::Json) => json(value, out),
            (Cell::Text(words) | Cell::Nested(_, words), _) => text(words, format, terminal, out),
        }
    }
}

fn json(value: &impl serde_core::Serialize, out: &mut Vec<u8>) {
    serde_json::to_writer(out, value).expect("writing to memory succeeds");
}

fn exact(number: f64, format: Format, out: &mut Vec<u8>) {
    if number.is_finite() || format == Format::Json {
        // Adding zero turns -0 into 0.
        json(&(number + 0.0), out);
    } else {
        out.extend(number.to_string().bytes());
    }
}

fn text(text: &str, format: Format, terminal: bool, out: &mut Vec<u8>) {
    match format {
        Format::Json => json(&text, out),
        Format::Tsv if !terminal => escaping(text, |c| matches!(c, '\t' | '\n' | '\r'), out),
        Format::Tsv | Format::Table => escaping(text, moves_the_cursor, out),
        Format::Csv => {
            let mut field = Vec::new();
            if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
            {
                field.push(b'\'');
            }
            escaping(text, |c| terminal && moves_the_cursor(c), &mut field);
            csv_field(&field, out);
        }
    }
}

/// Control characters, and those that turn the direction of the text after them.
pub(super) fn moves_the_cursor(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(super) fn escaping(text: &str, escaped: impl Fn(char) -> bool, out: &mut Vec<u8>) {
    let mut rest = text;
    while let Some((at, c)) = rest.char_indices().find(|&(_, c)| escaped(c)) {
        out.extend(&rest.as_bytes()[..at]);
        out.extend(c.escape_default().to_string().bytes());
        rest = &rest[at + c.len_utf8()..];
    }
    out.extend(rest.as_bytes());
}

fn csv_field(field: &[u8], out: &mut Vec<u8>) {
    if !field.iter().any(|byte| b",\"\r\n".contains(byte)) {
        return out.extend(field);
    }
    let mut writer = csv::WriterBuilder::new()
        .buffer_capacity(field.len() + 8)
        .from_writer(&mut *out);
    writer
        .write_record([field])
        .expect("writing to memory succeeds");
    drop(writer);
    // The row goes on, so the record's line end goes.
    out.pop();
}

/// A logarithm or a count of bits as the table shows it, to three decimals.
fn short_number(number: f64) -> String {
    match format!("{number:.3}") {
        text if text == "-0.000" => "0.000".to_owned(),
        text if number.is_finite() && text.len() > 14 => format!("{number:.5e}"),
        text => text,
    }
}

/// A probability as the table shows it, to six digits, however small.
fn short_prob(prob: Wide) -> String {
    if prob.is_zero() {
        return "0".to_owned();
    }
    let value = prob.to_f64();
    let (scaled, shift) = if value.is_normal() {
        (value, 0)
    } else {
        let log10 = prob.ln() / LN_10;
        (10f64.powf(log10 - log10.floor()), log10.floor() as i64)
    };
    let scientific = format!("{scaled:.5e}");
    let (digits, exponent) = scientific.split_once('e').expect("the format has an e");
    let exponent = shift + exponent.parse::<i64>().expect("an exponent is an integer");
    let trim = |digits: &str| {
        digits
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned()
    };
    if (-4..5).contains(&exponent) {
        trim(&format!("{value:.*}", (5 - exponent) as usize))
    } else {
        format!("{}e{exponent}", trim(digits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled<'a>(cell: impl Into<Cell<'a>>, format: Format) -> String {
        let mut out = Vec::new();
        cell.into().encode(format, false, &mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn numbers_read_back_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let number = f64::from_bits(random.u64(..));
            for format in [Format::Tsv, Format::Csv, Format::Json] {
                if number.is_finite() {
                    assert_eq!(spelled(number, format).parse(), Ok(number));
                }
            }
        }
    }

    #[test]
    fn zero_has_no_sign_and_its_log_is_null_in_json_only() {
        assert_eq!(spelled(-0.0, Format::Tsv), "0.0");
        assert_eq!(spelled(-1e-17, Format::Table), "0.000");
        assert_eq!(spelled(f64::NEG_INFINITY, Format::Json), "null");
        for format in [Format::Table, Format::Tsv, Format::Csv] {
            assert_eq!(spelled(f64::NEG_INFINITY, format), "-inf");
        }
    }

    #[test]
    fn the_table_rounds_probabilities_of_any_size() {
        assert_eq!(short_prob(Wide::new(0.036)), "0.036");
        assert_eq!(short_prob(Wide::new(0.999_999_99)), "1");
        assert_eq!(short_prob(Wide::new(100.0)), "100");
        assert_eq!(short_prob(Wide::new(1.234_567_8e-7)), "1.23457e-7");
        assert_eq!(short_prob(Wide::new(5e-200).powi(2)), "2.5e-399");
    }

    #[test]
    fn json_on_a_terminal_is_harmless_and_reads_back() {
        let (text, mut out) = ("é\u{1b}\u{9b}2J\u{202e}", Vec::new());
        Cell::Text(text).encode(Format::Json, true, &mut out);
        assert_eq!(out, r#""é\u001b\u009b2J\u202e""#.as_bytes());
        assert_eq!(serde_json::from_slice::<String>(&out).unwrap(), text);
    }

    #[test]
    fn text_stays_text() {
        assert_eq!(spelled("=SUM(A1)", Format::Csv), "'=SUM(A1)");
        assert_eq!(spelled("-a,\"b\"", Format::Csv), "\"'-a,\"\"b\"\"\"");
        assert_eq!(spelled("=\"a\\", Format::Tsv), "=\"a\\");
        assert_eq!(spelled("a\tb\n", Format::Tsv), "a\\tb\\n");
        assert_eq!(spelled("\x1b[2J", Format::Table), "\\u{1b}[2J");
        assert_eq!(spelled("é\"\n", Format::Json), "\"é\\\"\\n\"");
    }
}
