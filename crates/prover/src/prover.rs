//! From a goal to its probability: search, graph, equations.

use std::fmt::Display;

use prefixprob_solver::{Cause, Solution, Variable, Wide};
use prefixprob_text::Diagnostic;

use crate::error::{Error, Fault, Limit};
use crate::graph::{Failure, Graph};
use crate::machine::Machine;
use crate::syntax::Parser;
use crate::term::{Cell, Term};
use crate::{Program, Proof};

/// A prover keeps this much memory, beyond a few times the program's, for the next goal.
const KEPT_BYTES: usize = 32 << 20;
/// The terms of earlier goals may pile up to this many cells, beyond a few times the program's.
const KEPT_CELLS: usize = 1 << 17;
/// A solution that may be off by more than this, relatively, is refused.
const LEAST_ACCURACY: f64 = 1e-6;
/// How many goals of a component a message names.
const NAMED_GOALS: usize = 3;

/// One thread's copy of a [`Program`], and the memory that its searches reuse.
///
/// Every search begins with the program as it was loaded, whatever earlier goals asserted.
#[derive(Debug)]
pub struct Prover {
    program: Program,
    pub(crate) machine: Machine,
    pub(crate) graph: Graph,
    accuracy: f64,
}

impl Prover {
    /// Copies the program, so keep the prover for the next goal.
    pub fn new(program: &Program) -> Prover {
        Prover {
            program: program.clone(),
            machine: Machine::new(program.0.database.clone(), program.0.options.clone()),
            graph: Graph::default(),
            accuracy: 0.0,
        }
    }

