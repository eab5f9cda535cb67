//! Names with an arity, numbered. An atom is a symbol of arity zero.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The symbol of an atom.
    #[inline]
    pub fn of_atom(atom: Cell) -> Symbol {
        Symbol(atom.index() as u32)
    }

    /// The cell that stands before a compound's arguments.
    #[inline]
    pub const fn header(self) -> Cell {
        Cell::word(self.0)
    }

    #[inline]
    pub fn of_header(header: Cell) -> Symbol {
        Symbol(header.bits())
    }
}

/// Gives the symbols that the prover itself knows the same numbers in every table.
macro_rules! known {
    ($($constant:ident = $name:literal / $arity:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant,)* }
        $(pub(crate) const $constant: Symbol = Symbol(Known::$constant as u32);)*
        const KNOWN: &[(&str, usize)] = &[$(($name, $arity),)*];
    };
}

known! {
    EMPTY_LIST = "[]" / 0,
    TRUE = "true" / 0,
    FAIL = "fail" / 0,
    CUT = "!" / 0,
    STALE = "$stale" / 0,
    RUNNING_DIRECTIVE = "$directive" / 0,
    BOXED_FLOAT = "$float" / 2,
    BOXED_INTEGER = "$integer" / 2,
    CONS = "." / 2,
    BRACES = "{}" / 1,
    AND = "," / 2,
    OR = ";" / 2,
    IF = "->" / 2,
    SOFT_IF = "*->" / 2,
    NEGATION = "\\+" / 1,
    RULE = ":-" / 2,
    DIRECTIVE = ":-" / 1,
    QUERY = "?-" / 1,
    CALL = "call" / 1,
    UNIFY = "=" / 2,
    IS = "is" / 2,
    EQUAL = "=:=" / 2,
    UNEQUAL = "=\\=" / 2,
    LESS = "<" / 2,
    GREATER = ">" / 2,
    AT_MOST = "=<" / 2,
    AT_LEAST = ">=" / 2,
    MSW = "msw" / 2,
    PLUS = "+" / 2,
    MINUS = "-" / 2,
    TIMES = "*" / 2,
    SLASH = "/" / 2,
    CARET = "^" / 2,
    COLON = ":" / 2,
    AT = "@" / 2,
    OP = "op" / 3,
    NEW_MSW = "$msw" / 2,
    DECLARE = "$declare" / 1,
    VALUES = "$values" / 3,
}

pub(crate) const NIL: Cell = Cell::atom(EMPTY_LIST);

#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    text: String,
    /// By symbol, where its name is in `text`.
    names: Vec<(usize, usize)>,
    arities: Vec<u32>,
    by_name: HashTable<Symbol>,
    /// Remembers `with_arity`, which `call/N` and `=../2` ask all the time.
    relatives: FxHashMap<(Symbol, u32), Symbol>,
}

impl Symbols {
    pub fn new() -> Symbols {
        let mut symbols = Symbols::default();
        for &(name, arity) in KNOWN {
            symbols.intern(name, arity);
        }
        symbols
    }

    pub fn find(&self, name: &str, arity: usize) -> Option<Symbol> {
        let same = |&symbol: &Symbol| self.arity(symbol) == arity && self.name(symbol) == name;
        self.by_name.find(hash(name, arity), same).copied()
    }

    pub fn intern(&mut self, name: &str, arity: usize) -> Symbol {
        if let Some(symbol) = self.find(name, arity) {
            return symbol;
        }
        let symbol = Symbol(self.names.len() as u32);
        let start = self.text.len();
        self.text.push_str(name);
        self.names.push((start, self.text.len()));
        self.arities.push(arity as u32);
        let rehash = |symbol: &Symbol| {
            let (start, end) = self.names[symbol.index()];
            let arity = self.arities[symbol.index()];
            hash(&self.text[start..end], arity as usize)
        };
        self.by_name
            .insert_unique(hash(name, arity), symbol, rehash);
        symbol
    }

    /// The symbol with the same name and another arity.
    pub fn with_arity(&mut self, symbol: Symbol, arity: usize) -> Symbol {
        if let Some(&relative) = self.relatives.get(&(symbol, arity as u32)) {
            return relative;
        }
        let name = self.name(symbol).to_owned();
        let relative = self.intern(&name, arity);
        self.relatives.insert((symbol, arity as u32), relative);
        relative
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        let (start, end) = self.names[symbol.index()];
        &self.text[start..end]
    }

    #[inline]
    pub fn arity(&self, symbol: Symbol) -> usize {
        self.arities[symbol.index()] as usize
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + 32 * (self.names.len() + self.relatives.len())
    }
}

fn hash(name: &str, arity: usize) -> u64 {
    FxBuildHasher.hash_one((name, arity))
}
