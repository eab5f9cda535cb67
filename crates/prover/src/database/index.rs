//! Hash indexes on whatever a call has bound, built when the first such call is made.
//!
//! An index costs a few passes over the predicate's clauses, once; after that a call is one hash
//! lookup. A clause that is added joins every index, and a predicate that has doubled starts
//! afresh.

use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};

use super::chains::{Chain, Cursor, Link, UNKNOWN, live_key};
use super::probes::{FEW, MAX_PROBES, Probes};
use super::{Clause, Database, End, NONE};
use crate::term::Cell;

/// A predicate that is called in more ways than this makes do with the indexes that it has.
const MAX_INDEXES: usize = 48;

#[derive(Clone, Debug)]
pub(super) struct Indexes {
    probes: Probes,
    clause_count: u32,
    list: Vec<Index>,
}

#[derive(Clone, Debug)]
struct Index {
    /// The probes at which the calls that it serves have a key.
    bound: u64,
    /// Those of them that are hashed.
    used: u64,
    /// Whether it leaves many clauses that the inner probes could tell apart.
    is_coarse: bool,
    buckets: FxHashMap<u64, Chain>,
    open: Chain,
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

#[inline]
fn known(keys: &[u32]) -> u64 {
    keys.iter()
        .rev()
        .fold(0, |set, &key| set << 1 | u64::from(key != UNKNOWN))
}

#[inline]
fn hash(keys: &[u32], used: u64) -> u64 {
    hash_keys(members(used).map(|probe| keys[probe]))
}

#[inline]
fn hash_keys(keys: impl Iterator<Item = u32>) -> u64 {
    let mut hasher = FxHasher::default();
    keys.for_each(|key| hasher.write_u32(key));
    hasher.finish()
}

impl Index {
    fn add(&mut self, links: &mut Vec<Link>, clause: u32, keys: &[u32], end: End) {
        let chain = match self.used & !known(keys) {
            0 => self
                .buckets
                .entry(hash(keys, self.used))
                .or_insert(Chain::EMPTY),
            _ => &mut self.open,
        };
        chain.add(links, clause, end);
    }

    /// The first links of the chains for this hash, as a [`Cursor`] wants them.
    #[inline]
    fn starts(&mut self, hash: u64, links: &[Link], clauses: &[Clause]) -> (u32, u32) {
        let open = self.open.start(links, clauses);
        match self.buckets.get_mut(&hash) {
            Some(keyed) => (keyed.start(links, clauses), open),
            None => (open, NONE),
        }
    }
}

/// How many clauses a call is expected to meet, if these probes are hashed.
fn cost(rows: &[&[u32]], used: u64) -> usize {
    let mut sizes = FxHashMap::<u64, usize>::default();
    let mut open = 0;
    for keys in rows {
        match used & !known(keys) {
            0 => *sizes.entry(hash(keys, used)).or_default() += 1,
            _ => open += 1,
        }
    }
    open + sizes.values().map(|size| size * size).sum::<usize>() / rows.len().max(1)
}

/// The probes to hash, and their cost. Each splits the buckets further, but takes out of them
/// the clauses with a variable there; so they are tried in order of how few such clauses they have.
fn choose(rows: &[&[u32]], bound: u64) -> (u64, usize) {
    let unknowns = |probe: usize| rows.iter().filter(|keys| keys[probe] == UNKNOWN).count();
    let mut probes: Vec<_> = members(bound)
        .map(|probe| (unknowns(probe), probe))
        .collect();
    probes.sort_unstable();
    let (mut used, mut best) = (0, (0, rows.len()));
    for equals in probes.chunk_by(|a, b| a.0 == b.0) {
        if equals[0].0 >= best.1 {
            break;
        }
        used = equals.iter().fold(used, |set, (_, probe)| set | 1 << probe);
        best = std::cmp::min_by_key(best, (used, cost(rows, used)), |&(_, cost)| cost);
    }
    best
}

impl Database {
    /// Adds a clause to its predicate's chain and indexes.
    pub(super) fn link(&mut self, predicate: u32, clause: u32, end: End) {
        let predicate = &mut self.predicates[predicate as usize];
        predicate.clauses.add(&mut self.links, clause, end);
        predicate.clause_count += 1;
        let count = predicate.clause_count;
        predicate
            .indexes
            .take_if(|indexes| count > 2 * indexes.clause_count);
        if let Some(indexes) = &mut predicate.indexes {
            let arguments = self.store.arguments(self.clauses[clause as usize].head);
            let mut keys = [UNKNOWN; MAX_PROBES];
            indexes.probes.keys(&self.store, &[], arguments, &mut keys);
            for index in &mut indexes.list {
                index.add(&mut self.links, clause, &keys[..indexes.probes.len()], end);
            }
        }
    }

