//! Stopping a search without end, and saying what was growing.

use prefixprob_text::format_size;
use rustc_hash::FxHashMap;

use super::Machine;
use super::choices::Alternative;
use crate::database::{NONE, Origin};
use crate::error::{Fallible, Fault, Limit};
use crate::term::Cell;

/// What makes one step, chosen so that a step of any kind takes about as long.
const WORK_PER_STEP: u64 = 8;
const BYTES_PER_STEP: u64 = 8;
const STEPS_BETWEEN_AUDITS: u64 = 1 << 12;
/// A predicate with fewer goals than this is not what filled the memory.
const MANY: usize = 1000;

impl Machine {
    #[inline]
    pub(super) fn step(&mut self) -> Fallible<()> {
        self.heap.work += WORK_PER_STEP;
        if self.heap.work >= self.next_audit {
            self.audit(0)
        } else {
            Ok(())
        }
    }

    /// Checks the limits, as if `wanted` more bytes were held.
    #[cold]
    pub fn audit(&mut self, wanted: usize) -> Fallible<()> {
        let bytes = self.bytes().saturating_add(wanted);
        let grown = bytes.saturating_sub(self.bytes_before) as u64;
        let steps = self.heap.work / WORK_PER_STEP + grown / BYTES_PER_STEP;
        let (max_steps, max_memory) = (self.options.max_steps, self.options.limits.max_memory);
        let (limit, reached, help) = if bytes as u64 > max_memory {
            (
                Limit::Memory,
                format!("{} of memory", format_size(max_memory)),
                "--max-memory raises the limit",
            )
        } else if steps > max_steps {
            (
                Limit::Steps,
                format!("{max_steps} steps"),
                "--max-steps raises the limit",
            )
        } else if self.is_full(wanted) {
            (
                Limit::Memory,
                "the most terms that it can hold".to_owned(),
                "split it into smaller goals",
            )
        } else {
            self.next_audit =
                self.heap.work + WORK_PER_STEP * STEPS_BETWEEN_AUDITS.min(max_steps - steps);
            return Ok(());
        };
        let message = format!(
            "the search stopped at its limit of {reached}{}",
            self.culprit()
        );
        Err(Fault::new(message)
            .with_help(format!("if the search does end, {help}"))
            .at_limit(limit))
    }

    /// Checks that `wanted` more bytes fit, after a search that has ended.
    pub fn audit_memory(&self, wanted: usize) -> Fallible<()> {
        let (needed, limit) = (
            (self.bytes() + wanted) as u64,
            self.options.limits.max_memory,
        );
        if needed <= limit {
            return Ok(());
        }
        let message = format!(
            "the explanation graph is too large to solve within {} of memory",
            format_size(limit)
        );
        Err(Fault::new(message)
            .with_help("--max-memory raises the limit")
            .at_limit(Limit::Memory))
    }

    /// Whether an array is about to outgrow the numbers that point into it.
    fn is_full(&self, wanted: usize) -> bool {
        let store = &self.database.store;
        let addressed = [
            self.heap.cells.len() + wanted / 4,
            store.cells().len(),
            store.symbols.len(),
            2 * self.choices.len(),
        ];
        let counted = [
            self.tables.longest(),
            self.stack.len(),
            self.saved.len(),
            self.path.len(),
            self.heap.trail.len(),
        ];
        addressed.into_iter().any(|length| length > Cell::CAPACITY)
            || counted.into_iter().any(|length| length > 1 << 31)
    }

    pub fn bytes(&self) -> usize {
        self.database.bytes()
            + self.tables.bytes()
            + size_of_val(&self.choices[..])
            + self.bags.bytes()
            + 4 * (self.heap.cells.len() + self.heap.trail.len())
            + 4 * (self.stack.len() + self.saved.len() + self.path.len())
    }

    /// Names the predicate with the most goals in hand, or else those that are running.
    fn culprit(&self) -> String {
        let predicates = &self.database.predicates;
        let is_named = |&predicate: &u32| {
            predicates.get(predicate as usize).is_some_and(|predicate| {
                predicate.origin == Origin::Program
                    && predicate.symbol != crate::term::symbols::RUNNING_DIRECTIVE
            })
        };
        let name = |predicate: u32| {
            self.database
                .indicator(predicates[predicate as usize].symbol)
        };
        let mut counts = FxHashMap::<u32, usize>::default();
        self.goals_in_hand()
            .filter(is_named)
            .for_each(|predicate| *counts.entry(predicate).or_default() += 1);
        let most = counts
            .into_iter()
            .max_by_key(|&(predicate, count)| (count, predicate));
        if let Some((predicate, count)) = most.filter(|&(_, count)| count >= MANY) {
            return format!(
                ": {} was growing, and had reached {count} calls and answers",
                name(predicate)
            );
        }
        let mut running: Vec<String> = Vec::new();
        for name in self.running().filter(is_named).map(name) {
            if running.len() < 4 && !running.contains(&name) {
                running.push(name);
            }
        }
        match running.is_empty() {
            true => String::new(),
            false => format!(", in {}", running.join(", called from ")),
        }
    }

    /// The predicates of the clauses that are running, innermost first.
    fn running(&self) -> impl Iterator<Item = u32> {
        self.continuation()
            .map(|(frame, address)| match self.site_before(address) {
                Some(site) => self.database.clauses[site.clause as usize].predicate,
                None => {
                    self.tables.list[self.word(frame, super::tabling::TABLE) as usize].predicate
                }
            })
    }

    /// A predicate for each table, answer, frame and choice of clauses.
    fn goals_in_hand(&self) -> impl Iterator<Item = u32> {
        let tables = &self.tables;
        let answers = tables
            .answers
            .iter()
            .map(|answer| &tables.list[answer.table as usize]);
        let tabled = tables
            .list
            .iter()
            .chain(answers)
            .map(|table| table.predicate);
        let chosen = self.choices.iter().map(|choice| match choice.alternative {
            Alternative::Clauses { next, .. } => self.database.clauses[next as usize].predicate,
            _ => NONE,
        });
        let is_untabled = |&predicate: &u32| {
            let predicate = self.database.predicates.get(predicate as usize);
            predicate.is_some_and(|predicate| predicate.tabling == crate::database::Tabling::Off)
        };
        tabled.chain(chosen.chain(self.running()).filter(is_untabled))
    }
}
