//! Live terms: building them from frozen ones, and binding their variables.
//!
//! The heap only grows until the machine backtracks. A ground frozen term is used where it lies,
//! so nothing here costs more than the part of a term that has variables.

use crate::error::Fallible;
use crate::term::symbols::CONS;
use crate::term::{Cell, Store, Symbol, Tag};

/// A slot whose variable has not been met yet.
pub(super) const UNSET: Cell = Cell::new(Tag::Slot, 0);

#[derive(Debug, Default)]
pub(crate) struct Heap {
    pub cells: Vec<Cell>,
    /// The variables below `boundary` that have been bound.
    pub(super) trail: Vec<u32>,
    /// The heap's length at the newest choice point.
    pub(super) boundary: usize,
    /// The variables that are bound to slots while terms are frozen.
    pub(super) numbered: Vec<Cell>,
    /// The cells walked and the clauses skipped, several of which make one step.
    pub work: u64,
    pub(super) pairs: Vec<(Cell, Cell)>,
    pub(super) unfinished: Vec<(usize, usize)>,
    pub(super) finished: Vec<Cell>,
}

/// Follows bound variables to what they stand for.
#[inline]
pub(crate) fn dereference(heap: &[Cell], mut term: Cell) -> Cell {
    while term.is_variable() {
        let value = heap[term.index()];
        if value == term {
            break;
        }
        term = value;
    }
    term
}

impl Heap {
    #[inline]
    pub fn get(&self, term: Cell) -> Cell {
        dereference(&self.cells, term)
    }

    #[inline]
    pub fn variable(&mut self) -> Cell {
        let variable = Cell::new(Tag::Variable, self.cells.len());
        self.cells.push(variable);
        variable
    }

    #[inline]
    pub(super) fn bind(&mut self, variable: Cell, value: Cell) {
        self.cells[variable.index()] = value;
        if variable.index() < self.boundary {
            self.trail.push(variable.index() as u32);
        }
    }

    /// Unbinds what was bound since the trail had this length.
    #[inline]
    pub(super) fn undo(&mut self, length: usize) {
        for &address in &self.trail[length..] {
            self.cells[address as usize] = Cell::new(Tag::Variable, address as usize);
        }
        self.trail.truncate(length);
    }

