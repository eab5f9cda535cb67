//! The instructions of a clause's body, and the frame that they run in.
//!
//! An instruction is a whole goal. Its arguments are frozen terms whose slots stand for the
//! frame's variables, so a ground argument costs nothing however large it is.

use std::cmp::Ordering;

use super::{NONE, Place};
use crate::term::Cell;

/// The positions in a frame. The clause's slots follow.
pub(crate) mod frame {
    pub const PARENT: usize = 0;
    pub const RETURN: usize = 1;
    pub const BARRIER: usize = 2;
    pub const SIZE: usize = 3;
}
pub(crate) const HEADER: usize = 4;

pub(super) const PRELUDE: [Instruction; 2] = [Instruction::Fail, Instruction::Answer];
pub(crate) const FAILURE: u32 = 0;
pub(crate) const ANSWER: u32 = 1;

/// The orders of two numbers that a comparison accepts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accepted {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Accepted {
    #[inline]
    pub fn includes(self, order: Ordering) -> bool {
        match order {
            Ordering::Less => self.less,
            Ordering::Equal => self.equal,
            Ordering::Greater => self.greater,
        }
    }
}

/// A test in a condition goes on at `otherwise` if it fails, and so needs no choice point.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    /// A last call gives up the caller's frame first.
    Call {
        predicate: u32,
        goal: Cell,
        is_last: bool,
    },
    Native {
        native: u8,
        goal: Cell,
        otherwise: u32,
    },
    Compare {
        accepted: Accepted,
        left: Cell,
        right: Cell,
        otherwise: u32,
    },
    Unify(Cell, Cell),
    Is(Cell, Cell),
    Msw(Cell, Cell),
    /// Leaves a choice point that goes on at this address.
    Try(u32),
    /// Notes the barrier above the newest choice point, at this position of the frame.
    Mark(u32),
    /// Drops the choice points above the barrier at this position.
    Cut(u32),
    /// Drops those, and the `Try` beneath them.
    Commit(u32),
    /// Disarms that `Try` alone.
    SoftCommit(u32),
    Jump(u32),
    Proceed,
    Fail,
    /// Ends a proof of a tabled goal.
    Answer,
}

impl Instruction {
    /// The address, other than the next, at which the body may go on.
    pub(super) fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Instruction::Native { otherwise, .. } | Instruction::Compare { otherwise, .. } => {
                Some(otherwise)
            }
            Instruction::Try(target) | Instruction::Jump(target) => Some(target),
            _ => None,
        }
    }
}

/// What is known about an instruction, but not needed to run it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub clause: u32,
    pub place: Option<Place>,
    /// Which of the first 64 slots this instruction or a later one may read.
    pub live: u64,
}

impl Site {
    pub const NOWHERE: Site = Site {
        clause: NONE,
        place: None,
        live: u64::MAX,
    };

    #[inline]
    pub fn needs(&self, slot: usize) -> bool {
        slot >= 64 || self.live >> slot & 1 == 1
    }
}
