//! The places in a predicate's heads that may tell its clauses apart.
//!
//! These are the arguments and, inside a compound that many heads share, its arguments in turn:
//! the word in `noun([dog|Rest], Rest)`, or both symbols in `values(lc(s,np), ...)`. Two terms
//! that unify have the same key at every probe where neither key is unknown.

use std::collections::{BTreeMap, VecDeque};

use super::chains::{UNKNOWN, compound_key, key, live_key};
use crate::machine::dereference;
use crate::term::{Cell, Store, Tag};

/// So many clauses are faster to scan than to look up.
pub(super) const FEW: usize = 8;
/// A set of probes is the bits of a `u64`.
pub(super) const MAX_PROBES: usize = 64;
const MAX_ARGUMENTS: usize = 32;
/// Stands for a place that a term does not have, since it has another symbol further up.
const ABSENT: Cell = Cell::new(Tag::Boxed, 2 * Cell::CAPACITY - 1);
const ANYTHING: Cell = Cell::new(Tag::Slot, 0);

/// An argument of the compound at an earlier probe, if that has a certain key.
#[derive(Clone, Copy, Debug)]
struct Inner {
    parent: usize,
    parent_key: u32,
    argument: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Probes {
    /// The first probes are this many of the head's own arguments.
    pub outer: usize,
    inner: Vec<Inner>,
}

impl Probes {
    pub fn of(store: &Store, heads: &[Cell], arity: usize) -> Probes {
        let outer = arity.min(MAX_ARGUMENTS);
        let column = |terms: &[Cell], argument: usize| -> Vec<Cell> {
            terms
                .iter()
                .map(|&term| store.arguments(term)[argument])
                .collect()
        };
        let mut columns: VecDeque<_> = (0..outer).map(|argument| column(heads, argument)).collect();
        let (mut inner, mut parent) = (Vec::new(), 0);
        while let Some(terms) = columns.pop_front() {
            for group in crowded_groups(store, terms) {
                let room = MAX_PROBES - outer - inner.len();
                for argument in 0..store.arguments(group[0]).len().min(room) {
                    let parent_key = key(store, group[0]);
                    inner.push(Inner {
                        parent,
                        parent_key,
                        argument,
                    });
                    columns.push_back(column(&group, argument));
                }
            }
            parent += 1;
        }
        Probes { outer, inner }
    }

    pub fn len(&self) -> usize {
        self.outer + self.inner.len()
    }

    /// Whether a probe lies inside one of the arguments in the set `bound`.
    pub fn go_deeper(&self, bound: u64) -> bool {
        self.inner
            .iter()
            .any(|inner| inner.parent < self.outer && bound >> inner.parent & 1 == 1)
    }

    /// Fills `keys` with the keys at all probes, for a call's dereferenced arguments or a head's.
    pub fn keys(&self, store: &Store, heap: &[Cell], arguments: &[Cell], keys: &mut [u32]) {
        let mut terms = [ANYTHING; MAX_PROBES];
        for probe in 0..self.len() {
            terms[probe] = match probe.checked_sub(self.outer).map(|inner| self.inner[inner]) {
                None => arguments[probe],
                Some(inner) if keys[inner.parent] == inner.parent_key => {
                    let parent = terms[inner.parent];
                    let cells = if parent.tag() == Tag::Structure {
                        heap
                    } else {
                        store.cells()
                    };
                    dereference(heap, cells[parent.index() + 1 + inner.argument])
                }
                Some(inner) if keys[inner.parent] == UNKNOWN => ANYTHING,
                Some(_) => ABSENT,
            };
            keys[probe] = live_key(store, heap, terms[probe]);
        }
    }
}

/// The compounds among `terms` by symbol, where more than a few different ones share it.
fn crowded_groups(store: &Store, mut terms: Vec<Cell>) -> Vec<Vec<Cell>> {
    terms.retain(|term| term.is_compound());
    terms.sort_unstable_by_key(|term| term.bits());
    terms.dedup();
    let mut groups = BTreeMap::<u32, Vec<Cell>>::new();
    for term in terms {
        let key = compound_key(store.cells()[term.index()]);
        groups.entry(key).or_default().push(term);
    }
    let mut groups: Vec<_> = groups
        .into_values()
        .filter(|group| group.len() > FEW / 2)
        .collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
}
