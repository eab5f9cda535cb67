//! Walks over live terms: unifying, ordering, freezing, and finding variables.
//!
//! Unification makes no occurs check, so a term may be cyclic. A walk that has seen more cells
//! than the heap has is therefore stopped once to look for a cycle; others pay only a count.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::heap::Heap;
use crate::error::{Fallible, Fault, Limit};
use crate::term::symbols::{CONS, STALE};
use crate::term::{Cell, Number, Store, Symbol, Tag};

/// How many cells a walk may see again. A term that shares its parts may be vast when written out.
const MOST_REPEATS: usize = 20_000_000;

/// How many more cells a walk from `roots` may see before it is examined.
pub(super) struct Allowance {
    roots: [Cell; 2],
    left: usize,
    is_renewed: bool,
}

impl Allowance {
    #[inline]
    pub fn new(heap: &Heap, roots: [Cell; 2]) -> Allowance {
        let (left, is_renewed) = (heap.cells.len() + 1024, false);
        Allowance {
            roots,
            left,
            is_renewed,
        }
    }

    #[inline]
    pub fn spend(&mut self, heap: &mut Heap, store: &Store, cells: usize) -> Fallible<()> {
        heap.work += cells as u64;
        match self.left.checked_sub(cells) {
            Some(left) => self.left = left,
            None => self.renew(heap, store)?,
        }
        Ok(())
    }

    #[cold]
    fn renew(&mut self, heap: &Heap, store: &Store) -> Fallible<()> {
        if self.is_renewed {
            let message = "the search stopped at a term with tens of millions of parts";
            return Err(Fault::new(message).at_limit(Limit::Memory));
        }
        if heap.has_cycle(store, self.roots) {
            return Err(Fault::new(
                "a term is cyclic: it contains itself, as X does after X = f(X)",
            ));
        }
        (self.left, self.is_renewed) = (store.cells().len() + MOST_REPEATS, true);
        Ok(())
    }
}

impl Heap {
    fn has_cycle(&self, store: &Store, roots: [Cell; 2]) -> bool {
        let mut is_open = FxHashMap::default();
        let mut pending = roots.map(|root| (root, true)).to_vec();
        while let Some((term, entering)) = pending.pop() {
            let term = self.get(term);
            if term.tag() != Tag::Structure {
                continue;
            }
            match is_open.get(&term) {
                Some(true) if entering => return true,
                Some(_) => _ = is_open.insert(term, false),
                None => {
                    is_open.insert(term, true);
                    pending.push((term, false));
                    let arguments = self.parts(store, term).map_or(&[][..], |parts| parts.1);
                    pending.extend(arguments.iter().map(|&argument| (argument, true)));
                }
            }
        }
        false
    }

    #[inline]
    pub fn unify(&mut self, store: &Store, left: Cell, right: Cell) -> Fallible<bool> {
        let (left, right) = (self.get(left), self.get(right));
        match self.unify_top(left, right) {
            Some(unified) => Ok(unified),
            None => self.unify_compounds(store, left, right),
        }
    }

    /// The outcome, unless it depends on the arguments of two compounds.
    #[inline(always)]
    fn unify_top(&mut self, left: Cell, right: Cell) -> Option<bool> {
        if left == right {
            return Some(true);
        }
        // The younger variable is bound, since that less often needs the trail.
        if left.is_variable() && !(right.is_variable() && right.index() > left.index()) {
            self.bind(left, right);
        } else if right.is_variable() {
            self.bind(right, left);
        } else if left.is_ground() && right.is_ground()
            || !left.is_compound()
            || !right.is_compound()
        {
            return Some(false);
        } else {
            return None;
        }
        Some(true)
    }

