//! Linked lists of clauses, and the walk along them that finds a call's next clause.
//!
//! Links are never moved or freed, so a walk survives `assert` and `retract`. It sees the
//! clauses that existed when it began.

use super::{Database, End, NONE};
use crate::term::{Cell, Store, Tag};

/// The key of a variable, which agrees with every key.
pub(super) const UNKNOWN: u32 = 0;

/// The outermost symbol or the constant of a term that is not on the heap.
#[inline]
pub(super) fn key(store: &Store, term: Cell) -> u32 {
    match term.tag() {
        Tag::Open | Tag::Ground => compound_key(store.cells()[term.index()]),
        Tag::Variable | Tag::Slot => UNKNOWN,
        _ => term.bits(),
    }
}

#[inline]
pub(super) fn compound_key(header: Cell) -> u32 {
    Cell::new(Tag::Structure, header.bits() as usize).bits()
}

/// As [`key`], for a dereferenced term that may be on the heap.
#[inline(always)]
pub(super) fn live_key(store: &Store, heap: &[Cell], term: Cell) -> u32 {
    // Tests of bits are predicted better than the jump that a `match` becomes.
    if !term.is_compound() {
        if term.is_ground() {
            term.bits()
        } else {
            UNKNOWN
        }
    } else if term.tag() == Tag::Structure {
        compound_key(heap[term.index()])
    } else {
        compound_key(store.cells()[term.index()])
    }
}

/// The low 16 bits of the first four arguments' keys, which rule out most clauses in a few
/// instructions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Keys {
    bits: u64,
    /// Set where the argument is no variable.
    known: u64,
}

impl Keys {
    pub(super) fn of_head(store: &Store, head: Cell) -> Keys {
        Keys::of_call(store, &[], store.arguments(head))
    }

    #[inline(always)]
    pub fn of_call(store: &Store, heap: &[Cell], arguments: &[Cell]) -> Keys {
        let (mut bits, mut known) = (0, 0);
        for &argument in arguments.iter().take(4) {
            let key = live_key(store, heap, argument);
            bits = bits << 16 | u64::from(key as u16);
            known = known << 16 | if key == UNKNOWN { 0 } else { 0xffff };
        }
        Keys { bits, known }
    }

    #[inline(always)]
    fn agree(self, other: Keys) -> bool {
        (self.bits ^ other.bits) & self.known & other.known == 0
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    clause: u32,
    next: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    pub first: u32,
    last: u32,
}

impl Chain {
    pub const EMPTY: Chain = Chain {
        first: NONE,
        last: NONE,
    };

    pub fn add(&mut self, links: &mut Vec<Link>, clause: u32, end: End) {
        let link = links.len() as u32;
        let mut next = NONE;
        if self.first == NONE {
            (self.first, self.last) = (link, link);
        } else if end == End::Front {
            next = std::mem::replace(&mut self.first, link);
        } else {
            links[std::mem::replace(&mut self.last, link) as usize].next = link;
        }
        links.push(Link { clause, next });
    }

    /// The first link, after dropping erased clauses from the front: a counter that is retracted
    /// and asserted again and again must not get slower.
    #[inline]
    pub fn start(&mut self, links: &[Link], clauses: &[super::Clause]) -> u32 {
        while let Some(link) = links.get(self.first as usize)
            && clauses[link.clause as usize].is_erased
        {
            self.first = link.next;
        }
        self.first
    }
}

/// A place in two chains that are walked as one: the clauses with the call's keys, and those
/// with a variable where a key is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub link: u32,
    /// `NONE` if there is only one chain, which is the fast case.
    pub other: u32,
    /// The number of clauses in the database when the walk began.
    pub horizon: u32,
}

impl Database {
    /// Moves `cursor` past the next clause that may match a call with these keys, and counts the
    /// clauses that it skips as work.
    #[inline(always)]
    pub fn next_clause(&self, cursor: &mut Cursor, keys: Keys, work: &mut u64) -> Option<u32> {
        loop {
            if cursor.other != NONE && self.comes_before(cursor.other, cursor.link) {
                (cursor.link, cursor.other) = (cursor.other, cursor.link);
            }
            let link = self.links.get(cursor.link as usize)?;
            cursor.link = link.next;
            let clause = &self.clauses[link.clause as usize];
            if clause.keys.agree(keys) && link.clause < cursor.horizon && !clause.is_erased {
                return Some(link.clause);
            }
            *work += 1;
        }
    }

    fn comes_before(&self, link: u32, other: u32) -> bool {
        let rank = |link: u32| self.clauses[self.links[link as usize].clause as usize].rank;
        other == NONE || rank(link) < rank(other)
    }

    /// A predicate's clauses that are not erased, in order.
    pub fn clauses_of(&self, predicate: u32) -> impl Iterator<Item = u32> {
        let at = |link: u32| self.links.get(link as usize);
        let first = at(self.predicates[predicate as usize].clauses.first);
        std::iter::successors(first, move |link| at(link.next))
            .map(|link| link.clause)
            .filter(|&clause| !self.clauses[clause as usize].is_erased)
    }
}
