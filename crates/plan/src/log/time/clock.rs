//! The time of day in a date, with its `PM` and its zone, and the cursor that reads them.

pub(super) const SECOND: i128 = 1_000_000_000;
const MINUTE: i128 = 60 * SECOND;
const HOUR: i128 = 60 * MINUTE;

/// Abbreviations with one usual meaning, and their offsets in minutes. The American ones are
/// those of RFC 5322.
#[rustfmt::skip]
const ZONES: &[(&str, i128)] = &[
    ("Z", 0), ("UT", 0), ("UTC", 0), ("GMT", 0), ("WET", 0), ("WEST", 60), ("BST", 60),
    ("CET", 60), ("CEST", 120), ("MEZ", 60), ("MESZ", 120), ("EET", 120), ("EEST", 180),
    ("MSK", 180), ("JST", 540), ("KST", 540), ("AEST", 600), ("AEDT", 660), ("NZST", 720),
    ("NZDT", 780), ("EST", -300), ("EDT", -240), ("CST", -360), ("CDT", -300), ("MST", -420),
    ("MDT", -360), ("PST", -480), ("PDT", -420),
];

/// What is left to read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a str);

impl<'a> Cursor<'a> {
    pub fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = (self.0).split_at(self.0.find(|c| !wanted(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    pub fn digits(&mut self) -> &'a str {
        self.take(|c| c.is_ascii_digit())
    }

    /// The digits after one of `marks`, if both are next.
    fn digits_after(&mut self, marks: &[char]) -> Option<&'a str> {
        let mut ahead = Cursor(self.0.strip_prefix(marks)?);
        let digits = Some(ahead.digits()).filter(|digits| !digits.is_empty())?;
        *self = ahead;
        Some(digits)
    }

    /// Passes white space and `word`, in any letter case, if they are next.
    fn word(&mut self, word: &str) -> bool {
        let ahead = self.0.trim_start().split_at_checked(word.len());
        let found = ahead.filter(|(this, rest)| {
            this.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphabetic)
        });
        found.map(|(_, rest)| self.0 = rest).is_some()
    }
}

#[derive(Clone, Copy, Default)]
pub(super) enum Offset<'a> {
    #[default]
    Absent,
    /// Nanoseconds ahead of UTC.
    Fixed(i128),
    /// A name of the time zone database, such as `Europe/Berlin`.
    Place(&'a str),
    Unknown(&'a str),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Clock<'a> {
    /// Nanoseconds since midnight, or since the start.
    pub time: i128,
    /// The same if `5:30` is minutes and seconds, where that can be meant.
    pub as_minutes: Option<i128>,
    /// Whether it reads `5:30.2`, which is no hour and minute.
    pub only_as_minutes: bool,
    pub offset: Offset<'a>,
}

impl<'a> Clock<'a> {
    /// Reads on after the first `digits` of a time of day.
    pub fn read(digits: &str, cursor: &mut Cursor<'a>, after_date: bool) -> Option<Clock<'a>> {
        let marks: &[char] = if after_date { &[':', '.', 'h'] } else { &[':'] };
        let (hour, minute, second) = match cursor.digits_after(marks) {
            Some(minute) => (digits, Some(minute), cursor.digits_after(marks)),
            None if digits.len() == 6 => (&digits[..2], Some(&digits[2..4]), Some(&digits[4..])),
            None if digits.len() == 4 => (&digits[..2], Some(&digits[2..]), None),
            None => (digits, None, None),
        };
        let fraction = cursor.digits_after(&['.', ',', ':']).map(nanoseconds);
        let part = |digits: Option<&str>, most: u8| {
            let value: u8 = digits.map_or(Some(0), |digits| digits.parse().ok())?;
            (value <= most).then_some(i128::from(value))
        };
        let (minutes, seconds) = (part(minute, 59)?, part(second, 60)?);
        let written = i128::from(hour.parse::<u32>().ok()?);
        let half_day = meridiem(cursor);
        let hours = match half_day {
            Some(_) if written > 12 => return None,
            Some(added) => written % 12 + added,
            None => written,
        };
        let time = hours * HOUR + minutes * MINUTE + seconds * SECOND + fraction.unwrap_or(0);
        let as_minutes = match second {
            None => hours * MINUTE + minutes * SECOND + fraction.unwrap_or(0),
            Some(_) => time,
        };
        Some(Clock {
            time,
            as_minutes: half_day.is_none().then_some(as_minutes),
            only_as_minutes: second.is_none() && fraction.is_some(),
            offset: offset(cursor)?,
        })
    }

    pub fn fits_in_a_day(&self) -> bool {
        self.time <= 24 * HOUR + SECOND && !self.only_as_minutes
    }
}

fn nanoseconds(fraction: &str) -> i128 {
    let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(9);
    digits.fold(0, |value, digit| value * 10 + i128::from(digit - b'0'))
}

/// The hours that an `AM` or `PM` adds.
fn meridiem(cursor: &mut Cursor) -> Option<i128> {
    let spellings = [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)];
    let found = spellings.into_iter().find(|(word, _)| cursor.word(word));
    found.map(|(_, hours)| hours)
}

/// Reads any of `Z`, `+01:00`, `GMT+0100`, `+0100 CET` and `+01:00[Europe/Berlin]`.
fn offset<'a>(cursor: &mut Cursor<'a>) -> Option<Offset<'a>> {
    let named = zone_name(cursor);
    let mut ahead = Cursor(cursor.0.trim_start());
    let sign = if ahead.0.starts_with('+') { 1 } else { -1 };
    let Some(digits) = ahead.digits_after(&['+', '-', '−']) else {
        return Some(named);
    };
    let (hours, minutes) = match ahead.digits_after(&[':']) {
        Some(minutes) => (digits, minutes),
        None if digits.len() > 2 => digits.split_at(digits.len() - 2),
        None => (digits, "0"),
    };
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    zone_name(&mut ahead);
    *cursor = ahead;
    let offset = i128::from(hours) * HOUR + i128::from(minutes) * MINUTE;
    (hours < 24 && minutes < 60).then_some(Offset::Fixed(sign * offset))
}

fn zone_name<'a>(cursor: &mut Cursor<'a>) -> Offset<'a> {
    let mut ahead = Cursor(cursor.0.trim_start().trim_start_matches('['));
    let start = ahead.0;
    let word = ahead.take(|c| c.is_ascii_alphabetic());
    let known = ZONES.iter().find(|zone| zone.0.eq_ignore_ascii_case(word));
    let offset = match known {
        Some(zone) => Offset::Fixed(zone.1 * MINUTE),
        None if word.is_empty() || super::date::is_date_word(word) => return Offset::Absent,
        None if ahead.0.starts_with('/') => {
            let rest = ahead.take(|c| !c.is_whitespace() && c != ']');
            Offset::Place(&start[..word.len() + rest.len()])
        }
        None if (3..=5).contains(&word.len()) && word.bytes().all(|b| b.is_ascii_uppercase()) => {
            Offset::Unknown(word)
        }
        None => return Offset::Absent,
    };
    cursor.0 = ahead.0.trim_start_matches(']');
    offset
}
