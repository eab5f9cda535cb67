//! The graph as text, written piece by piece so that a large one need not be held.

use std::fmt::{self, Display, Formatter};

use prefixprob_solver::{Components, Wide};

use super::equations::coefficient;
use super::{Graph, goals, outcomes};
use crate::database::Database;
use crate::machine::Factor;
use crate::term::Cell;

/// How much of a goal a node of a drawing shows.
const LABEL_BYTES: usize = 200;

/// A way to show a [`Proof`](crate::Proof).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// The defining formula of each goal, as Sato and Meyer print them.
    Explanations,
    /// The equations by component, in the order of solving, with their solution.
    Equations,
    /// A drawing, for Graphviz.
    Dot,
    /// The likeliest explanation and its probability.
    Viterbi,
}

pub(crate) struct Printer<'a> {
    pub view: View,
    pub graph: &'a Graph,
    pub database: &'a Database,
    /// The goal that was asked.
    pub asked: Cell,
    /// By node, its goal and, for the equations, its probability.
    pub goals: Vec<Cell>,
    pub values: Vec<Wide>,
}

impl Display for Printer<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let components = self.graph.components();
        match self.view {
            View::Dot => self.dot(out, &components),
            _ if self.goals.is_empty() => {
                self.term(out, self.asked)?;
                writeln!(out, " <=> false")
            }
            View::Explanations => top_down(&components)
                .try_for_each(|node| self.formula(out, node, self.graph.explanations(node))),
            View::Equations => self.equations(out, &components),
            View::Viterbi => self.viterbi(out),
        }
    }
}

/// The nodes, each component before those that it depends on.
fn top_down(components: &Components) -> impl Iterator<Item = u32> {
    components.iter().rev().flat_map(sorted)
}

fn sorted(members: &[u32]) -> Vec<u32> {
    let mut members = members.to_vec();
    members.sort_unstable();
    members
}

