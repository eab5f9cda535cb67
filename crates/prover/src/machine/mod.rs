//! Tabled resolution, which records how each answer was proved.
//!
//! The machine runs Prolog depth first on explicit stacks. The `path` is one more stack: the
//! outcomes of `msw/2` and the tabled answers that the proof under way has used. When a tabled
//! goal is proved, its part of the path is kept as an *explanation* of the answer.
//!
//! | Word | Meaning |
//! |---|---|
//! | table | a tabled call, up to the names of its variables, and its answers |
//! | generator | the first such call, which runs the clauses |
//! | consumer | a call of a table that is not complete, frozen with all that was to follow it |
//! | leader | the oldest of a set of tables that depend on each other; it completes them all |
//! | barrier | the number of choice points that a cut leaves |

mod arithmetic;
mod bags;
mod choices;
mod culprit;
mod heap;
mod limits;
mod report;
mod run;
mod suspension;
mod tables;
mod tabling;
mod walk;

pub(crate) use heap::dereference;
pub(crate) use tables::{Factor, Tables};

use crate::database::{Database, NONE, Place};
use crate::error::{Error, Fallible};
use crate::options::Options;
use crate::term::Cell;
use crate::term::symbols::CALL;

#[derive(Debug)]
pub(crate) struct Machine {
    pub database: Database,
    pub options: Options,
    pub heap: heap::Heap,
    pub tables: Tables,
    /// The dereferenced arguments of the call being made.
    pub arguments: Vec<Cell>,
    /// The frames. Only those that `frame` or a choice point leads to are in use.
    stack: Vec<Cell>,
    /// With `address`, what to do next.
    frame: u32,
    address: u32,
    choices: Vec<choices::Choice>,
    /// The terms that the choice points need again.
    saved: Vec<Cell>,
    path: Vec<Factor>,
    /// The slots of a term being thawed, or the parts of one being frozen.
    scratch: Vec<Cell>,
    pub bags: bags::Bags,
    next_audit: u64,
    /// The latest of the program's own predicates, whose frame may be gone.
    last_called: u32,
    /// The bytes that were held before the search began.
    bytes_before: usize,
    /// The directive being run, if the program is being loaded.
    pub directive: Option<Place>,
    /// What to warn of, once for each place.
    notes: Vec<(Option<Place>, String)>,
}

impl Machine {
    pub fn new(database: Database, options: Options) -> Machine {
        Machine {
            bytes_before: database.bytes(),
            database,
            options,
            heap: heap::Heap::default(),
            tables: Tables::default(),
            arguments: Vec::new(),
            stack: Vec::new(),
            frame: NONE,
            address: 0,
            choices: Vec::new(),
            saved: Vec::new(),
            path: Vec::new(),
            scratch: Vec::new(),
            bags: bags::Bags::default(),
            next_audit: 0,
            last_called: NONE,
            directive: None,
            notes: Vec::new(),
        }
    }

    /// Forgets the tables, but keeps their memory.
    pub fn forget(&mut self) {
        self.tables.clear();
        self.notes.clear();
    }

    /// Starts the count of steps afresh.
    pub fn restart_count(&mut self) {
        (self.next_audit, self.heap.work) = (0, 0);
        self.bytes_before = self.database.bytes();
    }

    /// Finds every proof of a frozen goal, and gives the table that holds them: under one answer
    /// for each instance of the goal if `by_instance`, and else all under one.
    pub fn search(
        &mut self,
        goal: Cell,
        variables: usize,
        by_instance: bool,
    ) -> Result<u32, Error> {
        self.heap.clear();
        self.choices.clear();
        self.saved.clear();
        self.path.clear();
        self.bags = bags::Bags::default();
        (self.frame, self.last_called) = (NONE, NONE);
        let goal = self.heap.thawed(&self.database.store, goal, variables);
        let table = self.tables.add_root(usize::from(by_instance));
        self.heap.numbered.clear();
        self.heap.numbered.extend(by_instance.then_some(goal));
        self.enter_table(table);
        self.arguments.clear();
        self.arguments.push(goal);
        let call = self.database.mention(CALL);
        let searched = self.call(call).and_then(|called| self.run(called));
        searched.map(|()| table).map_err(|fault| self.locate(fault))
    }

    #[inline]
    pub fn unify(&mut self, left: Cell, right: Cell) -> Fallible<bool> {
        self.heap.unify(&self.database.store, left, right)
    }

    /// A live term in the store, and its number of variables.
    pub fn frozen(&mut self, term: Cell) -> Fallible<(Cell, usize)> {
        self.heap.frozen(&mut self.database.store, term)
    }

    pub fn thawed(&mut self, term: Cell, variables: usize) -> Cell {
        self.heap.thawed(&self.database.store, term, variables)
    }
}
