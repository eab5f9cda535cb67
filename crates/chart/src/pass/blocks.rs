//! The blocks of origins that a pass has reached, each with its inside weights.
//!
//! A block that nothing reaches costs nothing, so a pass over a linear grammar takes the same
//! time at the millionth word as at the tenth.

use std::collections::BinaryHeap;

use crate::lanes::Lanes;
use crate::number::Number;
use crate::pass::accumulator::Accumulator;

const IDLE: u32 = u32::MAX;

/// A cell of this block, in a column from which some symbol reaches the current position.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub(crate) position: u32,
    pub(crate) cell: u32,
}

pub(crate) struct Block<N> {
    /// By symbol: its weight from each origin of the block to the current position.
    pub(crate) inside: Accumulator<N>,
    /// Not zero at the origins where some symbol has a weight.
    pub(crate) origins: Lanes<N>,
    pub(crate) visits: Vec<Visit>,
}

pub(crate) struct Blocks<N> {
    /// By block: its place in `pool`, while it is active.
    places: Vec<u32>,
    pool: Vec<Block<N>>,
    active: usize,
    unfinished: BinaryHeap<u32>,
    /// The latest block first.
    finished: Vec<u32>,
}

impl<N> Default for Blocks<N> {
    fn default() -> Self {
        Blocks {
            places: Vec::new(),
            pool: Vec::new(),
            active: 0,
            unfinished: BinaryHeap::new(),
            finished: Vec::new(),
        }
    }
}

impl<N: Number> Blocks<N> {
    /// The block of this number, which becomes active if it is not.
    #[inline(always)]
    pub(crate) fn activate(&mut self, block: u32, symbols: usize) -> &mut Block<N> {
        if self
            .places
            .get(block as usize)
            .is_none_or(|&place| place == IDLE)
        {
            self.begin(block, symbols);
        }
        self.get(block)
    }

    fn begin(&mut self, block: u32, symbols: usize) {
        if self.places.len() <= block as usize {
            self.places.resize(block as usize + 1, IDLE);
        }
        if self.pool.len() == self.active {
            self.pool.push(Block {
                inside: Accumulator::default(),
                origins: Lanes::ZERO,
                visits: Vec::new(),
            });
        }
        self.pool[self.active].inside.reserve(symbols);
        self.places[block as usize] = self.active as u32;
        self.active += 1;
        self.unfinished.push(block);
    }

    /// An active block.
    #[inline(always)]
    pub(crate) fn get(&mut self, block: u32) -> &mut Block<N> {
        &mut self.pool[self.places[block as usize] as usize]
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

    /// Ends a block's part in the pass. Its inside weights must have been taken.
    #[inline(always)]
    pub(crate) fn release(&mut self, block: u32) {
        let released = self.get(block);
        released.origins = Lanes::ZERO;
        released.visits.clear();
        self.places[block as usize] = IDLE;
        self.active -= 1;
    }
}