    /// The symbol and the arguments of a dereferenced compound, live or frozen.
    #[inline]
    pub fn parts<'a>(&'a self, store: &'a Store, term: Cell) -> Option<(Symbol, &'a [Cell])> {
        let cells = match term.tag() {
            Tag::Structure => &self.cells[term.index()..],
            Tag::Open | Tag::Ground => &store.cells()[term.index()..],
            _ => return None,
        };
        let symbol = Symbol::of_header(cells[0]);
        Some((symbol, &cells[1..=store.symbols.arity(symbol)]))
    }

    /// As `parts`, for an atom too.
    pub fn callable<'a>(&'a self, store: &'a Store, term: Cell) -> Option<(Symbol, &'a [Cell])> {
        match term.tag() {
            Tag::Atom => Some((Symbol::of_atom(term), &[])),
            _ => self.parts(store, term),
        }
    }

    /// The term `symbol(arguments)`; an atom if there are none.
    pub fn compound(&mut self, symbol: Symbol, arguments: &[Cell]) -> Cell {
        if arguments.is_empty() {
            return Cell::atom(symbol);
        }
        let term = Cell::new(Tag::Structure, self.cells.len());
        self.cells.push(symbol.header());
        self.cells.extend_from_slice(arguments);
        self.work += arguments.len() as u64;
        term
    }

    pub fn list(&mut self, items: &[Cell], tail: Cell) -> Cell {
        let cons = |rest, &item| self.compound(CONS, &[item, rest]);
        items.iter().rev().fold(tail, cons)
    }

    /// A live copy of a frozen term, in which slot `i` is `slots[i]`. An unset slot gets a new
    /// variable.
    #[inline(always)]
    pub(super) fn build(&mut self, store: &Store, template: Cell, slots: &mut [Cell]) -> Cell {
        match template.tag() {
            Tag::Slot => {
                if slots[template.index()] == UNSET {
                    slots[template.index()] = self.variable();
                }
                slots[template.index()]
            }
            Tag::Open => self.build_compound(store, template, slots),
            _ => template,
        }
    }

    /// Copies breadth first, so that the copy itself is the queue of what is left to do.
    fn build_compound(&mut self, store: &Store, template: Cell, slots: &mut [Cell]) -> Cell {
        let start = self.cells.len();
        let root = self.copy_top(store, template);
        let mut header = start;
        while header < self.cells.len() {
            let arity = store.symbols.arity(Symbol::of_header(self.cells[header]));
            for address in header + 1..=header + arity {
                let argument = self.cells[address];
                match argument.tag() {
                    Tag::Slot => {
                        let slot = &mut slots[argument.index()];
                        if *slot == UNSET {
                            *slot = Cell::new(Tag::Variable, address);
                        }
                        self.cells[address] = *slot;
                    }
                    Tag::Open => self.cells[address] = self.copy_top(store, argument),
                    _ => {}
                }
            }
            header += 1 + arity;
        }
        self.work += (header - start) as u64;
        root
    }

    #[inline]
    fn copy_top(&mut self, store: &Store, template: Cell) -> Cell {
        let copy = Cell::new(Tag::Structure, self.cells.len());
        let stored = &store.cells()[template.index()..];
        let arity = store.symbols.arity(Symbol::of_header(stored[0]));
        self.cells.extend_from_slice(&stored[..=arity]);
        copy
    }

    /// Unifies a frozen term with a live one, building only the parts that the live one lacks.
    #[inline(always)]
    pub(super) fn matches(
        &mut self,
        store: &Store,
        template: Cell,
        term: Cell,
        slots: &mut [Cell],
    ) -> Fallible<bool> {
        match template.tag() {
            Tag::Open => self.matches_compound(store, template, term, slots),
            _ => self.matches_leaf(store, template, term, slots),
        }
    }

    #[inline(always)]
    fn matches_leaf(
        &mut self,
        store: &Store,
        template: Cell,
        term: Cell,
        slots: &mut [Cell],
    ) -> Fallible<bool> {
        if template.tag() != Tag::Slot {
            return self.matches_ground(store, template, term);
        }
        let slot = &mut slots[template.index()];
        if *slot == UNSET {
            *slot = term;
            return Ok(true);
        }
        self.unify(store, *slot, term)
    }

    #[inline(always)]
    pub(super) fn matches_ground(
        &mut self,
        store: &Store,
        ground: Cell,
        term: Cell,
    ) -> Fallible<bool> {
        let term = self.get(term);
        if term.is_ground() {
            Ok(term == ground)
        } else if term.is_variable() {
            self.bind(term, ground);
            Ok(true)
        } else {
            self.unify(store, ground, term)
        }
    }

    fn matches_compound(
        &mut self,
        store: &Store,
        template: Cell,
        term: Cell,
        slots: &mut [Cell],
    ) -> Fallible<bool> {
        let base = self.pairs.len();
        let mut pair = (template, term);
        let matched = loop {
            if !self.matches_top(store, pair.0, self.get(pair.1), slots)? {
                break false;
            }
            match self.pop_pair(base) {
                Some(next) => pair = next,
                None => break true,
            }
        };
        self.pairs.truncate(base);
        Ok(matched)
    }

    /// Matches one compound and its leaves, and leaves its other arguments in `pairs`.
    #[inline]
    fn matches_top(
        &mut self,
        store: &Store,
        template: Cell,
        term: Cell,
        slots: &mut [Cell],
    ) -> Fallible<bool> {
        if term.is_variable() {
            let value = self.build_compound(store, template, slots);
            self.bind(term, value);
            return Ok(true);
        }
        if !term.is_compound() || self.cell_of(store, term, 0) != store.cells()[template.index()] {
            return Ok(false);
        }
        for (position, &part) in store.arguments(template).iter().enumerate() {
            let argument = self.cell_of(store, term, 1 + position);
            self.work += 1;
            if part.tag() == Tag::Open {
                self.pairs.push((part, argument));
            } else if !self.matches_leaf(store, part, argument, slots)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A compound's header at 0, and its arguments from 1.
    #[inline]
    pub(super) fn cell_of(&self, store: &Store, compound: Cell, position: usize) -> Cell {
        match compound.tag() {
            Tag::Structure => self.cells[compound.index() + position],
            _ => store.cells()[compound.index() + position],
        }
    }

    #[inline]
    pub(super) fn pop_pair(&mut self, base: usize) -> Option<(Cell, Cell)> {
        if self.pairs.len() > base {
            self.pairs.pop()
        } else {
            None
        }
    }

    pub(super) fn clear(&mut self) {
        self.cells.clear();
        self.trail.clear();
        self.numbered.clear();
        self.pairs.clear();
        self.boundary = 0;
    }
}