    fn unify_compounds(&mut self, store: &Store, left: Cell, right: Cell) -> Fallible<bool> {
        let differ = |heap: &mut Heap, left, right| match heap.unify_top(left, right) {
            Some(unified) => Some(if unified {
                Ordering::Equal
            } else {
                Ordering::Less
            }),
            None if heap.cell_of(store, left, 0) == heap.cell_of(store, right, 0) => None,
            None => Some(Ordering::Less),
        };
        Ok(self.in_step(store, left, right, differ)?.is_eq())
    }

    /// Walks two terms from the left, until `judge` finds a difference. It says nothing of two
    /// compounds whose arguments are to be walked.
    #[inline]
    fn in_step(
        &mut self,
        store: &Store,
        left: Cell,
        right: Cell,
        judge: impl Fn(&mut Heap, Cell, Cell) -> Option<Ordering>,
    ) -> Fallible<Ordering> {
        let mut allowance = Allowance::new(self, [left, right]);
        let base = self.pairs.len();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pop_pair(base) {
            let (left, right) = (self.get(left), self.get(right));
            match judge(self, left, right) {
                Some(Ordering::Equal) => {}
                Some(order) => {
                    self.pairs.truncate(base);
                    return Ok(order);
                }
                None => {
                    let arity = store
                        .symbols
                        .arity(Symbol::of_header(self.cell_of(store, left, 0)));
                    allowance.spend(self, store, 1 + arity)?;
                    for at in (1..=arity).rev() {
                        self.pairs.push((
                            self.cell_of(store, left, at),
                            self.cell_of(store, right, at),
                        ));
                    }
                }
            }
        }
        Ok(Ordering::Equal)
    }

    /// Whether two terms could be unified. They are left as they were.
    pub fn are_unifiable(&mut self, store: &Store, left: Cell, right: Cell) -> Fallible<bool> {
        let (trail, boundary) = (
            self.trail.len(),
            std::mem::replace(&mut self.boundary, usize::MAX),
        );
        let unified = self.unify(store, left, right);
        self.undo(trail);
        self.boundary = boundary;
        unified
    }

    #[inline]
    pub fn are_identical(&mut self, store: &Store, left: Cell, right: Cell) -> Fallible<bool> {
        let (left, right) = (self.get(left), self.get(right));
        if left.tag() == Tag::Structure || right.tag() == Tag::Structure {
            let differ = |heap: &mut Heap, left: Cell, right: Cell| match left != right
                && left.is_ground()
                && right.is_ground()
            {
                true => Some(Ordering::Less),
                false => heap.order_top(store, left, right),
            };
            return Ok(self.in_step(store, left, right, differ)?.is_eq());
        }
        Ok(left == right)
    }

    /// The standard order: variables, numbers, atoms, then compounds by arity, name and arguments.
    pub fn order(&mut self, store: &Store, left: Cell, right: Cell) -> Fallible<Ordering> {
        self.in_step(store, left, right, |heap, left, right| {
            heap.order_top(store, left, right)
        })
    }

    fn order_top(&self, store: &Store, left: Cell, right: Cell) -> Option<Ordering> {
        if left == right {
            return Some(Ordering::Equal);
        }
        let name = |term| {
            let (symbol, arguments) = self.callable(store, term)?;
            Some((arguments.len(), store.symbols.name(symbol)))
        };
        let rank = |term: Cell| {
            (
                !term.is_variable(),
                term.is_variable().then_some(term.index()),
                name(term),
            )
        };
        let integer = |number| match number {
            Number::Integer(value) => Some(value),
            Number::Float(_) => None,
        };
        let order = match (store.as_number(left), store.as_number(right)) {
            (Some(a), Some(b)) => a
                .to_f64()
                .total_cmp(&b.to_f64())
                .then(integer(a).cmp(&integer(b))),
            _ => rank(left).cmp(&rank(right)),
        };
        Some(order).filter(|order| order.is_ne() || !left.is_compound())
    }

