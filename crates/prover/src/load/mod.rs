//! From source text to a database that is ready for goals.
//!
//! All the files are read first, so that a directive may call a predicate that is defined after
//! it, as in PRISM, and so that the program's predicates replace the library's everywhere.

mod include;

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use prefixprob_text::{Diagnostic, Source, format_size};

use crate::builtins::indicated;
use crate::database::{Database, Declarations, End, Origin, Place};
use crate::error::{Error, Fallible, Fault, Limit};
use crate::machine::Machine;
use crate::options::Options;
use crate::syntax::{Parsed, Parser};
use crate::term::symbols::{
    AND, CUT, DECLARE, DIRECTIVE, QUERY, RULE, RUNNING_DIRECTIVE, TRUE, VALUES,
};
use crate::term::{Cell, Symbol};

/// What a clause takes from being read until it is compiled, its terms aside.
const BYTES_PER_ITEM: usize = 160;
/// An array that doubles holds its old and its new memory at once.
const GROWTH: usize = 2;

static LIBRARY: LazyLock<Database> = LazyLock::new(|| {
    let text = concat!(
        include_str!("../library/control.pl"),
        include_str!("../library/terms.pl"),
        include_str!("../library/lists.pl"),
        include_str!("../library/sugar.pl"),
        include_str!("../library/prism.pl"),
    );
    let mut database = Database::new();
    let mut parser = Parser::new(text);
    while let Some(clause) = parser
        .clause(&mut database.store, &mut database.operators)
        .expect("the library parses")
    {
        database
            .add_library_clause(&clause)
            .expect("the library compiles");
    }
    database.hide_private_natives();
    database
});

struct Item {
    parsed: Parsed,
    place: Place,
}

struct Loader {
    machine: Machine,
    clauses: Vec<Item>,
    directives: Vec<Item>,
    declarations: Declarations,
    /// The predicates that table declarations name, in order.
    tabled: Vec<(Symbol, Place)>,
    /// The files being included, outermost first.
    including: Vec<PathBuf>,
    warnings: Vec<Diagnostic>,
}

pub(crate) fn load(
    source: &Source,
    options: &Options,
) -> Result<(Database, Vec<Diagnostic>), Error> {
    let mut loader = Loader {
        machine: Machine::new(LIBRARY.clone(), options.clone()),
        clauses: Vec::new(),
        directives: Vec::new(),
        declarations: Declarations::default(),
        tabled: Vec::new(),
        including: Path::new(source.name())
            .canonicalize()
            .into_iter()
            .collect(),
        warnings: Vec::new(),
    };
    loader.read(Arc::new(source.clone()))?;
    let distributed = loader.add_clauses()?;
    loader.machine.database.decide_tabling(&loader.declarations);
    loader.machine.restart_count();
    for directive in std::mem::take(&mut loader.directives) {
        loader.run_directive(directive)?;
    }
    for (switch, place) in distributed {
        let goal = loader.machine.database.store.compound(DECLARE, &[switch]);
        loader.run(goal, 0, place)?;
    }
    Ok(loader.finish())
}

impl Loader {
    fn located<T>(&self, place: Place, outcome: Fallible<T>) -> Result<T, Error> {
        let locate = |message| self.machine.database.diagnostic(Some(place), message);
        outcome.map_err(|fault| fault.located(locate))
    }

    /// The bytes that are left for the database, while this many clauses wait to be compiled.
    fn room(&self, items: usize) -> usize {
        let limit = usize::try_from(self.machine.options.limits.max_memory).unwrap_or(usize::MAX);
        (limit / GROWTH).saturating_sub(items * BYTES_PER_ITEM)
    }

    fn too_large(&self, place: Place) -> Error {
        let limit = format_size(self.machine.options.limits.max_memory);
        Fault::new(format!("the program needs more than {limit} of memory"))
            .with_help("--max-memory raises the limit")
            .at_limit(Limit::Memory)
            .located(|message| self.machine.database.diagnostic(Some(place), message))
    }

