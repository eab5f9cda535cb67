//! A solve in the number type of a sweep, cut down to the nodes that one row can reach.

use prefixprob_solver::Operation;

use super::cycles::Solve;
use super::number::Number;

/// Each step is `x[to] += factor · x[from]`, or `x[to] *= factor` where the two are the same.
pub(super) struct Steps<N>(Vec<(u32, u32, N)>);

impl<N: Number> Steps<N> {
    /// The steps that read a node for which `is_live` holds.
    pub fn of(solve: &Solve, is_live: impl Fn(u32) -> bool) -> Steps<N> {
        let steps = solve.operations.iter().filter_map(|&operation| {
            let (to, from, factor) = match operation {
                Operation::Add { to, from, factor } => (to, from, factor),
                Operation::Scale { of, factor } => (of, of, factor),
            };
            is_live(from).then(|| (to, from, N::from_wide(factor)))
        });
        Steps(steps.collect())
    }

    pub fn run(&self, x: &mut [N]) {
        for &(to, from, factor) in &self.0 {
            let product = factor * x[from as usize];
            x[to as usize] = if to == from {
                product
            } else {
                x[to as usize] + product
            };
        }
    }
}
