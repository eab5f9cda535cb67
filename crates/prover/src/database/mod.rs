//! A loaded program: its terms, compiled clauses, indexes and switches.
//!
//! Everything is held in flat arrays and named by position, so that a thread gets a database of
//! its own by a plain copy, and may then add indexes, switches and clauses without locks.

mod analysis;
mod chains;
mod code;
mod compile;
mod distribution;
mod index;
mod probes;
mod switches;

use std::sync::Arc;

use prefixprob_text::{Diagnostic, Source};

pub(crate) use analysis::{Declarations, Setters};
pub(crate) use chains::{Cursor, Keys};
pub(crate) use code::{ANSWER, FAILURE, HEADER, Instruction, Site, frame};
pub(crate) use switches::Switches;

use crate::builtins::NATIVES;
use crate::error::{Fallible, Fault};
use crate::syntax::{Operators, Parsed, Writer};
use crate::term::symbols::{AND, CALL, MSW, RULE, TRUE, VALUES};
use crate::term::{Cell, Store, Symbol};

/// The end of a linked list, and any other missing position.
pub(crate) const NONE: u32 = u32::MAX;

/// A byte of one of the program's files. The library's clauses have no place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub file: u32,
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Called somewhere, but defined nowhere.
    Undefined,
    /// A position in [`NATIVES`].
    Native(u8),
    Library,
    Program,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tabling {
    Off,
    /// Its answers are kept, but are no part of an explanation.
    Plain,
    /// Its answers are the nodes of the explanation graph.
    Explained,
}

#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub symbol: Symbol,
    pub arity: u32,
    pub origin: Origin,
    pub tabling: Tabling,
    clauses: chains::Chain,
    clause_count: u32,
    indexes: Option<Box<index::Indexes>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    keys: Keys,
    pub head: Cell,
    pub body: Cell,
    /// The head's variables are the first slots.
    pub head_slots: u32,
    /// The variables, and after them the barriers of the body's conditions.
    pub slots: u32,
    /// Where the body begins; `NONE` for a fact.
    pub code: u32,
    pub predicate: u32,
    /// The order among its predicate's clauses, which `asserta` makes negative.
    rank: i32,
    pub is_erased: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Front,
    Back,
}

#[derive(Clone, Debug)]
pub(crate) struct Database {
    pub store: Store,
    pub operators: Operators,
    pub sources: Vec<Arc<Source>>,
    pub predicates: Vec<Predicate>,
    /// By symbol, the predicate that it names now.
    named: Vec<u32>,
    pub clauses: Vec<Clause>,
    links: Vec<chains::Link>,
    pub code: Vec<Instruction>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub switches: Switches,
    pub setters: Arc<Setters>,
    /// Whether a goal has changed what later goals would find.
    pub is_changed: bool,
}

impl Database {
    /// A database with the native predicates alone.
    pub fn new() -> Database {
        let mut database = Database {
            store: Store::new(),
            operators: Operators::standard(),
            sources: Vec::new(),
            predicates: Vec::new(),
            named: Vec::new(),
            clauses: Vec::new(),
            links: Vec::new(),
            code: code::PRELUDE.to_vec(),
            sites: vec![Site::NOWHERE; code::PRELUDE.len()],
            switches: Switches::default(),
            setters: Arc::default(),
            is_changed: false,
        };
        for (position, native) in NATIVES.iter().enumerate() {
            let symbol = database.store.symbols.intern(native.name, native.arity);
            database.add_predicate(symbol, Origin::Native(position as u8));
        }
        database
    }

    /// Takes the names from the library's private natives, which trust their arguments.
    pub fn hide_private_natives(&mut self) {
        for (native, predicate) in NATIVES.iter().zip(&self.predicates) {
            if native.name.starts_with('$') {
                self.named[predicate.symbol.index()] = NONE;
            }
        }
    }

    #[inline]
    pub fn find(&self, symbol: Symbol) -> Option<u32> {
        let predicate = self.named.get(symbol.index());
        predicate.copied().filter(|&predicate| predicate != NONE)
    }

    pub fn origin(&self, symbol: Symbol) -> Origin {
        self.find(symbol).map_or(Origin::Undefined, |found| {
            self.predicates[found as usize].origin
        })
    }

    /// The predicate that `symbol` names, which may stay undefined.
    pub fn mention(&mut self, symbol: Symbol) -> u32 {
        self.find(symbol)
            .unwrap_or_else(|| self.add_predicate(symbol, Origin::Undefined))
    }

    /// Makes `symbol` name a new predicate. Code that is already compiled keeps the old one, so
    /// a program's own `append/3` does not disturb the library.
    pub fn add_predicate(&mut self, symbol: Symbol, origin: Origin) -> u32 {
        if self.named.len() <= symbol.index() {
            self.named.resize(symbol.index() + 1, NONE);
        }
        self.named[symbol.index()] = self.predicates.len() as u32;
        self.predicates.push(Predicate {
            symbol,
            arity: self.store.symbols.arity(symbol) as u32,
            origin,
            tabling: Tabling::Off,
            clauses: chains::Chain::EMPTY,
            clause_count: 0,
            indexes: None,
        });
        self.named[symbol.index()]
    }

