//! Cycles of unit rules, each solved once a round into a straight-line program.

use std::ops::Range;

use prefixprob_grammar::Wide;
use prefixprob_solver::{Closure, Error, Operation, Options, System, Variable};

use super::tape::{Slot, Step};

/// In its steps, `left` is the slot of a constant, and `to` and `right` count from the first member.
pub(super) struct Cycle {
    /// Its nonterminals, by rank.
    pub(super) members: Range<u32>,
    /// Its unit rules `to -> right`.
    pub(super) rules: Vec<Step>,
    /// Multiplies by the closure of those rules. A step from a member to itself scales it.
    pub(super) program: Vec<Step>,
}

impl Cycle {
    /// Writes the program, and adds its factors to `constants`. `others` is the weight of each
    /// member's other rules.
    ///
    /// The solver wants rows that sum to at most 1, and what they lack. With `h = U h + others`,
    /// the rows of `U[a][b] · h[b] / h[a]` lack exactly `others[a] / h[a]`, with no subtraction.
    pub(super) fn solve(
        &mut self,
        others: &[Wide],
        constants: &mut Vec<Wide>,
        options: &Options,
    ) -> Result<(), Error> {
        let variable = |member: u32| Variable::from_index(member as usize);
        let mut system = System::with_variables(others.len());
        for (member, &weight) in (0..).zip(others) {
            system.add_term(variable(member), weight, &[]);
        }
        for rule in &self.rules {
            let weight = constants[rule.left as usize];
            system.add_term(variable(rule.to), weight, &[variable(rule.right)]);
        }
        let h = system.solve_with(options)?.into_values();
        let ratio = |a: u32, b: u32| h[a as usize] / h[b as usize];
        let scaled = |r: &Step| {
            (
                r.to,
                r.right,
                constants[r.left as usize] * ratio(r.right, r.to),
            )
        };
        let entries: Vec<(u32, u32, Wide)> = self.rules.iter().map(scaled).collect();
        let exits: Vec<Wide> = others
            .iter()
            .zip(&h)
            .map(|(&other, &h)| other / h)
            .collect();
        for operation in Closure::new(h.len(), &entries, &exits, options)?.operations() {
            let (to, right, factor) = match operation {
                Operation::Add { to, from, factor } => (to, from, factor * ratio(to, from)),
                Operation::Scale { of, factor } => (of, of, factor),
            };
            let left = constants.len() as Slot;
            constants.push(factor);
            self.program.push(Step { to, left, right });
        }
        Ok(())
    }
}