    /// The beginning of the clauses that may match a call with these dereferenced arguments.
    #[inline(always)]
    pub fn cursor(&mut self, predicate: u32, heap: &[Cell], arguments: &[Cell]) -> Cursor {
        let called = &mut self.predicates[predicate as usize];
        let (link, other) = if called.clause_count as usize <= FEW || arguments.is_empty() {
            (called.clauses.start(&self.links, &self.clauses), NONE)
        } else {
            self.look_up(predicate, heap, arguments)
        };
        let horizon = self.clauses.len() as u32;
        Cursor {
            link,
            other,
            horizon,
        }
    }

    fn look_up(&mut self, predicate: u32, heap: &[Cell], arguments: &[Cell]) -> (u32, u32) {
        if let Some(indexes) = &mut self.predicates[predicate as usize].indexes {
            let outer = arguments[..indexes.probes.outer].iter();
            let bound = outer.rfold(0, |set, term| set << 1 | u64::from(!term.is_variable()));
            let serves = |index: &&mut Index| index.bound == bound && !index.is_coarse;
            if let Some(index) = indexes.list.iter_mut().find(serves) {
                let key = |probe: usize| live_key(&self.store, heap, arguments[probe]);
                let hash = hash_keys(members(index.used).map(key));
                return index.starts(hash, &self.links, &self.clauses);
            }
        }
        self.look_further(predicate, heap, arguments)
    }

    /// The same where an index is still to be made, or must look inside the arguments.
    #[inline(never)]
    fn look_further(&mut self, predicate: u32, heap: &[Cell], arguments: &[Cell]) -> (u32, u32) {
        let taken = self.predicates[predicate as usize].indexes.take();
        let mut indexes = taken.unwrap_or_else(|| self.new_indexes(predicate));
        let mut keys = [UNKNOWN; MAX_PROBES];
        let outer = indexes.probes.outer;
        for (key, &argument) in keys.iter_mut().zip(&arguments[..outer]) {
            *key = live_key(&self.store, heap, argument);
        }
        let mut position = self.index_for(predicate, &mut indexes, known(&keys[..outer]));
        if indexes.list[position].is_coarse {
            indexes.probes.keys(&self.store, heap, arguments, &mut keys);
            let bound = known(&keys[..indexes.probes.len()]);
            position = self.index_for(predicate, &mut indexes, bound);
        }
        let index = &mut indexes.list[position];
        let starts = index.starts(hash(&keys, index.used), &self.links, &self.clauses);
        self.predicates[predicate as usize].indexes = Some(indexes);
        starts
    }

    #[cold]
    fn new_indexes(&self, predicate: u32) -> Box<Indexes> {
        let head = |clause| self.clauses[clause as usize].head;
        let heads: Vec<Cell> = self.clauses_of(predicate).map(head).collect();
        let predicate = &self.predicates[predicate as usize];
        Box::new(Indexes {
            probes: Probes::of(&self.store, &heads, predicate.arity as usize),
            clause_count: predicate.clause_count,
            list: Vec::new(),
        })
    }

    #[inline]
    fn index_for(&mut self, predicate: u32, indexes: &mut Indexes, bound: u64) -> usize {
        let exact = indexes.list.iter().position(|index| index.bound == bound);
        exact.unwrap_or_else(|| self.add_index(predicate, indexes, bound))
    }

    #[cold]
    fn add_index(&mut self, predicate: u32, indexes: &mut Indexes, mut bound: u64) -> usize {
        if indexes.list.len() >= MAX_INDEXES {
            let usable = (0..indexes.list.len()).filter(|&at| indexes.list[at].used & !bound == 0);
            match usable.max_by_key(|&at| indexes.list[at].buckets.len()) {
                Some(position) => return position,
                None => bound = 0,
            }
        }
        let clauses: Vec<u32> = self.clauses_of(predicate).collect();
        let width = indexes.probes.len();
        let mut keys = vec![UNKNOWN; width * clauses.len()];
        for (row, &clause) in keys.chunks_mut(width).zip(&clauses) {
            let arguments = self.store.arguments(self.clauses[clause as usize].head);
            indexes.probes.keys(&self.store, &[], arguments, row);
        }
        let rows: Vec<&[u32]> = keys.chunks(width).collect();
        let (used, cost) = choose(&rows, bound);
        let mut index = Index {
            bound,
            used,
            is_coarse: cost > FEW / 2 && indexes.probes.go_deeper(bound),
            buckets: FxHashMap::default(),
            open: Chain::EMPTY,
        };
        for (keys, &clause) in rows.iter().zip(&clauses) {
            index.add(&mut self.links, clause, keys, End::Back);
        }
        indexes.list.push(index);
        indexes.list.len() - 1
    }
}
