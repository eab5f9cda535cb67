//! Dates in the usual spellings, as nanoseconds since 1970 under each order of their fields.

use jiff::civil::{Date, DateTime};
use jiff::fmt::strtime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::clock::{Clock, Cursor, Offset, SECOND};
use super::{Kind, READINGS, Time, Zone};

pub(super) const YEAR_FIRST: usize = 2;

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
];
#[rustfmt::skip]
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const FILLERS: [&str; 8] = ["t", "at", "of", "st", "nd", "rd", "th", "uhr"];

#[derive(Clone, Copy)]
enum Field<'a> {
    Digits(&'a str),
    Month(i8),
}

/// Reads a date with or without a time of day, or a time of day alone. A year of two digits may
/// come first if the fields are joined by dashes, or if `year_first` says so.
pub(super) fn parse(text: &str, year_first: bool) -> Option<Time> {
    // JavaScript names the zone once more, in parentheses.
    let text = text.split_once(" (").map_or(text, |(before, _)| before);
    let (fields, clock) = split(text)?;
    let Ok(fields) = <[Field; 3]>::try_from(&fields[..]) else {
        return clock.filter(|_| fields.is_empty()).and_then(without_date);
    };
    let clock = Some(clock.unwrap_or_default()).filter(Clock::fits_in_a_day)?;
    let dashed = text
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .starts_with('-');
    let dates = dates(fields, year_first, dashed);
    Some(Time {
        kind: Kind::Date,
        readings: dates.map(|date| instant(date?, &clock)),
        zone: zone(clock.offset),
    })
}

fn split(text: &str) -> Option<(Vec<Field<'_>>, Option<Clock<'_>>)> {
    let (mut fields, mut clock) = (Vec::with_capacity(3), None);
    let mut cursor = Cursor(text);
    loop {
        cursor.take(|c| c.is_whitespace() || "-/.,:_[]年月日".contains(c));
        if cursor.0.is_empty() {
            return Some((fields, clock));
        }
        let digits = cursor.digits();
        let has_date = fields.len() >= 3;
        // In `01/Mar/2024:10:00`, the colon follows a year.
        let is_hour = cursor.0.starts_with(':') && (fields.is_empty() || digits.len() <= 2);
        if digits.is_empty() {
            let word = cursor.take(|c| c.is_ascii_alphabetic());
            Some(word).filter(|word| is_date_word(word))?;
            fields.extend(find(&MONTHS, word).map(|month| Field::Month(month as i8 + 1)));
        } else if clock.is_none() && (has_date || is_hour) {
            clock = Some(Clock::read(digits, &mut cursor, has_date)?);
        } else if digits.len() == 8 && fields.is_empty() {
            fields.extend([&digits[..4], &digits[4..6], &digits[6..]].map(Field::Digits));
        } else {
            fields.push(Field::Digits(digits));
        }
    }
}

/// The place of the name that `word` spells or abbreviates.
fn find(names: &[&str], word: &str) -> Option<usize> {
    let begins =
        |name: &&str| (name.get(..word.len())).is_some_and(|s| s.eq_ignore_ascii_case(word));
    names.iter().position(begins).filter(|_| word.len() >= 3)
}

pub(super) fn is_date_word(word: &str) -> bool {
    FILLERS
        .iter()
        .any(|filler| filler.eq_ignore_ascii_case(word))
        || find(&MONTHS, word).or(find(&WEEKDAYS, word)).is_some()
}

/// The date if the day comes first, if the month does, and if the year does.
fn dates([a, b, c]: [Field; 3], year_first: bool, dashed: bool) -> [Option<Date>; READINGS] {
    match (a, b) {
        (Field::Digits(year), _) if year.len() == 4 => [date(a, b, c); READINGS],
        (Field::Month(_), _) => [date(c, a, b); READINGS],
        (_, Field::Month(_)) if year_first => [date(a, b, c); READINGS],
        (_, Field::Month(_)) => [date(c, b, a); READINGS],
        _ => {
            let leading_year = date(a, b, c).filter(|_| year_first || dashed);
            [date(c, b, a), date(c, a, b), leading_year]
        }
    }
}

