//! Frozen terms, hash-consed.
//!
//! Each distinct term is stored once, so comparing or hashing one costs the same whatever its
//! size: the rest of an input list is as cheap a table key as a position. Adding a compound
//! costs one hash of its arguments' cells.

use super::symbols::{BOXED_FLOAT, BOXED_INTEGER, CONS, NIL, Symbols};
use super::{ByHash, Cell, Number, Symbol, Tag, hash_cells};

#[derive(Clone, Debug)]
pub(crate) struct Store {
    pub symbols: Symbols,
    /// Each compound as its symbol and then its arguments.
    cells: Vec<Cell>,
    distinct: ByHash,
}

impl Store {
    pub fn new() -> Store {
        Store {
            symbols: Symbols::new(),
            cells: Vec::new(),
            distinct: ByHash::default(),
        }
    }

    pub fn atom(&mut self, name: &str) -> Cell {
        Cell::atom(self.symbols.intern(name, 0))
    }

    /// The term `symbol(arguments)`, of frozen arguments; an atom if there are none.
    #[inline]
    pub fn compound(&mut self, symbol: Symbol, arguments: &[Cell]) -> Cell {
        if arguments.is_empty() {
            Cell::atom(symbol)
        } else if arguments.iter().all(|argument| argument.is_ground()) {
            self.intern(Tag::Ground, symbol, arguments)
        } else {
            self.intern(Tag::Open, symbol, arguments)
        }
    }

    pub fn named(&mut self, name: &str, arguments: &[Cell]) -> Cell {
        let symbol = self.symbols.intern(name, arguments.len());
        self.compound(symbol, arguments)
    }

    pub fn list(&mut self, items: &[Cell], tail: Cell) -> Cell {
        let cons = |rest, &item| self.compound(CONS, &[item, rest]);
        items.iter().rev().fold(tail, cons)
    }

    #[inline]
    pub fn number(&mut self, number: Number) -> Cell {
        let (symbol, bits) = match number {
            Number::Integer(value) => match Cell::small(value) {
                Some(cell) => return cell,
                None => (BOXED_INTEGER, value as u64),
            },
            Number::Float(value) => (BOXED_FLOAT, (value + 0.0).to_bits()),
        };
        let halves = [Cell::word(bits as u32), Cell::word((bits >> 32) as u32)];
        self.intern(Tag::Boxed, symbol, &halves)
    }

    fn intern(&mut self, tag: Tag, symbol: Symbol, arguments: &[Cell]) -> Cell {
        let header = symbol.header();
        let hash = hash_cells(header.bits(), arguments);
        let same = |known: u32| {
            let known = Cell::word(known);
            let stored = &self.cells[known.index()..];
            known.tag() == tag
                && stored[0] == header
                && stored[1..].iter().zip(arguments).all(|(a, b)| a == b)
        };
        if let Some(known) = self.distinct.find(hash, same) {
            return Cell::word(known);
        }
        let cell = Cell::new(tag, self.cells.len());
        self.cells.push(header);
        self.cells.extend_from_slice(arguments);
        self.distinct.add(hash, cell.bits());
        cell
    }

    #[inline]
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The symbol of a frozen atom or compound.
    #[inline]
    pub fn symbol(&self, term: Cell) -> Option<Symbol> {
        match term.tag() {
            Tag::Atom => Some(Symbol::of_atom(term)),
            Tag::Open | Tag::Ground => Some(Symbol::of_header(self.cells[term.index()])),
            _ => None,
        }
    }

    /// The name and arity of a frozen atom or compound.
    pub fn functor(&self, term: Cell) -> Option<(&str, usize)> {
        let symbol = self.symbol(term)?;
        Some((self.symbols.name(symbol), self.symbols.arity(symbol)))
    }

    /// The arguments of a frozen term; none unless it is a compound.
    #[inline]
    pub fn arguments(&self, term: Cell) -> &[Cell] {
        match term.tag() {
            Tag::Open | Tag::Ground => {
                let stored = &self.cells[term.index()..];
                &stored[1..=self.symbols.arity(Symbol::of_header(stored[0]))]
            }
            _ => &[],
        }
    }

    /// The `N` arguments of a frozen term, if it has this symbol.
    #[inline]
    pub fn matching<const N: usize>(&self, term: Cell, symbol: Symbol) -> Option<[Cell; N]> {
        if self.symbol(term)? != symbol {
            return None;
        }
        self.arguments(term).try_into().ok()
    }

    pub fn atom_name(&self, term: Cell) -> Option<&str> {
        (term.tag() == Tag::Atom).then(|| self.symbols.name(Symbol::of_atom(term)))
    }

    #[inline]
    pub fn as_number(&self, term: Cell) -> Option<Number> {
        match term.tag() {
            Tag::Small => Some(Number::Integer(term.small_value())),
            Tag::Boxed => {
                let stored = &self.cells[term.index()..];
                let bits = u64::from(stored[1].bits()) | u64::from(stored[2].bits()) << 32;
                Some(match Symbol::of_header(stored[0]) {
                    BOXED_FLOAT => Number::Float(f64::from_bits(bits)),
                    _ => Number::Integer(bits as i64),
                })
            }
            _ => None,
        }
    }

    pub fn as_integer(&self, term: Cell) -> Option<i64> {
        match self.as_number(term)? {
            Number::Integer(value) => Some(value),
            Number::Float(_) => None,
        }
    }

    /// The items of a frozen list that ends in `[]`.
    pub fn items(&self, mut list: Cell) -> Option<Vec<Cell>> {
        let mut items = Vec::new();
        while let Some([item, rest]) = self.matching(list, CONS) {
            items.push(item);
            list = rest;
        }
        (list == NIL).then_some(items)
    }

    /// The operands of a frozen chain such as `a,b,c` or `a+b+c`, from the left.
    pub fn operands(&self, chain: Cell, operator: Symbol) -> impl Iterator<Item = Cell> {
        let mut pending = vec![chain];
        std::iter::from_fn(move || {
            let mut term = pending.pop()?;
            while let Some([left, right]) = self.matching(term, operator) {
                pending.push(right);
                term = left;
            }
            Some(term)
        })
    }

    pub fn bytes(&self) -> usize {
        4 * self.cells.len() + self.distinct.bytes() + self.symbols.bytes()
    }
}
