//! The runs of the many cases that are open at once in an event log.
//!
//! Their charts are a cache. Past its budget, the runs that have waited longest are dropped, and
//! one that is wanted again is rebuilt from its actions, with the same results.

use rustc_hash::FxHashMap;

use crate::{Event, Recognizer, Run};

/// The cache takes this fraction of the limit on memory.
const SHARE_OF_MEMORY: u64 = 16;

struct Cached<'a> {
    run: Run<'a>,
    last_used: u64,
    bytes: usize,
}

/// Follows every case of an [`EventLog`](crate::EventLog), in bounded memory.
pub struct OpenRuns<'a> {
    recognizer: &'a Recognizer,
    cached: FxHashMap<u32, Cached<'a>>,
    /// The run that was lent out last, and its case unless that has ended.
    current: (Run<'a>, Option<u32>),
    clock: u64,
    bytes: usize,
    budget: usize,
    reread: u64,
}

impl<'a> OpenRuns<'a> {
    /// No open cases.
    pub fn new(recognizer: &'a Recognizer) -> OpenRuns<'a> {
        let budget = recognizer.options.model.limits.max_memory / SHARE_OF_MEMORY;
        OpenRuns {
            recognizer,
            cached: FxHashMap::default(),
            current: (recognizer.start(), None),
            clock: 0,
            bytes: 0,
            reread: 0,
            budget: usize::try_from(budget).unwrap_or(usize::MAX),
        }
    }

    /// The run of the event's case, with the event in it.
    pub fn advance(&mut self, event: Event) -> &mut Run<'a> {
        if self.current.1 != Some(event.case()) {
            self.switch_to(event.case());
        }
        self.current.1 = Some(event.case()).filter(|_| !event.is_last());
        let run = &mut self.current.0;
        self.reread += event.actions().len().saturating_sub(run.len() + 1) as u64;
        if event.is_late() {
            run.clear();
        }
        for action in event.actions_from(run.len()) {
            run.push(action);
        }
        run
    }

    /// How many actions have been parsed again, since their runs had been dropped.
    pub fn reread(&self) -> u64 {
        self.reread
    }

    fn switch_to(&mut self, case: u32) {
        let wanted = self.cached.remove(&case).map(|cached| {
            self.bytes -= cached.bytes;
            cached.run
        });
        let wanted = wanted.unwrap_or_else(|| self.recognizer.start());
        let run = std::mem::replace(&mut self.current.0, wanted);
        if let Some(case) = self.current.1 {
            self.clock += 1;
            let (last_used, bytes) = (self.clock, run.memory());
            self.bytes += bytes;
            self.cached.insert(
                case,
                Cached {
                    run,
                    last_used,
                    bytes,
                },
            );
        }
        while self.bytes > self.budget {
            self.drop_oldest();
        }
    }

    /// Drops an eighth of the runs, so that finding them costs a constant for each.
    fn drop_oldest(&mut self) {
        let mut ages: Vec<u64> = self
            .cached
            .values()
            .map(|cached| cached.last_used)
            .collect();
        let newest_dropped = *ages.select_nth_unstable(self.cached.len() / 8).1;
        self.cached
            .retain(|_, cached| cached.last_used > newest_dropped);
        self.bytes = self.cached.values().map(|cached| cached.bytes).sum();
    }
}