    /// The term in the store. Its variables are numbered in order of appearance, on from those
    /// of the terms frozen before it, until [`release`](Heap::release).
    #[inline]
    pub(super) fn freeze(&mut self, store: &mut Store, term: Cell) -> Fallible<Cell> {
        let term = self.get(term);
        match term.tag() {
            Tag::Structure => self.freeze_structure(store, term),
            _ => Ok(self.freeze_leaf(term)),
        }
    }

    #[inline]
    fn freeze_leaf(&mut self, term: Cell) -> Cell {
        if term.is_variable() {
            let slot = Cell::new(Tag::Slot, self.numbered.len());
            self.numbered.push(term);
            self.cells[term.index()] = slot;
            slot
        } else if term.barrier_height().is_some() {
            // Its choice points will be gone by the time that it is thawed.
            Cell::atom(STALE)
        } else {
            term
        }
    }

    fn freeze_structure(&mut self, store: &mut Store, root: Cell) -> Fallible<Cell> {
        let mut allowance = Allowance::new(self, [root, root]);
        self.unfinished.clear();
        self.finished.clear();
        // The compound being frozen, and where its frozen arguments begin.
        let (mut address, mut first) = (root.index(), 0);
        loop {
            let symbol = Symbol::of_header(self.cells[address]);
            let done = self.finished.len() - first;
            if done < store.symbols.arity(symbol) {
                let argument = self.get(self.cells[address + 1 + done]);
                allowance.spend(self, store, 1)?;
                if argument.tag() == Tag::Structure {
                    self.unfinished.push((address, first));
                    (address, first) = (argument.index(), self.finished.len());
                } else {
                    let frozen = self.freeze_leaf(argument);
                    self.finished.push(frozen);
                }
                continue;
            }
            let frozen = store.compound(symbol, &self.finished[first..]);
            self.work += 4;
            self.finished.truncate(first);
            self.finished.push(frozen);
            match self.unfinished.pop() {
                Some(outer) => (address, first) = outer,
                None => return Ok(frozen),
            }
        }
    }

    /// Unbinds the variables that freezing has numbered. They stay listed in `numbered`.
    #[inline]
    pub(super) fn release(&mut self) {
        for &variable in &self.numbered {
            self.cells[variable.index()] = variable;
        }
    }

    /// One term in the store, and its number of variables.
    #[inline]
    pub fn frozen(&mut self, store: &mut Store, term: Cell) -> Fallible<(Cell, usize)> {
        self.numbered.clear();
        let frozen = self.freeze(store, term);
        self.release();
        Ok((frozen?, self.numbered.len()))
    }

    /// A live copy of a frozen term with this many variables.
    pub fn thawed(&mut self, store: &Store, term: Cell, variables: usize) -> Cell {
        self.build(store, term, &mut vec![super::heap::UNSET; variables])
    }

    /// The first `wanted` variables of a term, from the left.
    pub fn variables(&mut self, store: &Store, term: Cell, wanted: usize) -> Fallible<Vec<Cell>> {
        self.numbered.clear();
        let walked = self.in_step(store, term, term, |heap, term, _| {
            if term.tag() == Tag::Structure {
                return None;
            }
            heap.freeze_leaf(term);
            Some(if heap.numbered.len() < wanted {
                Ordering::Equal
            } else {
                Ordering::Less
            })
        });
        self.release();
        walked.map(|_| self.numbered.clone())
    }

    /// Gives each item of a list to `visit`, and returns what the list ends in.
    pub fn each_item(
        &mut self,
        store: &Store,
        list: Cell,
        mut visit: impl FnMut(Cell),
    ) -> Fallible<Cell> {
        let mut allowance = Allowance::new(self, [list, list]);
        let mut rest = self.get(list);
        while let Some((CONS, &[item, tail])) = self.parts(store, rest) {
            visit(self.get(item));
            match rest.is_ground() {
                true => self.work += 1,
                false => allowance.spend(self, store, 1)?,
            }
            rest = self.get(tail);
        }
        Ok(rest)
    }
}
