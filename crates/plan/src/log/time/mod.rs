//! The times of a log's events, and the order that they give.
//!
//! `03/04/2024`, `1,250` and `5:30` each have two readings. A log keeps to one, so every reading
//! is carried along until some value rules it out. Those that remain must agree on the order.

mod clock;
mod date;
mod number;
#[cfg(test)]
mod tests;

use std::str::FromStr;

use prefixprob_text::{Diagnostic, excerpt};
use rustc_hash::FxHashMap;

const READINGS: usize = 3;

/// A time under each reading that it allows, in a unit of its [`Kind`].
type Readings = [Option<i128>; READINGS];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Number,
    Clock,
    Date,
}

impl Kind {
    const ALL: [Kind; 3] = [Kind::Date, Kind::Number, Kind::Clock];

    fn reading_names(self) -> &'static [&'static str] {
        match self {
            Kind::Number => &["decimal-point", "decimal-comma"],
            Kind::Clock => &["hours-first", "minutes-first"],
            Kind::Date => &["day-first", "month-first", "year-first"],
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Kind::Number => "a number",
            Kind::Clock => "a time without a date",
            Kind::Date => "a date",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Zone {
    /// The time has been brought to UTC.
    Known,
    Absent,
    /// An abbreviation with no one meaning, such as `IST`.
    Unknown(String),
}

#[derive(Debug)]
struct Time {
    kind: Kind,
    readings: Readings,
    zone: Zone,
}

/// How to read the times of a log. By default, that is told from the values.
///
/// It parses from `day-first`, `month-first`, `year-first`, `decimal-point`, `decimal-comma`,
/// `hours-first`, `minutes-first`, or a `strptime` pattern such as `%Y-%j %H%M`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TimeFormat(Choice);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Choice {
    #[default]
    Detect,
    Reading(Kind, usize),
    Pattern(String),
}

impl FromStr for TimeFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<TimeFormat, String> {
        for kind in Kind::ALL {
            if let Some(reading) = kind.reading_names().iter().position(|&name| name == text) {
                return Ok(TimeFormat(Choice::Reading(kind, reading)));
            }
        }
        if text.contains('%') {
            return Ok(TimeFormat(Choice::Pattern(text.to_owned())));
        }
        let names = Kind::ALL.map(|kind| kind.reading_names().join(", "));
        Err(format!(
            "expected {}, or a pattern such as \"%d.%m.%Y %H:%M\"",
            names.join(", ")
        ))
    }
}

/// A value as the log spells it, and its line.
type Example = (Box<str>, usize);

/// The times of all events so far, numbered from 0.
pub(super) struct Timeline {
    file: String,
    choice: Choice,
    /// Whether `1.250` may be a thousand and more, though no decimal comma has been seen.
    points_may_group: bool,
    first: Option<(Kind, Zone, Example)>,
    /// The times under each reading that is still possible.
    readings: [Option<Vec<i128>>; READINGS],
    /// The last value that ruled a reading out.
    settled_by: Option<Example>,
    /// The events on whose time the possible readings differ.
    doubtful: FxHashMap<u32, Example>,
    /// The first value that has a zone where the log's first has none, or the reverse.
    mixed_zones: Option<Example>,
}

const PATTERN_HELP: &str =
    "give the spelling with --time-format, as in --time-format '%d.%m.%Y %H:%M'";

impl Timeline {
    pub fn new(format: &TimeFormat, points_may_group: bool, file: &str) -> Timeline {
        Timeline {
            file: file.to_owned(),
            choice: format.0.clone(),
            points_may_group,
            first: None,
            readings: std::array::from_fn(|_| Some(Vec::new())),
            settled_by: None,
            doubtful: FxHashMap::default(),
            mixed_zones: None,
        }
    }

    fn parse(&self, text: &str) -> Option<Time> {
        if let Choice::Pattern(pattern) = &self.choice {
            return date::by_pattern(text, pattern);
        }
        let year_first = self.choice == Choice::Reading(Kind::Date, date::YEAR_FIRST);
        let mut time = number::parse(text).or_else(|| date::parse(text, year_first))?;
        if let Choice::Reading(kind, chosen) = self.choice
            && kind == time.kind
        {
            time.readings = std::array::from_fn(|r| time.readings[r].filter(|_| r == chosen));
        }
        time.readings.iter().any(Option::is_some).then_some(time)
    }

    /// Adds the time of the next event.
    pub fn push(&mut self, text: &str, line: usize) -> Result<(), Diagnostic> {
        let Some(time) = self.parse(text) else {
            let (message, help) = match (&self.choice, text) {
                (_, "") => (
                    "this event has no time".to_owned(),
                    "--no-sort takes the events in the order of the file",
                ),
                (Choice::Detect, _) => (
                    format!("cannot read the time {}", excerpt(text)),
                    PATTERN_HELP,
                ),
                _ => (
                    format!("the time {} does not fit --time-format", excerpt(text)),
                    "without the flag, the spelling is told from the values",
                ),
            };
            return Err(self.diagnostic(line, message, help));
        };
        self.points_may_group |= time.kind == Kind::Number && text.contains(',');
        self.compare_with_first(&time, text, line)
            .and_then(|()| self.store(time.readings, text, line))
            .map_err(|message| self.diagnostic(line, message, "spell all times in one way"))
    }