    /// Makes `symbol` a predicate of the program, in place of any built-in one.
    pub fn define(&mut self, symbol: Symbol) -> Fallible<u32> {
        if compile::is_control(symbol) || symbol == CALL {
            let fault = Fault::new(format!(
                "{} is built in, and cannot be redefined",
                self.indicator(symbol)
            ));
            return Err(match symbol {
                MSW => fault.with_help("a switch is declared by values/2"),
                AND => fault.with_help("a full stop or `:-` may be mistyped as a comma"),
                _ => fault,
            });
        }
        let predicate = self.mention(symbol);
        let origin = &mut self.predicates[predicate as usize].origin;
        if let Origin::Native(_) | Origin::Library = origin {
            return Ok(self.add_predicate(symbol, Origin::Program));
        }
        *origin = Origin::Program;
        Ok(predicate)
    }

    /// The symbol of a clause's head, the head and the body. Every form of `values` becomes
    /// `'$values'(Switch, Values, Options)`, so that the declarations keep their order.
    pub fn split(&mut self, clause: Cell) -> Fallible<(Symbol, Cell, Cell)> {
        let truth = Cell::atom(TRUE);
        let [mut head, body] = self.store.matching(clause, RULE).unwrap_or([clause, truth]);
        if let Some(("values" | "values_x", 2 | 3)) = self.store.functor(head) {
            let given = self.store.arguments(head);
            let arguments = [given[0], given[1], given.get(2).copied().unwrap_or(truth)];
            head = self.store.compound(VALUES, &arguments);
        }
        Ok((self.head_symbol(head)?, head, body))
    }

    fn head_symbol(&self, head: Cell) -> Fallible<Symbol> {
        let fault = || {
            Fault::new(format!(
                "{} cannot be the head of a clause",
                self.brief(head)
            ))
        };
        self.store.symbol(head).ok_or_else(fault)
    }

    /// Compiles a clause of `file`, and adds it to the predicate that its head names.
    pub fn add_clause(&mut self, parsed: &Parsed, file: Option<u32>, end: End) -> Fallible<()> {
        let (symbol, head, body) = self.split(parsed.term)?;
        let predicate = self.mention(symbol);
        self.add_to(predicate, [head, body], parsed, file, end)
    }

    /// The library may define control constructs, and its `values/2` is no declaration.
    pub fn add_library_clause(&mut self, parsed: &Parsed) -> Fallible<()> {
        let parts = self
            .store
            .matching(parsed.term, RULE)
            .unwrap_or([parsed.term, Cell::atom(TRUE)]);
        let predicate = self.mention(self.head_symbol(parts[0])?);
        self.predicates[predicate as usize].origin = Origin::Library;
        self.add_to(predicate, parts, parsed, None, End::Back)
    }

    fn add_to(
        &mut self,
        predicate: u32,
        [head, body]: [Cell; 2],
        parsed: &Parsed,
        file: Option<u32>,
        end: End,
    ) -> Fallible<()> {
        let number = self.clauses.len() as u32;
        let (code, slots) = match body == Cell::atom(TRUE) {
            true => (NONE, parsed.variables as u32),
            false => self.compile(body, parsed, file)?,
        };
        self.clauses.push(Clause {
            keys: Keys::of_head(&self.store, head),
            head,
            body,
            head_slots: compile::slots_of(&self.store, vec![head])
                .fold(0, |n, slot| n.max(slot as u32 + 1)),
            slots,
            code,
            predicate,
            rank: if end == End::Front {
                -(number as i32)
            } else {
                number as i32
            },
            is_erased: false,
        });
        self.link(predicate, number, end);
        Ok(())
    }

    /// Where the body of a predicate's first rule begins.
    pub fn first_rule(&self, predicate: u32) -> Option<Place> {
        let code = |clause: u32| self.clauses[clause as usize].code as usize;
        self.clauses_of(predicate)
            .find_map(|clause| self.sites.get(code(clause))?.place)
    }

    pub fn writer(&self) -> Writer<'_> {
        Writer::new(&self.store, &self.operators)
    }

    /// The beginning of a frozen term, for a message.
    pub fn brief(&self, term: Cell) -> String {
        self.writer().brief(term)
    }

    /// A symbol as `name/arity`.
    pub fn indicator(&self, symbol: Symbol) -> String {
        if symbol == VALUES {
            return "values/2".to_owned();
        }
        let arity = self.store.symbols.arity(symbol);
        format!("{}/{arity}", self.brief(Cell::atom(symbol)))
    }

    /// A message about a place, or else about the program as a whole.
    pub fn diagnostic(&self, place: Option<Place>, message: String) -> Diagnostic {
        match (place, self.sources.first()) {
            (Some(Place { file, offset }), _) => {
                self.sources[file as usize].diagnostic_at(offset as usize, message)
            }
            (None, Some(source)) => source.diagnostic(message),
            (None, None) => Diagnostic::new(message),
        }
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes()
            + self.switches.bytes()
            + size_of_val(&self.predicates[..])
            + size_of_val(&self.clauses[..])
            + size_of_val(&self.code[..])
            + size_of_val(&self.sites[..])
            // A link may have a bucket of an index to itself.
            + 3 * size_of_val(&self.links[..])
    }
}
