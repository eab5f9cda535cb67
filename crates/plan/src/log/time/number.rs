//! Numbers as times, read exactly: nanoseconds since 1970 have more digits than an `f64`.

use super::{Kind, Time, Zone};

/// A number is held as a multiple of 10^-18.
const DECIMALS: i32 = 18;

pub(super) fn parse(text: &str) -> Option<Time> {
    let readings = [read(text, '.', ','), read(text, ',', '.'), None];
    readings.iter().any(Option::is_some).then_some(Time {
        kind: Kind::Number,
        readings,
        zone: Zone::Absent,
    })
}

fn read(text: &str, point: char, grouper: char) -> Option<i128> {
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (text, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, i32::from(exponent.parse::<i8>().ok()?)),
        None => (text, 0),
    };
    let (whole, fraction) = text.split_once(point).unwrap_or((text, ""));
    let is_grouper = |c: char| c == grouper || c.is_whitespace() || matches!(c, '\'' | '’');
    if !is_grouped(whole.split(is_grouper)) || whole.len() + fraction.len() == 0 {
        return None;
    }
    let digits = whole.chars().filter(|&c| !is_grouper(c));
    let mut places = digits.clone().count() as i32 + exponent + DECIMALS;
    let mut value: i128 = 0;
    for digit in digits.chain(fraction.chars()) {
        let digit = i128::from(digit.to_digit(10)?);
        if places > 0 {
            value = value.checked_mul(10)?.checked_add(digit)?;
            places -= 1;
        }
    }
    Some(sign * value.checked_mul(10i128.checked_pow(places.max(0) as u32)?)?)
}

/// Whether these are one run of digits, or thousands as in `12,345,678`.
fn is_grouped<'a>(mut groups: impl Iterator<Item = &'a str>) -> bool {
    let first = groups.next().unwrap_or_default();
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
    groups.all(|group| leads && group.len() == 3)
}
