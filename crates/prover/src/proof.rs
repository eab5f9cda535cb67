//! What a proved goal has to show.

use std::fmt::Display;

use prefixprob_solver::{Solution, Wide};
use prefixprob_text::Diagnostic;

use crate::graph::{Printer, View};
use crate::term::Cell;
use crate::{Error, Prover};

/// A result above 1 by less than this is taken for rounding.
const ROUNDING: f64 = 1e-9;

/// A goal's explanation graph and its probability. It lasts until the prover's next search.
#[derive(Debug)]
pub struct Proof<'a> {
    prover: &'a mut Prover,
    asked: Cell,
    probability: Wide,
    /// The highest degree of a component.
    degree: usize,
    warnings: Vec<Diagnostic>,
}

impl<'a> Proof<'a> {
    pub(crate) fn new(prover: &'a mut Prover, asked: Cell, solution: &Solution) -> Proof<'a> {
        let (graph, components) = (&prover.graph, prover.graph.components());
        let mut proof = Proof {
            asked,
            probability: solution.values()[..graph.len()]
                .first()
                .copied()
                .unwrap_or(Wide::ZERO),
            degree: components
                .iter()
                .map(|members| graph.degree(&components, members))
                .max()
                .unwrap_or(0),
            warnings: prover.machine.warnings(),
            prover,
        };
        proof.warn_of_overlap(solution);
        proof.warn_of_defaults();
        for warning in solution.warnings().iter().take(3) {
            let message = format!("{}: {warning}", proof.prover.names(warning.variables()));
            proof
                .warnings
                .push(proof.prover.machine.database.diagnostic(None, message));
        }
        proof
    }

    /// Names a goal above 1: the one that was asked, or else the one farthest from it.
    fn warn_of_overlap(&mut self, solution: &Solution) {
        let is_above = |value: &Wide| value.to_f64() > 1.0 + ROUNDING;
        let values = solution.values();
        let above = if is_above(&self.probability) {
            Some(0)
        } else {
            values.iter().rposition(is_above)
        };
        let Some(node) = above.filter(|_| !self.prover.machine.database.has_raw_weights()) else {
            return;
        };
        let goal = self.goal(node).unwrap_or(self.asked);
        let database = &self.prover.machine.database;
        let message = format!(
            "{} comes to {}, which is above 1: the program breaks the exclusiveness condition",
            database.brief(goal),
            values[node],
        );
        let help =
            "two explanations of a goal must not both hold; let an msw/2 choose between them";
        self.warnings
            .push(database.diagnostic(None, message).with_help(help));
    }

    /// Many programs leave their probabilities to a predicate that the user is to call first.
    fn warn_of_defaults(&mut self) {
        let database = &self.prover.machine.database;
        if database.setters.is_empty() {
            return;
        }
        let setter = |outcome: u32| {
            let switches = &database.switches;
            let switch = &switches.list[switches.outcomes[outcome as usize].switch as usize];
            let name = switch.is_default.then_some(switch.name)?;
            database.setters.of(&database.store, name)
        };
        if let Some(setter) = self.prover.graph.outcomes().find_map(setter) {
            let name = database.indicator(database.predicates[setter as usize].symbol);
            let message = format!(
                "switches that {name} can set have not been set, and keep their default probabilities"
            );
            let help = format!("call {name} in a directive, or at the beginning of the goal");
            let warning = database.diagnostic(database.first_rule(setter), message);
            self.warnings.push(warning.with_help(help));
        }
    }

    fn goal(&mut self, node: usize) -> Result<Cell, Error> {
        let goal = self.prover.machine.goal_of(self.prover.graph.answers[node]);
        Ok(goal
            .map_err(|fault| self.prover.whole_program(fault))?
            .unwrap_or(self.asked))
    }

    /// The sum over the goal's explanations, of which there may be infinitely many.
    pub fn probability(&self) -> Wide {
        self.probability
    }

    /// The number of defined goals in the explanation graph; none if the goal has no proof.
    pub fn nodes(&self) -> usize {
        self.prover.graph.len()
    }

    /// Whether some goal helps to explain itself.
    pub fn is_cyclic(&self) -> bool {
        self.degree > 0
    }

    /// Whether no explanation has two goals of its own component.
    pub fn is_linear(&self) -> bool {
        self.degree <= 1
    }

    /// Reasons to doubt the probability, such as its being above 1.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The graph as lines of text.
    ///
    /// # Errors
    /// For the equations, if a goal that counts for nothing in the result has an infinite sum.
    pub fn show(&mut self, view: View) -> Result<impl Display, Error> {
        let goals = (0..self.nodes())
            .map(|node| self.goal(node))
            .collect::<Result<_, _>>()?;
        let values = match view {
            View::Equations => self.prover.solve_graph(self.nodes())?.into_values(),
            _ => Vec::new(),
        };
        Ok(Printer {
            view,
            graph: &self.prover.graph,
            database: &self.prover.machine.database,
            asked: self.asked,
            goals,
            values,
        })
    }
}