    /// Proves a goal. One with variables stands for all its instances together.
    ///
    /// # Errors
    /// If the goal does not parse, the search meets an error or a limit, or the sum is infinite.
    pub fn prove(&mut self, goal: &str) -> Result<Proof<'_>, Error> {
        self.begin();
        let (asked, answers) = self.search(goal, false)?;
        let roots: Vec<u32> = answers
            .first()
            .map(|&root| self.own_answer(root, asked))
            .into_iter()
            .collect();
        let solution = self.solve(&roots)?;
        Ok(Proof::new(self, asked, &solution))
    }

    /// The probabilities of several goals, whose searches share their tables. Only
    /// [`prove`](Prover::prove) gives warnings.
    ///
    /// # Errors
    /// As for [`prove`](Prover::prove).
    pub fn probabilities(&mut self, goals: &[impl AsRef<str>]) -> Result<Vec<Wide>, Error> {
        self.begin();
        let mut proved = Vec::new();
        for goal in goals {
            proved.push(self.search(goal.as_ref(), false)?.1.pop());
        }
        let solution = self.solve(&proved.iter().flatten().copied().collect::<Vec<_>>())?;
        let mut values = solution.values().iter().copied();
        Ok(proved
            .iter()
            .map(|root| root.and_then(|_| values.next()).unwrap_or(Wide::ZERO))
            .collect())
    }

    /// Each instance of a goal that can be proved, with its own probability.
    ///
    /// # Errors
    /// As for [`prove`](Prover::prove).
    pub fn answers(&mut self, goal: &str) -> Result<Vec<(Term<'_>, Wide)>, Error> {
        self.begin();
        let (_, roots) = self.search(goal, true)?;
        let solution = self.solve(&roots)?;
        let Machine {
            database, tables, ..
        } = &self.machine;
        let instance = |&root: &u32| Term {
            store: &database.store,
            operators: &database.operators,
            cell: tables.values(&tables.answers[root as usize])[0],
        };
        Ok(roots
            .iter()
            .map(instance)
            .zip(solution.into_values())
            .collect())
    }

    /// An estimate of the relative error of the last probabilities, or zero if it is below 1e-10.
    /// It is above zero only for a sum that is close to diverging, and never above 1e-6.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }

    /// Forgets the last search. What it added to the database is kept while that is harmless and
    /// small, since the indexes and switches among it will be wanted again.
    fn begin(&mut self) {
        let (loaded, own) = (&self.program.0.database, &self.machine.database);
        let room = KEPT_BYTES.min(self.program.0.options.limits.max_memory as usize / 8);
        if self.machine.bytes() > room + 4 * loaded.bytes() {
            *self = Prover::new(&self.program);
        } else if own.is_changed
            || own.store.cells().len() > KEPT_CELLS + 4 * loaded.store.cells().len()
        {
            self.machine.database = loaded.clone();
        }
        self.machine.forget();
        self.machine.restart_count();
    }

    /// The goal as a frozen term, and its answers.
    fn search(&mut self, goal: &str, by_instance: bool) -> Result<(Cell, Vec<u32>), Error> {
        let database = &mut self.machine.database;
        let text = prefixprob_text::clean(goal);
        let parsed = Parser::new(&text).only_term(&mut database.store, &database.operators);
        let parsed = parsed.map_err(|error| {
            let message = error
                .message
                .replacen("syntax error", "syntax error in the goal", 1);
            Diagnostic::new(message).showing(&text.replace('\n', " "), error.offset..error.offset)
        })?;
        let searched = self
            .machine
            .search(parsed.term, parsed.variables, by_instance);
        // An error may have left a switch half made.
        self.machine.database.is_changed |= searched.is_err();
        Ok((
            parsed.term,
            self.machine.tables.answers_of(searched?).collect(),
        ))
    }

    /// The tabled answer that is the goal itself, if there is one; the goal needs no second node.
    fn own_answer(&mut self, root: u32, asked: Cell) -> u32 {
        let only = match self
            .machine
            .tables
            .explanations(root)
            .take(2)
            .collect::<Vec<_>>()[..]
        {
            [&[factor]] => factor.as_goal(),
            _ => None,
        };
        only.filter(|&answer| {
            self.machine
                .goal_of(answer)
                .is_ok_and(|goal| goal == Some(asked))
        })
        .unwrap_or(root)
    }

    fn solve(&mut self, roots: &[u32]) -> Result<Solution, Error> {
        let extracted = self.graph.extract(&mut self.machine, roots);
        let checked = extracted.and_then(|()| self.machine.audit_memory(self.graph.bytes()));
        checked.map_err(|fault| self.whole_program(fault))?;
        if self.machine.database.flag_is("error_on_cycle", "on") {
            self.refuse_cycles()?;
        }
        self.solve_graph(roots.len())
    }

    pub(crate) fn solve_graph(&mut self, wanted: usize) -> Result<Solution, Error> {
        let max_memory = self.machine.options.limits.max_memory;
        let solved = self
            .graph
            .solve(&self.machine.database.switches, wanted, max_memory);
        let solution = solved.map_err(|failure| self.failed(&failure))?;
        let warnings = solution.warnings().iter();
        let worst = warnings.max_by(|a, b| a.accuracy().total_cmp(&b.accuracy()));
        if let Some(worst) = worst.filter(|worst| worst.accuracy() > LEAST_ACCURACY) {
            return Err(self.unsolved(worst.variables(), worst, |fault| fault));
        }
        self.accuracy = worst.map_or(0.0, |worst| worst.accuracy());
        Ok(solution)
    }

    fn refuse_cycles(&mut self) -> Result<(), Error> {
        let components = self.graph.components();
        let Some(cycle) = components
            .iter()
            .find(|members| self.graph.degree(&components, members) > 0)
        else {
            return Ok(());
        };
        let cycle: Vec<_> = cycle
            .iter()
            .map(|&node| Variable::from_index(node as usize))
            .collect();
        let message = format!(
            "the explanation graph has a cycle through {}, and the flag error_on_cycle is on",
            self.names(&cycle)
        );
        Err(self.whole_program(
            Fault::new(message)
                .with_help("`:- set_prism_flag(error_on_cycle, off).` lets it be solved"),
        ))
    }

    fn failed(&mut self, failure: &Failure) -> Error {
        self.unsolved(failure.variables(), failure, |fault| {
            match failure.cause() {
                Cause::Divergent => fault.with_help(
                    "their explanations cannot be mutually exclusive, as PRISM requires",
                ),
                Cause::Memory { .. } | Cause::BoundsApart { .. } => fault
                    .with_help("--max-memory raises the limit")
                    .at_limit(Limit::Memory),
                _ => fault,
            }
        })
    }

    fn unsolved(
        &mut self,
        nodes: &[Variable],
        cause: impl Display,
        advise: impl Fn(Fault) -> Fault,
    ) -> Error {
        let message = format!(
            "cannot solve the equations of {}: {cause}",
            self.names(nodes)
        );
        let mut error = self.whole_program(advise(Fault::new(message)));
        error.is_unsolved = error.limit.is_none();
        error
    }

    pub(crate) fn whole_program(&self, fault: Fault) -> Error {
        fault.located(|message| self.machine.database.diagnostic(None, message))
    }

    /// The first few of these nodes' goals.
    pub(crate) fn names(&mut self, nodes: &[Variable]) -> String {
        let mut names = Vec::new();
        for node in nodes.iter().take(NAMED_GOALS) {
            let answer = self.graph.answers.get(node.index());
            names.push(match answer.map(|&answer| self.machine.goal_of(answer)) {
                Some(Ok(Some(goal))) => self.machine.database.brief(goal),
                _ => "the goal".to_owned(),
            });
        }
        match nodes.len() - names.len() {
            0 => names.join(", "),
            more => format!("{} and {more} more", names.join(", ")),
        }
    }
}
