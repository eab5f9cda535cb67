//! Event logs: a row per action, with cases interleaved and perhaps out of order.
//!
//! Events are numbered as they are read, and each case keeps the numbers of its own.

use std::borrow::Cow;
use std::sync::Arc;

use prefixprob_text::{Diagnostic, Lines, Row, Table, excerpt, format_size};
use rustc_hash::FxHashMap;

use super::columns::{ACTION, CASE, Columns, PLAN, filled};
use super::time::Timeline;
use super::{Case, LogOptions};

/// With room for vectors and tables to double.
const BYTES_PER_EVENT: u64 = 120;
const BYTES_PER_NAME: u64 = 250;

/// Names, numbered in order of first appearance.
#[derive(Default)]
struct Names {
    list: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, u32>,
    bytes: u64,
}

impl Names {
    fn number(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        let (number, name) = (self.list.len() as u32, Arc::<str>::from(name));
        self.bytes += BYTES_PER_NAME + name.len() as u64;
        self.list.push(Arc::clone(&name));
        self.numbers.insert(name, number);
        number
    }

    fn name(&self, number: u32) -> &str {
        &self.list[number as usize]
    }
}

struct OpenCase {
    line: usize,
    label: Option<u32>,
    events: Vec<u32>,
    /// How many of them have been given out.
    given: usize,
}

/// What the rows so far have said.
#[derive(Default)]
struct Store {
    ids: Names,
    actions: Names,
    labels: Names,
    cases: Vec<OpenCase>,
    /// Per event, its case and its action.
    events: Vec<(u32, u32)>,
}

/// The events of a table with a row per action.
pub struct EventLog {
    table: Table,
    columns: Columns,
    options: LogOptions,
    store: Store,
    timeline: Timeline,
    is_file: bool,
    is_read: bool,
    cases_given: usize,
    events_given: usize,
    /// The line of the first event that came on a pipe after a later one of its case.
    first_late: Option<usize>,
}

/// One more action of a case.
#[derive(Clone, Copy)]
pub struct Event<'a> {
    store: &'a Store,
    case: u32,
    action: u32,
    is_late: bool,
    is_last: bool,
}

impl<'a> Event<'a> {
    /// The name of its case.
    pub fn id(&self) -> &'a str {
        self.store.ids.name(self.case)
    }

    /// What was done.
    pub fn action(&self) -> &'a str {
        self.store.actions.name(self.action)
    }

    /// The line on which its case begins.
    pub fn line(&self) -> usize {
        self.store.cases[self.case as usize].line
    }

    /// The actions of its case so far, this one among them, in order of time.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = &'a str> + use<'a> {
        self.actions_from(0)
    }

    pub(crate) fn actions_from(
        &self,
        first: usize,
    ) -> impl ExactSizeIterator<Item = &'a str> + use<'a> {
        let (store, case) = (self.store, &self.store.cases[self.case as usize]);
        let action = move |&event: &u32| store.actions.name(store.events[event as usize].1);
        case.events[first..case.given].iter().map(action)
    }

    pub(crate) fn case(&self) -> u32 {
        self.case
    }

    /// Whether it belongs before an action that has already been given.
    pub(crate) fn is_late(&self) -> bool {
        self.is_late
    }

    /// Whether its case is known to have no more.
    pub(crate) fn is_last(&self) -> bool {
        self.is_last
    }
}

impl EventLog {
    pub(super) fn new(
        table: Table,
        columns: Columns,
        options: &LogOptions,
        is_file: bool,
    ) -> EventLog {
        // Spreadsheets write semicolons where the comma is the decimal mark.
        let points_may_group = table.header().delimiter() == ';';
        EventLog {
            timeline: Timeline::new(&options.time_format, points_may_group, table.lines().name()),
            table,
            columns,
            options: options.clone(),
            store: Store::default(),
            is_file,
            is_read: false,
            cases_given: 0,
            events_given: 0,
            first_late: None,
        }
    }

    /// The next event, in the order of the rows.
    ///
    /// A file is sorted first: a case's `n`th row gives its `n`th action in time. On a pipe, an
    /// event is given as soon as it arrives, and takes its place among those of its case so far.
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Diagnostic> {
        let mut is_late = false;
        if self.is_file {
            self.read_all()?;
        } else if let Some(line) = self.read_row()? {
            is_late = self.place_newest()?;
            self.first_late = self.first_late.or(is_late.then_some(line));
        }
        let Some(&(case, mut action)) = self.store.events.get(self.events_given) else {
            return Ok(None);
        };
        self.events_given += 1;
        let open = &mut self.store.cases[case as usize];
        if self.is_file {
            action = self.store.events[open.events[open.given] as usize].1;
        }
        open.given += 1;
        Ok(Some(Event {
            is_last: self.is_file && open.given == open.events.len(),
            store: &self.store,
            case,
            action,
            is_late,
        }))
    }

    /// Whether the next event is sure to come without waiting for a pipe.
    pub fn is_ready(&self) -> bool {
        // A row that is at hand may be one that is left out.
        self.is_file || self.options.lifecycle.is_none() && self.table.is_ready()
    }

    pub(super) fn is_read(&self) -> bool {
        self.is_read
    }