    fn read(&mut self, source: Arc<Source>) -> Result<(), Error> {
        let file = self.machine.database.sources.len() as u32;
        self.machine.database.sources.push(Arc::clone(&source));
        self.warnings.extend(source.warning().cloned());
        let mut parser = Parser::new(source.text());
        loop {
            parser.room = self.room(self.clauses.len() + self.directives.len());
            let Database {
                store, operators, ..
            } = &mut self.machine.database;
            let parsed = parser.clause(store, operators);
            let parsed = match parsed {
                Ok(parsed) => parsed,
                Err(error) if error.is_too_large => {
                    return Err(self.too_large(Place {
                        file,
                        offset: error.offset as u32,
                    }));
                }
                Err(error) => return Err(source.diagnostic_at(error.offset, error.message).into()),
            };
            let Some(parsed) =
                parsed.filter(|parsed| store.atom_name(parsed.term) != Some("end_of_file"))
            else {
                return Ok(());
            };
            let place = Place {
                file,
                offset: parsed.offset as u32,
            };
            match store
                .matching(parsed.term, DIRECTIVE)
                .or(store.matching(parsed.term, QUERY))
            {
                Some([goals]) => self.read_directive(goals, Item { parsed, place })?,
                None => self.clauses.push(Item { parsed, place }),
            }
        }
    }

    /// Obeys the declarations among a directive's goals, and keeps the others for later.
    fn read_directive(&mut self, goals: Cell, mut item: Item) -> Result<(), Error> {
        let goals: Vec<Cell> = self.machine.database.store.operands(goals, AND).collect();
        let mut others = Vec::new();
        for goal in goals {
            let store = &self.machine.database.store;
            let argument = store.arguments(goal).first().copied().unwrap_or(goal);
            match store.functor(goal) {
                Some(("ensure_loaded", 1)) if store.functor(argument) == Some(("library", 1)) => {}
                Some(("include" | "consult" | "ensure_loaded" | "cl", 1)) => {
                    self.include(argument, item.place)?
                }
                Some((".", 2)) => {
                    for name in store.items(goal).unwrap_or_else(|| vec![goal]) {
                        self.include(name, item.place)?;
                    }
                }
                Some((kind @ ("dynamic" | "table" | "p_table" | "p_not_table"), 1)) => {
                    let kind = kind.to_owned();
                    let declared = self.declare(&kind, argument, item.place);
                    self.located(item.place, declared)?;
                }
                Some(("initialization", 1)) => others.push(argument),
                Some(("discontiguous" | "multifile" | "public" | "mode" | "style_check", 1)) => {}
                Some(("op", 3) | ("module" | "use_module", 1 | 2)) => {}
                _ => others.push(goal),
            }
        }
        if !others.is_empty() {
            let store = &mut self.machine.database.store;
            let once = others.iter().rfold(Cell::atom(CUT), |rest, &goal| {
                store.compound(AND, &[goal, rest])
            });
            item.parsed.term = store.compound(RULE, &[Cell::atom(RUNNING_DIRECTIVE), once]);
            self.directives.push(item);
        }
        Ok(())
    }

    fn declare(&mut self, kind: &str, indicators: Cell, place: Place) -> Fallible<()> {
        for symbol in indicated(&mut self.machine.database, indicators)? {
            let declared = match kind {
                "table" => &mut self.declarations.table,
                "p_table" => &mut self.declarations.p_table,
                "p_not_table" => &mut self.declarations.p_not_table,
                _ => {
                    self.machine.database.define(symbol)?;
                    continue;
                }
            };
            declared.insert(symbol);
            self.tabled.push((symbol, place));
        }
        Ok(())
    }

