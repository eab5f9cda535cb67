//! The blocks of origins that a pass has reached.
//!
//! A block that nothing reaches costs nothing, so a pass over a linear grammar takes the same
//! time at the millionth word as at the tenth.

use std::collections::BinaryHeap;
use std::ops::Range;

use crate::pass::accumulator::GROUP;

const IDLE: u32 = u32::MAX;

/// A cell of a block, in a column from which some symbol reaches the current position.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub(crate) position: u32,
    pub(crate) cell: u32,
}

impl Visit {
    #[inline(always)]
    pub(crate) fn new(position: usize, cell: usize) -> Visit {
        Visit {
            position: position as u32,
            cell: cell as u32,
        }
    }
}

#[derive(Default)]
pub(crate) struct Blocks {
    /// By block: its place, while it is active. Places are numbered from 0 in each pass.
    places: Vec<u32>,
    /// By place.
    visits: Vec<Vec<Visit>>,
    active: usize,
    /// How many inside weights a place has room for.
    stride: usize,
    unfinished: BinaryHeap<u32>,
    /// The latest block first.
    finished: Vec<u32>,
}

impl Blocks {
    pub(crate) fn set_symbols(&mut self, symbols: usize) {
        self.stride = symbols.next_multiple_of(GROUP);
    }

    #[inline(always)]
    pub(crate) fn is_active(&self, block: u32) -> bool {
        self.places
            .get(block as usize)
            .is_some_and(|&place| place != IDLE)
    }

    /// Makes an idle block active.
    pub(crate) fn activate(&mut self, block: u32) {
        if self.places.len() <= block as usize {
            self.places.resize(block as usize + 1, IDLE);
        }
        if self.visits.len() == self.active {
            self.visits.push(Vec::new());
        }
        self.places[block as usize] = self.active as u32;
        self.active += 1;
        self.unfinished.push(block);
    }

    #[inline(always)]
    pub(crate) fn place(&self, block: u32) -> usize {
        self.places[block as usize] as usize
    }

    /// Where an active block's inside weights stand among those of all.
    #[inline(always)]
    pub(crate) fn inside(&self, block: u32) -> Range<usize> {
        let start = self.place(block) * self.stride;
        start..start + self.stride
    }

    /// The visits to an active block, the latest position first.
    #[inline(always)]
    pub(crate) fn visits(&self, block: u32) -> &[Visit] {
        &self.visits[self.place(block)]
    }

    #[inline(always)]
    pub(crate) fn add_visit(&mut self, place: usize, visit: Visit) {
        self.visits[place].push(visit);
    }

    pub(crate) fn active(&self) -> usize {
        self.active
    }

    /// The latest active block that this has not given yet.
    #[inline(always)]
    pub(crate) fn next_to_complete(&mut self) -> Option<u32> {
        let block = self.unfinished.pop()?;
        self.finished.push(block);
        Some(block)
    }

    /// The earliest completed block that this has not given yet.
    #[inline(always)]
    pub(crate) fn next_to_advance(&mut self) -> Option<u32> {
        self.finished.pop()
    }

    /// Ends a block's part in the pass.
    #[inline(always)]
    pub(crate) fn release(&mut self, block: u32) {
        let place = std::mem::replace(&mut self.places[block as usize], IDLE);
        self.visits[place as usize].clear();
        self.active -= 1;
    }
}