/// A probability to twelve digits, which hides the rounding of the last few.
fn rounded(value: Wide) -> String {
    match format!("{:.11e}", value.to_f64()).parse::<f64>() {
        Ok(float) if float.is_normal() => Wide::new(float).to_string(),
        _ => value.to_string(),
    }
    .trim_end_matches(".0")
    .to_owned()
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

impl Printer<'_> {
    fn term(&self, out: &mut impl fmt::Write, term: Cell) -> fmt::Result {
        self.database.writer().write_argument(out, term)
    }

    fn goal(&self, out: &mut Formatter, node: u32) -> fmt::Result {
        self.term(out, self.goals[node as usize])
    }

    fn msw(&self, out: &mut impl fmt::Write, outcome: u32) -> fmt::Result {
        let outcome = &self.database.switches.outcomes[outcome as usize];
        out.write_str("msw(")?;
        self.term(
            out,
            self.database.switches.list[outcome.switch as usize].name,
        )?;
        out.write_str(",")?;
        self.term(out, outcome.value)?;
        out.write_str(")")
    }

    /// The goals first and then the `msw` atoms, as in PRISM.
    fn conjunction(&self, out: &mut Formatter, factors: &[Factor]) -> fmt::Result {
        let mut separator = "";
        for node in goals(factors) {
            out.write_str(std::mem::replace(&mut separator, " & "))?;
            self.goal(out, node)?;
        }
        for outcome in outcomes(factors) {
            out.write_str(std::mem::replace(&mut separator, " & "))?;
            self.msw(out, outcome)?;
        }
        writeln!(out, "{}", if factors.is_empty() { "true" } else { "" })
    }

    fn formula<'f>(
        &self,
        out: &mut Formatter,
        node: u32,
        explanations: impl ExactSizeIterator<Item = &'f [Factor]>,
    ) -> fmt::Result {
        self.goal(out, node)?;
        let is_alone = explanations.len() == 1;
        for (position, factors) in explanations.enumerate() {
            match position {
                0 if is_alone && factors.is_empty() => return writeln!(out),
                0 if is_alone => out.write_str(" <=> ")?,
                0 => out.write_str("\n  <=> ")?,
                _ => out.write_str("    v ")?,
            }
            self.conjunction(out, factors)?;
        }
        Ok(())
    }

    fn equations(&self, out: &mut Formatter, components: &Components) -> fmt::Result {
        let mut names = vec![0; self.graph.len()];
        top_down(components)
            .zip(1..)
            .for_each(|(node, name)| names[node as usize] = name);
        for (members, number) in components.iter().zip(1..) {
            let kind = match self.graph.degree(components, members) {
                0 => "",
                1 => ": cyclic, linear",
                _ => ": cyclic, nonlinear",
            };
            writeln!(out, "Component {number}{kind}")?;
            sorted(members)
                .into_iter()
                .try_for_each(|node| self.equation(out, node, &names))?;
        }
        Ok(())
    }

    fn equation(&self, out: &mut Formatter, node: u32, names: &[usize]) -> fmt::Result {
        let name = |node: u32| format!("X{}", names[node as usize]);
        let term = |factors: &[Factor]| {
            let has_number = outcomes(factors).next().is_some() || factors.is_empty();
            let number = has_number.then(|| rounded(coefficient(factors, &self.database.switches)));
            number
                .into_iter()
                .chain(goals(factors).map(name))
                .collect::<Vec<_>>()
                .join("*")
        };
        let sum = self
            .graph
            .explanations(node)
            .map(term)
            .collect::<Vec<_>>()
            .join(" + ");
        let (value, indent) = (
            rounded(self.values[node as usize]),
            " ".repeat(name(node).len()),
        );
        write!(out, "  {} = P(", name(node))?;
        self.goal(out, node)?;
        writeln!(out, ")\n  {indent} = {sum}")?;
        if sum == value {
            Ok(())
        } else {
            writeln!(out, "  {indent} = {value}")
        }
    }

    fn viterbi(&self, out: &mut Formatter) -> fmt::Result {
        let best = self.graph.likeliest(&self.database.switches);
        let mut is_shown = vec![false; self.graph.len()];
        let mut pending = vec![0];
        while let Some(node) = pending.pop() {
            if let Some(best) = best[node as usize]
                && !std::mem::replace(&mut is_shown[node as usize], true)
            {
                let factors = self.graph.explanation(best.explanation);
                self.formula(out, node, [factors].into_iter())?;
                pending.extend(goals(factors).rev());
            }
        }
        let probability = best[0].map_or(Wide::ZERO, |best| best.probability);
        writeln!(out, "% probability {}", rounded(probability))
    }

    /// A goal is a box, filled if it is on a cycle. Each of its explanations is a rounded box
    /// with the `msw` atoms, which points to the explanation's goals.
    fn dot(&self, out: &mut Formatter, components: &Components) -> fmt::Result {
        writeln!(out, "digraph explanations {{")?;
        writeln!(
            out,
            "  node [shape=box, fontname=\"Helvetica\", fontsize=11];"
        )?;
        for members in components.iter().rev() {
            let is_cycle = self.graph.degree(components, members) > 0;
            let style = if is_cycle {
                ", style=filled, fillcolor=\"#fde9b8\""
            } else {
                ""
            };
            for node in sorted(members) {
                let (mut label, is_whole) = self
                    .database
                    .writer()
                    .beginning(self.goals[node as usize], LABEL_BYTES);
                label += if is_whole { "" } else { "..." };
                writeln!(out, "  g{node} [label=\"{}\"{style}];", escaped(&label))?;
                self.graph
                    .numbers(node)
                    .try_for_each(|number| self.dot_explanation(out, node, number))?;
            }
        }
        writeln!(out, "}}")
    }

    fn dot_explanation(&self, out: &mut Formatter, node: u32, number: usize) -> fmt::Result {
        let factors = self.graph.explanation(number);
        let mut lines = Vec::new();
        for outcome in outcomes(factors) {
            let mut atom = String::new();
            self.msw(&mut atom, outcome)?;
            let probability = self.database.switches.outcomes[outcome as usize].probability;
            lines.push(format!("{} = {}", escaped(&atom), rounded(probability)));
        }
        let mut source = format!("g{node}");
        if !lines.is_empty() || self.graph.numbers(node).len() > 1 {
            let label = if factors.is_empty() {
                "true".to_owned()
            } else {
                lines.join("\\n")
            };
            let shape = if label.is_empty() {
                "shape=point"
            } else {
                "style=rounded, color=gray50"
            };
            writeln!(out, "  e{number} [label=\"{label}\", {shape}];")?;
            writeln!(out, "  {source} -> e{number} [arrowhead=none];")?;
            source = format!("e{number}");
        }
        goals(factors).try_for_each(|goal| writeln!(out, "  {source} -> g{goal};"))
    }
}