    /// Compiles the clauses, and gives the ground switches whose declarations have probabilities:
    /// a fault in those is reported even if no goal uses them.
    fn add_clauses(&mut self) -> Result<Vec<(Cell, Place)>, Error> {
        let clauses = std::mem::take(&mut self.clauses);
        let values = self.machine.database.mention(VALUES);
        self.machine.database.predicates[values as usize].origin = Origin::Program;
        let mut distributed = Vec::new();
        for Item { parsed, place } in &clauses {
            let defined = self.define(parsed.term);
            distributed.extend(
                self.located(*place, defined)?
                    .map(|switch| (switch, *place)),
            );
        }
        let room = self.room(clauses.len());
        for Item { parsed, place } in clauses {
            if self.machine.database.bytes() > room {
                return Err(self.too_large(place));
            }
            if self.is_rule(parsed.term).is_some() {
                let goal = self
                    .machine
                    .database
                    .store
                    .named("$add_rule", &[parsed.term]);
                self.run(goal, parsed.variables, place)?;
            } else {
                let added = self
                    .machine
                    .database
                    .add_clause(&parsed, Some(place.file), End::Back);
                self.located(place, added)?;
            }
        }
        Ok(distributed)
    }

    /// For a clause that the library translates, the number of arguments that its head gains.
    fn is_rule(&self, clause: Cell) -> Option<usize> {
        match self.machine.database.store.functor(clause)? {
            ("-->", 2) => Some(2),
            ("=>" | "?=>", 2) => Some(0),
            _ => None,
        }
    }

    /// Defines a clause's predicate. Gives the switch if it is a ground `values/3` fact.
    fn define(&mut self, clause: Cell) -> Fallible<Option<Cell>> {
        let added = self.is_rule(clause);
        let database = &mut self.machine.database;
        if let Some(added) = added {
            let left = database.store.arguments(clause)[0];
            let (symbol, ..) = database.split(
                database
                    .store
                    .matching(left, AND)
                    .map_or(left, |[head, _]| head),
            )?;
            let symbols = &mut database.store.symbols;
            let symbol = symbols.with_arity(symbol, symbols.arity(symbol) + added);
            return database.define(symbol).map(|_| None);
        }
        let (symbol, head, body) = database.split(clause)?;
        database.define(symbol)?;
        let truth = Cell::atom(TRUE);
        Ok(match database.store.matching(head, VALUES) {
            Some([switch, _, options]) if head.is_ground() && body == truth && options != truth => {
                Some(switch)
            }
            _ => None,
        })
    }

    /// A directive is compiled as a clause, so that an error points to the goal and not just to
    /// the directive.
    fn run_directive(&mut self, Item { parsed, place }: Item) -> Result<(), Error> {
        let database = &mut self.machine.database;
        database.add_predicate(RUNNING_DIRECTIVE, Origin::Program);
        let added = database.add_clause(&parsed, Some(place.file), End::Back);
        self.located(place, added)?;
        self.run(Cell::atom(RUNNING_DIRECTIVE), 0, place)
    }

    fn run(&mut self, goal: Cell, variables: usize, place: Place) -> Result<(), Error> {
        self.machine.directive = Some(place);
        self.machine.tables.clear();
        let table = self.machine.search(goal, variables, false)?;
        if self.machine.tables.answers_of(table).next().is_none() {
            self.machine.note("this directive failed");
        }
        Ok(())
    }

    fn finish(mut self) -> (Database, Vec<Diagnostic>) {
        self.warnings.extend(self.machine.warnings());
        let mut database = self.machine.database;
        let unknown = self
            .tabled
            .into_iter()
            .filter(|&(symbol, _)| database.origin(symbol) != Origin::Program);
        for (symbol, place) in unknown.take(10) {
            let message = format!(
                "{} has a table declaration, but no clause",
                database.indicator(symbol)
            );
            self.warnings
                .push(database.diagnostic(Some(place), message));
        }
        // The directives may have asserted clauses.
        database.decide_tabling(&self.declarations);
        database.is_changed = false;
        (database, self.warnings)
    }
}