    /// How much has been given out and how much there is, in bytes, if that is known.
    pub fn progress(&self) -> Option<(u64, u64)> {
        let size = self.lines().size()?;
        let share = self.events_given as f64 / self.store.events.len().max(1) as f64;
        Some(((share * size as f64) as u64, size))
    }

    pub(super) fn next_case(&mut self) -> Result<Option<Case>, Diagnostic> {
        self.read_all()?;
        let store = &self.store;
        let Some(case) = store.cases.get(self.cases_given) else {
            return Ok(None);
        };
        let id = store.ids.name(self.cases_given as u32);
        if self.columns.plan.is_some() && case.label.is_none() {
            let message = format!("case {} has no {}", excerpt(id), PLAN.noun);
            return Err(Diagnostic::new(message)
                .in_file(self.lines().name())
                .at_line(case.line));
        }
        self.cases_given += 1;
        self.events_given += case.events.len();
        let action = |&event: &u32| {
            store
                .actions
                .name(store.events[event as usize].1)
                .to_owned()
        };
        Ok(Some(Case {
            id: Some(id.to_owned()),
            line: case.line,
            actions: case.events.iter().map(action).collect(),
            label: case.label.map(|label| store.labels.name(label).to_owned()),
        }))
    }

    fn read_all(&mut self) -> Result<(), Diagnostic> {
        if self.is_read {
            return Ok(());
        }
        while self.read_row()?.is_some() {}
        self.is_read = true;
        if self.columns.time.is_some() {
            for (case, id) in self.store.cases.iter_mut().zip(&self.store.ids.list) {
                self.timeline.sort(&mut case.events, id)?;
            }
        }
        Ok(())
    }

    /// Stores one more event, and returns its line.
    fn read_row(&mut self) -> Result<Option<usize>, Diagnostic> {
        let limit = self.lines().limits().max_memory;
        while let Some(row) = self.table.next_row()? {
            let transition = self.columns.lifecycle.map_or("", |column| row.get(column));
            if !self.options.keeps(transition) {
                continue;
            }
            self.store.add(row, &self.columns)?;
            if let Some(column) = self.columns.time {
                self.timeline
                    .push(&time(row, column, self.columns.date), row.line())?;
            }
            if self.store.bytes() > limit || self.store.events.len() == u32::MAX as usize {
                let message = format!("the events need more than {} of memory", format_size(limit));
                return Err(row
                    .diagnostic(0, message)
                    .with_help("--max-memory moves the limit"));
            }
            return Ok(Some(row.line()));
        }
        Ok(None)
    }

    /// Moves the event read last to its place in its case, and says if that is not the end.
    fn place_newest(&mut self) -> Result<bool, Diagnostic> {
        let (Some(&(case, _)), Some(_)) = (self.store.events.last(), self.columns.time) else {
            return Ok(false);
        };
        let id = self.store.ids.name(case);
        let events = &mut self.store.cases[case as usize].events;
        let mut place = events.len() - 1;
        while place > 0
            && self
                .timeline
                .precedes(events[place], events[place - 1], id)?
        {
            events.swap(place, place - 1);
            place -= 1;
        }
        Ok(place + 1 < events.len())
    }

    pub(super) fn lines(&self) -> &Lines {
        self.table.lines()
    }

    pub(super) fn warnings(&self) -> Vec<Diagnostic> {
        let late = self.first_late.map(|line| {
            Diagnostic::new("an event came after a later one of its case, and was put in its place")
                .in_file(self.lines().name())
                .at_line(line)
                .with_help("--no-sort takes the events as they come")
        });
        late.into_iter().chain(self.timeline.warning()).collect()
    }
}

impl Store {
    fn add(&mut self, row: Row, columns: &Columns) -> Result<(), Diagnostic> {
        let id = columns
            .case
            .map_or(Ok(""), |column| filled(row, column, &CASE))?;
        let action = self.actions.number(filled(row, columns.action, &ACTION)?);
        let number = self.ids.number(id);
        if number as usize == self.cases.len() {
            self.cases.push(OpenCase {
                line: row.line(),
                label: None,
                events: Vec::new(),
                given: 0,
            });
        }
        let case = &mut self.cases[number as usize];
        case.events.push(self.events.len() as u32);
        self.events.push((number, action));
        if let Some(column) = columns.plan.filter(|&column| !row.get(column).is_empty()) {
            let label = self.labels.number(row.get(column));
            let earlier = *case.label.get_or_insert(label);
            if earlier != label {
                let (id, earlier) = (excerpt(id), excerpt(self.labels.name(earlier)));
                return Err(
                    row.diagnostic(column, format!("case {id} already has the plan {earlier}"))
                );
            }
        }
        Ok(())
    }

    fn bytes(&self) -> u64 {
        let names = self.ids.bytes + self.actions.bytes + self.labels.bytes;
        names + self.events.len() as u64 * BYTES_PER_EVENT
    }
}

/// The time of a row. A time of day goes with the row's date, if that has a column of its own.
fn time(row: Row<'_>, column: usize, date: Option<usize>) -> Cow<'_, str> {
    let time = row.get(column);
    match date {
        Some(date) if matches!(time.find(':'), Some(1 | 2)) => {
            format!("{} {time}", row.get(date)).into()
        }
        _ => time.into(),
    }
}