fn date(year: Field, month: Field, day: Field) -> Option<Date> {
    let (Field::Digits(year), Field::Digits(day)) = (year, day) else {
        return None;
    };
    // As POSIX has it, 69 is 1969 and 68 is 2068.
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        (2, year @ 69..) => 1900 + year,
        (2, year) => 2000 + year,
        _ => return None,
    };
    let short = |digits: &str| digits.parse().ok().filter(|_| digits.len() <= 2);
    let month = match month {
        Field::Digits(digits) => short(digits)?,
        Field::Month(month) => month,
    };
    Date::new(year, month, short(day)?).ok()
}

fn instant(date: Date, clock: &Clock) -> Option<i128> {
    let local = date.duration_since(Date::constant(1970, 1, 1)).as_nanos() + clock.time;
    match clock.offset {
        Offset::Fixed(offset) => Some(local - offset),
        Offset::Absent | Offset::Unknown(_) => Some(local),
        Offset::Place(name) => {
            let since_midnight = SignedDuration::from_nanos(clock.time as i64);
            let local = DateTime::from(date).checked_add(since_midnight).ok()?;
            let instant = TimeZone::get(name).ok()?.to_timestamp(local).ok()?;
            Some(instant.as_nanosecond())
        }
    }
}

fn zone(offset: Offset) -> Zone {
    match offset {
        Offset::Absent => Zone::Absent,
        Offset::Fixed(_) | Offset::Place(_) => Zone::Known,
        Offset::Unknown(name) => Zone::Unknown(name.to_owned()),
    }
}

fn without_date(clock: Clock) -> Option<Time> {
    let offset = match clock.offset {
        Offset::Fixed(offset) => offset,
        Offset::Absent | Offset::Unknown(_) => 0,
        Offset::Place(_) => return None,
    };
    let as_hours = Some(clock.time).filter(|_| !clock.only_as_minutes);
    Some(Time {
        kind: Kind::Clock,
        readings: [as_hours, clock.as_minutes, None].map(|time| Some(time? - offset)),
        zone: zone(clock.offset),
    })
}

/// Reads a time by a `strptime` pattern. Without a year, it is taken to lie in one leap year.
pub(super) fn by_pattern(text: &str, pattern: &str) -> Option<Time> {
    let mut parsed = strtime::parse(pattern, text).ok()?;
    let (value, zone) = if let Some(instant) = parsed.timestamp() {
        (Timestamp::as_nanosecond(instant), Zone::Known)
    } else {
        let has_day = parsed.day().is_some() || parsed.day_of_year().is_some();
        if has_day && parsed.year().is_none() {
            parsed.set_year(Some(2000)).ok()?;
        }
        let has_date = parsed.year().is_some() || parsed.iso_week_year().is_some();
        let date = if has_date {
            parsed.to_date().ok()?
        } else {
            Date::ZERO
        };
        let clock = clock_of(&parsed)?;
        (instant(date, &clock)?, zone(clock.offset))
    };
    Some(Time {
        kind: Kind::Date,
        readings: [Some(value), None, None],
        zone,
    })
}

fn clock_of(parsed: &strtime::BrokenDownTime) -> Option<Clock<'_>> {
    let hour = match parsed.hour() {
        Some(_) => parsed.to_time().ok()?.hour(),
        None => 0,
    };
    let parts = [Some(hour), parsed.minute(), parsed.second()];
    let seconds = (parts.iter()).fold(0, |sum, part| sum * 60 + i128::from(part.unwrap_or(0)));
    let offset = match (parsed.offset(), parsed.iana_time_zone()) {
        (Some(offset), _) => Offset::Fixed(i128::from(offset.seconds()) * SECOND),
        (None, Some(name)) => Offset::Place(name),
        (None, None) => Offset::Absent,
    };
    Some(Clock {
        time: seconds * SECOND + i128::from(parsed.subsec_nanosecond().unwrap_or(0)),
        offset,
        ..Clock::default()
    })
}
