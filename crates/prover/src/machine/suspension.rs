//! Freezing a consumer's continuation, and thawing it.
//!
//! The continuation reaches only as far as the tabled goal being proved, which is usually one
//! frame, and holds only the slots that are still to be read. It is written as
//!
//! ```text
//! table, its variables..., factor count, factors..., frame count, frames (outermost first)...
//! ```
//!
//! and a frame as its address, its slot count and its live slots. The variables of the consumed
//! call are the first to be numbered, and so need no mention.

use super::heap::UNSET;
use super::tabling::{PATH, TABLE, VARIABLES};
use super::{Factor, Machine};
use crate::database::{ANSWER, HEADER, frame};
use crate::error::Fallible;
use crate::term::Cell;
use crate::term::symbols::STALE;

impl Machine {
    /// Leaves the continuation waiting for answers of `table` to the variables in `arguments`.
    pub(super) fn suspend(&mut self, table: u32) -> Fallible<()> {
        let continuation = self.tables.cells.len();
        self.heap.numbered.clear();
        for &variable in &self.arguments {
            self.heap.freeze(&mut self.database.store, variable)?;
        }
        self.scratch.clear();
        let (mut frame, mut address) = (self.frame, self.address);
        while address != ANSWER {
            self.scratch.extend([frame, address].map(Cell::word));
            (frame, address) = (
                self.word(frame, frame::PARENT),
                self.word(frame, frame::RETURN),
            );
        }
        self.freeze_table_frame(frame)?;
        self.tables
            .cells
            .push(Cell::word(self.scratch.len() as u32 / 2));
        while let Some((address, frame)) = self.scratch.pop().zip(self.scratch.pop()) {
            self.freeze_frame(frame.bits(), address.bits())?;
        }
        self.heap.release();
        self.tables
            .add_consumer(table, continuation, self.heap.numbered.len());
        Ok(())
    }

    fn freeze_table_frame(&mut self, frame: u32) -> Fallible<()> {
        let words = &self.stack[frame as usize..][..self.word(frame, frame::SIZE) as usize];
        let cells = &mut self.tables.cells;
        cells.push(words[TABLE]);
        for &variable in &words[VARIABLES..] {
            cells.push(self.heap.freeze(&mut self.database.store, variable)?);
        }
        let factors = &self.path[words[PATH].bits() as usize..];
        cells.push(Cell::word(factors.len() as u32));
        cells.extend(factors.iter().map(|factor| Cell::word(factor.0)));
        Ok(())
    }

    fn freeze_frame(&mut self, frame: u32, address: u32) -> Fallible<()> {
        let slots = &self.stack[frame as usize..][HEADER..self.word(frame, frame::SIZE) as usize];
        let site = self.database.sites[address as usize];
        self.tables
            .cells
            .extend([address, slots.len() as u32].map(Cell::word));
        for (_, &value) in slots
            .iter()
            .enumerate()
            .filter(|&(slot, _)| site.needs(slot))
        {
            self.tables
                .cells
                .push(self.heap.freeze(&mut self.database.store, value)?);
        }
        Ok(())
    }

    /// Makes a consumer's continuation the machine's, and its call's variables the `arguments`.
    pub(super) fn resume(&mut self, consumer: u32) {
        let consumer = &self.tables.consumers[consumer as usize];
        let start = consumer.continuation as usize;
        self.scratch.clear();
        self.scratch.resize(consumer.variables as usize, UNSET);
        self.arguments.clear();
        for slot in 0..self.tables.list[consumer.table as usize].variables as usize {
            self.scratch[slot] = self.heap.variable();
            self.arguments.push(self.scratch[slot]);
        }
        let mut at = start;
        self.thaw_table_frame(&mut at);
        for _ in 0..self.read_word(&mut at) {
            self.thaw_frame(&mut at);
        }
        self.heap.work += (at - start) as u64;
    }

    #[inline]
    fn read_word(&self, at: &mut usize) -> u32 {
        *at += 1;
        self.tables.cells[*at - 1].bits()
    }

    #[inline]
    fn read_term(&mut self, at: &mut usize) -> Cell {
        let frozen = Cell::word(self.read_word(at));
        self.heap
            .build(&self.database.store, frozen, &mut self.scratch)
    }

    fn thaw_table_frame(&mut self, at: &mut usize) {
        let table = self.read_word(at);
        self.heap.numbered.clear();
        for _ in 0..self.tables.list[table as usize].variables {
            let variable = self.read_term(at);
            self.heap.numbered.push(variable);
        }
        self.enter_table(table);
        for _ in 0..self.read_word(at) {
            self.path.push(Factor(self.read_word(at)));
        }
    }

    fn thaw_frame(&mut self, at: &mut usize) {
        let (address, count) = (self.read_word(at), self.read_word(at) as usize);
        let (site, stale) = (self.database.sites[address as usize], Cell::atom(STALE));
        let start = self.new_frame(count, stale);
        for slot in 0..count {
            self.stack[start + HEADER + slot] = if site.needs(slot) {
                self.read_term(at)
            } else {
                stale
            };
        }
        (self.frame, self.address) = (start as u32, address);
    }
}
