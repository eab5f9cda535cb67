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
#[inline]
pub(super) fn live_key(store: &Store, heap: &[Cell], term: Cell) -> u32 {
    match term.tag() {
        Tag::Structure => compound_key(heap[term.index()]),
        _ => key(store, term),
    }
}

/// The keys of the first four arguments, which rule out most clauses in a few instructions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Keys([u32; 4]);

impl Keys {
    pub(super) fn of_head(store: &Store, head: Cell) -> Keys {
        Keys::of_call(store, &[], store.arguments(head))
    }

    #[inline]
    pub fn of_call(store: &Store, heap: &[Cell], arguments: &[Cell]) -> Keys {
        let mut keys = [UNKNOWN; 4];
        for (key, &argument) in keys.iter_mut().zip(arguments) {
            *key = live_key(store, heap, argument);
        }
        Keys(keys)
    }

    #[inline]
    fn agree(self, other: Keys) -> bool {
        let agree = |(a, b): (u32, u32)| (a == b) | (a == UNKNOWN) | (b == UNKNOWN);
        self.0
            .into_iter()
            .zip(other.0)
            .fold(true, |all, pair| all & agree(pair))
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
    pub keyed: u32,
    pub open: u32,
    /// The number of clauses in the database when the walk began.
    pub horizon: u32,
}

impl Database {
    /// Moves `cursor` past the next clause that may match a call with these keys, and counts the
    /// clauses that it skips as work.
    #[inline]
    pub fn next_clause(&self, cursor: &mut Cursor, keys: Keys, work: &mut u64) -> Option<u32> {
        loop {
            let link = self.nearer(cursor)?;
            let Link {
                clause: number,
                next,
            } = self.links[*link as usize];
            *link = next;
            let clause = &self.clauses[number as usize];
            if clause.keys.agree(keys) && number < cursor.horizon && !clause.is_erased {
                return Some(number);
            }
            *work += 1;
        }
    }

    #[inline]
    fn nearer<'a>(&self, cursor: &'a mut Cursor) -> Option<&'a mut u32> {
        let rank = |link: u32| self.clauses[self.links[link as usize].clause as usize].rank;
        match (cursor.keyed, cursor.open) {
            (NONE, NONE) => None,
            (NONE, _) => Some(&mut cursor.open),
            (keyed, open) if open == NONE || rank(keyed) < rank(open) => Some(&mut cursor.keyed),
            _ => Some(&mut cursor.open),
        }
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
