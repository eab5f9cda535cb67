//! Which predicates are probabilistic, and so which are tabled.
//!
//! A predicate is probabilistic if a clause of it calls `msw/2` or a probabilistic predicate,
//! also through `call/N`, `maplist` and the like. One pass over the clauses finds them, and
//! also those that set switches.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Database, NONE, Origin, Tabling};
use crate::term::symbols::{MSW, RUNNING_DIRECTIVE};
use crate::term::{Cell, Store, Symbol};

/// The predicates that a program's table declarations name.
#[derive(Debug, Default)]
pub(crate) struct Declarations {
    pub table: FxHashSet<Symbol>,
    pub p_table: FxHashSet<Symbol>,
    pub p_not_table: FxHashSet<Symbol>,
}

/// The predicates that call `set_sw/2`, by the switch or, if that has variables, by its symbol.
#[derive(Debug, Default)]
pub(crate) struct Setters {
    of_switch: FxHashMap<Cell, u32>,
    of_family: FxHashMap<Symbol, u32>,
}

impl Setters {
    pub fn is_empty(&self) -> bool {
        self.of_switch.is_empty() && self.of_family.is_empty()
    }

    pub fn of(&self, store: &Store, switch: Cell) -> Option<u32> {
        let of_family = || self.of_family.get(&store.symbol(switch)?);
        self.of_switch.get(&switch).or_else(of_family).copied()
    }

    fn add(&mut self, store: &Store, switch: Cell, predicate: u32) {
        if switch.is_ground() {
            self.of_switch.entry(switch).or_insert(predicate);
        } else if let Some(symbol) = store.symbol(switch) {
            self.of_family.entry(symbol).or_insert(predicate);
        }
    }
}

/// The arguments of a built-in that are goals, each with the number of arguments added to it.
fn goal_arguments(name: &str, arity: usize) -> Vec<(usize, usize)> {
    match (name, arity) {
        ("," | ";" | "->" | "*->" | "forall", 2) => vec![(0, 0), (1, 0)],
        ("\\+" | "not" | "once" | "ignore", 1) | ("catch", 3) => vec![(0, 0)],
        ("??" | "??*" | "??>" | "??<" | "??+" | "??-", 1) => vec![(0, 0)],
        ("findall" | "bagof" | "setof" | "aggregate_all", 3) | ("^", 2) => vec![(1, 0)],
        ("foreach" | "write_call", 1..) => vec![(arity - 1, 0)],
        ("phrase", 2 | 3) => vec![(0, 2)],
        ("include" | "exclude", 3) => vec![(0, 1)],
        // PRISM's own maplist/3, /5 and /7 have the goal in the middle.
        ("maplist", 3 | 5 | 7) => vec![(0, arity - 1), (arity / 2, 0)],
        ("call" | "maplist" | "foldl", 1..) => vec![(0, arity - 1)],
        _ => Vec::new(),
    }
}

struct Calls {
    /// By predicate, those that call it.
    callers: Vec<Vec<u32>>,
    choosing: Vec<u32>,
    /// The predicates that call a goal which is not known until then.
    calling_anything: Vec<u32>,
    setters: Setters,
}

impl Calls {
    /// By predicate, whether it is one of `seeds` or leads to one.
    fn leading_to(&self, seeds: &[u32]) -> Vec<bool> {
        let mut leads = vec![false; self.callers.len()];
        let mut pending = seeds.to_vec();
        while let Some(predicate) = pending.pop() {
            if !std::mem::replace(&mut leads[predicate as usize], true) {
                pending.extend(&self.callers[predicate as usize]);
            }
        }
        leads
    }
}

impl Database {
    pub fn decide_tabling(&mut self, declared: &Declarations) {
        let calls = self.calls();
        let probabilistic = calls.leading_to(&calls.choosing);
        let unknown = calls.leading_to(&calls.calling_anything);
        for (number, predicate) in self.predicates.iter_mut().enumerate() {
            let symbol = &predicate.symbol;
            let is_named = declared.table.contains(symbol) || declared.p_table.contains(symbol);
            let by_default = declared.p_table.is_empty() && !declared.p_not_table.contains(symbol);
            predicate.tabling = match (is_named, probabilistic[number]) {
                _ if predicate.origin != Origin::Program => Tabling::Off,
                (true, false) if !unknown[number] => Tabling::Plain,
                (true, _) => Tabling::Explained,
                (false, true) if by_default => Tabling::Explained,
                (false, _) => Tabling::Off,
            };
        }
        self.setters = Arc::new(calls.setters);
    }

    fn calls(&self) -> Calls {
        let mut calls = Calls {
            callers: vec![Vec::new(); self.predicates.len()],
            choosing: Vec::new(),
            calling_anything: Vec::new(),
            setters: Setters::default(),
        };
        for clause in self
            .clauses
            .iter()
            .filter(|clause| clause.code != NONE && !clause.is_erased)
        {
            if self.predicates[clause.predicate as usize].origin == Origin::Program {
                self.note_calls(clause.predicate, clause.body, &mut calls);
            }
        }
        calls
    }

    fn note_calls(&self, caller: u32, body: Cell, calls: &mut Calls) {
        let mut seen = FxHashSet::default();
        let mut goals = vec![(body, 0)];
        while let Some((goal, added)) = goals.pop() {
            let Some((name, arity)) = self.store.functor(goal) else {
                calls.calling_anything.push(caller);
                continue;
            };
            let symbol = self.store.symbols.find(name, arity + added);
            let callee = symbol.and_then(|symbol| self.find(symbol));
            match callee
                .filter(|&callee| self.predicates[callee as usize].origin == Origin::Program)
            {
                Some(callee) => calls.callers[callee as usize].push(caller),
                None if symbol == Some(MSW) => calls.choosing.push(caller),
                None if matches!((name, arity), ("set_sw" | "fix_sw", 2)) => {
                    if self.predicates[caller as usize].symbol != RUNNING_DIRECTIVE {
                        calls
                            .setters
                            .add(&self.store, self.store.arguments(goal)[0], caller);
                    }
                }
                None => {
                    let arguments = self.store.arguments(goal);
                    let inner = goal_arguments(name, arity + added).into_iter();
                    let given = inner.filter_map(|(at, added)| Some((*arguments.get(at)?, added)));
                    goals.extend(given.filter(|&goal| seen.insert(goal)));
                }
            }
        }
    }
}
