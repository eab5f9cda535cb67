//! The graph as probability equations: a goal is the sum of its explanations, and an explanation
//! the product of its factors. The answer is their least solution.

use prefixprob_solver::{Options, Solution, System, Variable, Wide};

use super::{Graph, goals, outcomes};
use crate::database::Switches;
use crate::machine::Factor;

pub(crate) type Failure = prefixprob_solver::Error;

/// Where a node's coefficients sum to more than this, their distance from 1 may decide the answer.
const NEARLY_ONE: f64 = 0.99;

/// The product of an explanation's `msw` atoms.
#[inline]
pub(super) fn coefficient(factors: &[Factor], switches: &Switches) -> Wide {
    let probabilities =
        outcomes(factors).map(|outcome| switches.outcomes[outcome as usize].probability);
    probabilities
        .reduce(|product, probability| product * probability)
        .unwrap_or(Wide::ONE)
}

impl Graph {
    /// Solves for the first `wanted` nodes. Variable `n` is node `n`.
    pub fn solve(
        &self,
        switches: &Switches,
        wanted: usize,
        max_memory: u64,
    ) -> Result<Solution, Failure> {
        let variable = |node: u32| Variable::from_index(node as usize);
        let mut system = System::with_variables(self.len());
        let nothing = system.variable();
        let mut variables = Vec::new();
        for node in 0..self.len() as u32 {
            let mut sum = 0.0;
            let mut is_uncertain = false;
            for factors in self.explanations(node) {
                variables.clear();
                variables.extend(goals(factors).map(variable));
                let coefficient = coefficient(factors, switches);
                system.add_term(variable(node), coefficient, &variables);
                sum += coefficient.to_f64();
                is_uncertain |= variables.len() < factors.len();
            }
            if is_uncertain && (NEARLY_ONE..1.0 + 1e-12).contains(&sum) {
                system.add_term(variable(node), self.failing(node, switches), &[nothing]);
            }
        }
        let roots: Vec<Variable> = (0..wanted as u32).map(variable).collect();
        system.solve_for(&roots, &Options::default().max_memory(max_memory))
    }

    /// The chance that a node's own choices lead to none of its explanations.
    ///
    /// A loop that is repeated with probability 1 - 1e-15 is left so rarely that the solver
    /// cannot find the chance of its failing by subtraction. The outcomes that no explanation
    /// takes have it exactly.
    fn failing(&self, node: u32, switches: &Switches) -> Wide {
        let mut paths: Vec<Vec<u32>> = self
            .explanations(node)
            .map(|factors| outcomes(factors).collect())
            .collect();
        paths.sort_unstable();
        let probability = |outcome: u32| switches.outcomes[outcome as usize].probability;
        let mut failing = Wide::ZERO;
        let mut pending = vec![(&paths[..], 0, Wide::ONE)];
        while let Some((alike, depth, chance)) = pending.pop() {
            let Some(&first) = alike[0].get(depth) else {
                continue;
            };
            let mut branches = alike.chunk_by(|a, b| a[depth] == b[depth]).peekable();
            for outcome in switches.list[switches.outcomes[first as usize].switch as usize]
                .outcomes
                .clone()
            {
                match branches.next_if(|branch| branch[0][depth] == outcome) {
                    Some(branch) => {
                        pending.push((branch, depth + 1, chance * probability(outcome)))
                    }
                    None => failing += chance * probability(outcome),
                }
            }
            if branches.next().is_some() {
                // The explanations do not come from one choice after another.
                return Wide::ZERO;
            }
        }
        failing
    }
}
