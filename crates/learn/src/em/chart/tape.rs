//! The arithmetic of a batch, written down before it is done.
//!
//! Every number has a slot: first the tables' constants, then the words, then inside weights. A
//! slot is read only after the last addition to it, which is what lets the tape be reversed.

use std::ops::Range;

use super::lanes::Mask;

pub(super) type Slot = u32;

/// `to += left · right`.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) to: Slot,
    pub(super) left: Slot,
    pub(super) right: Slot,
}

/// The closure of a cycle of unit rules, applied in place to consecutive slots.
#[derive(Clone, Copy)]
pub(super) struct Closing {
    /// The number of steps before it.
    pub(super) after: usize,
    pub(super) cycle: u32,
    pub(super) first: Slot,
}

/// The tape's length at some moment.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) steps: usize,
    pub(super) closings: usize,
    pub(super) slots: usize,
}

#[derive(Default)]
pub(super) struct Tape {
    pub(super) steps: Vec<Step>,
    pub(super) closings: Vec<Closing>,
    /// By slot, the lanes in which it can matter. In the others it may hold anything that no
    /// line's probability depends on.
    pub(super) masks: Vec<Mask>,
    bytes_per_slot: usize,
}

impl Tape {
    /// Empties the tape but for `constants` slots.
    pub(super) fn begin(&mut self, constants: usize, bytes_per_slot: usize) {
        self.steps.clear();
        self.closings.clear();
        self.masks.resize(constants, Mask::MAX);
        self.bytes_per_slot = bytes_per_slot + size_of::<Mask>();
    }

    #[inline]
    pub(super) fn slot(&mut self, mask: Mask) -> Slot {
        self.masks.push(mask);
        self.masks.len() as Slot - 1
    }

    #[inline]
    pub(super) fn add(&mut self, to: Slot, left: Slot, right: Slot, mask: Mask) {
        self.masks[to as usize] |= mask;
        self.steps.push(Step { to, left, right });
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            steps: self.steps.len(),
            closings: self.closings.len(),
            slots: self.masks.len(),
        }
    }

    /// With the values that will fill its slots.
    pub(super) fn bytes(&self) -> u64 {
        let steps = size_of_val(&self.steps[..]) + size_of_val(&self.closings[..]);
        (steps + self.masks.len() * self.bytes_per_slot) as u64
    }

    /// Goes back to `mark`, but for the slots `kept`, and gives their new numbers.
    pub(super) fn keep_only(&mut self, mark: Mark, kept: Range<usize>) -> Range<usize> {
        let moved = mark.slots..mark.slots + kept.len();
        self.steps.truncate(mark.steps);
        self.closings.truncate(mark.closings);
        self.masks.copy_within(kept, moved.start);
        self.masks.truncate(moved.end);
        moved
    }
}