    fn diagnostic(&self, line: usize, message: String, help: &str) -> Diagnostic {
        Diagnostic::new(message)
            .in_file(&self.file)
            .at_line(line)
            .with_help(help)
    }

    fn compare_with_first(&mut self, time: &Time, text: &str, line: usize) -> Result<(), String> {
        let (kind, zone, (first, first_line)) =
            (self.first).get_or_insert_with(|| (time.kind, time.zone.clone(), (text.into(), line)));
        if *kind != time.kind {
            let (this, that) = (time.kind.noun(), kind.noun());
            return Err(format!(
                "the time `{text}` is {this}, but `{first}` on line {first_line} is {that}"
            ));
        }
        match (&*zone, &time.zone) {
            (one, other) if one == other => {}
            (Zone::Unknown(name), _) | (_, Zone::Unknown(name)) => {
                return Err(format!(
                    "`{text}` cannot be compared with `{first}` on line {first_line}, \
                     since the offset of the zone {name} is not known"
                ));
            }
            _ => drop(self.mixed_zones.get_or_insert_with(|| (text.into(), line))),
        }
        Ok(())
    }

    fn store(&mut self, values: Readings, text: &str, line: usize) -> Result<(), String> {
        let possible = |r: &usize| self.readings[*r].is_some();
        let mut fitting = (0..READINGS).filter(possible).filter_map(|r| values[r]);
        let Some(first) = fitting.next() else {
            let (other, other_line) = self.settled_by.clone().unwrap_or_default();
            return Err(format!(
                "no one reading fits both the time `{text}` and `{other}` on line {other_line}"
            ));
        };
        let is_doubtful = fitting.any(|value| value != first);
        let mut event = 0;
        for (reading, value) in self.readings.iter_mut().zip(values) {
            match (&mut *reading, value) {
                (Some(times), Some(value)) => {
                    event = times.len() as u32;
                    times.push(value);
                }
                (Some(_), None) => (*reading, self.settled_by) = (None, Some((text.into(), line))),
                (None, _) => {}
            }
        }
        if is_doubtful {
            self.doubtful.insert(event, (text.into(), line));
        }
        Ok(())
    }

    fn possible(&self) -> impl Iterator<Item = (usize, &[i128])> {
        let is_number = matches!(self.first, Some((Kind::Number, ..)));
        let wanted = if is_number && !self.points_may_group {
            1
        } else {
            READINGS
        };
        (self.readings.iter().enumerate())
            .filter_map(|(reading, times)| Some((reading, times.as_deref()?)))
            .take(wanted)
    }

    /// Whether event `one` comes before event `other`, in a case named `case`.
    pub fn precedes(&self, one: u32, other: u32, case: &str) -> Result<bool, Diagnostic> {
        let mut verdicts = self.possible().map(|(reading, times)| {
            let key = |event: u32| (times[event as usize], event);
            (reading, key(one) < key(other))
        });
        let Some((reading, verdict)) = verdicts.next() else {
            return Ok(one < other);
        };
        match verdicts.find(|dissent| dissent.1 != verdict) {
            None => Ok(verdict),
            Some((rival, _)) => Err(self.ambiguity([one, other], [reading, rival], case)),
        }
    }

    /// Sorts the events of a case by time, and events of the same time by number.
    pub fn sort(&self, events: &mut [u32], case: &str) -> Result<(), Diagnostic> {
        if let Some((_, times)) = self.possible().next() {
            events.sort_by_key(|&event| (times[event as usize], event));
        }
        (events.windows(2)).try_for_each(|pair| self.precedes(pair[0], pair[1], case).map(drop))
    }

    fn ambiguity(&self, events: [u32; 2], readings: [usize; 2], case: &str) -> Diagnostic {
        let example = events.iter().find_map(|event| self.doubtful.get(event));
        let (text, line) = example.cloned().unwrap_or_default();
        let kind = self.first.as_ref().map_or(Kind::Date, |first| first.0);
        let [one, other] = readings.map(|reading| kind.reading_names()[reading]);
        let case = excerpt(case);
        self.diagnostic(
            line,
            format!(
                "the time `{text}` can be read two ways, and that changes the order of case {case}"
            ),
            &format!("say which with --time-format {one} or --time-format {other}"),
        )
    }

    /// Says so if only some of the times have a zone.
    pub fn warning(&self) -> Option<Diagnostic> {
        let (text, line) = self.mixed_zones.as_ref()?;
        let message = format!("from `{text}` on, only some of the times have a zone");
        Some(self.diagnostic(*line, message, "those without one are read as UTC"))
    }
}
