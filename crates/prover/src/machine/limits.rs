//! Stopping a search without end.

use prefixprob_text::format_size;

use super::Machine;
use crate::error::{Fallible, Fault, Limit};
use crate::term::Cell;

/// What makes one step, chosen so that a step of any kind takes about as long.
const WORK_PER_STEP: u64 = 8;
const BYTES_PER_STEP: u64 = 4;
const STEPS_BETWEEN_AUDITS: u64 = 1 << 12;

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
        let message = format!("the search stopped at its limit of {reached}");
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
}
