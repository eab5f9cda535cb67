//! `(I − M)⁻¹ = I + M + M² + ⋯` in factored form, for many right-hand sides.
//!
//! Each strongly connected component is eliminated by itself, so there is no fill between
//! components, and an acyclic matrix costs one operation an entry.

use crate::linear::{MatrixBuilder, Plan, Step};
use crate::lists::Lists;
use crate::{Cause, Components, Error, Options, Wide};

/// One step of a solve.
///
/// A caller that runs the steps must know them all, so no other kind will be added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// `x[to] += factor · x[from]`, where the two differ.
    Add {
        /// The entry that changes.
        to: u32,
        /// The entry that is read.
        from: u32,
        /// Above zero.
        factor: Wide,
    },
    /// `x[of] *= factor`.
    Scale {
        /// The entry that changes.
        of: u32,
        /// Above zero.
        factor: Wide,
    },
}

/// The sum of all powers of a matrix whose rows sum to at most 1.
///
/// ```
/// use prefixprob_solver::{Closure, Options, Wide};
///
/// // Two states hand over to each other half of the time, and otherwise stop.
/// let half = Wide::new(0.5);
/// let closure = Closure::new(2, &[(0, 1, half), (1, 0, half)], &[half, half], &Options::default())?;
/// let mut visits = [Wide::ONE, Wide::ZERO];
/// closure.solve(&mut visits);
/// assert!((visits[0].to_f64() - 4.0 / 3.0).abs() < 1e-15);
/// # Ok::<(), prefixprob_solver::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Closure {
    steps: Vec<Step>,
}

impl Closure {
    /// Factors the `n` by `n` matrix with the given `(row, column, weight)` entries, whose row `i`
    /// sums to `1 − exits[i]`. Repeated entries add up. Those on the diagonal follow from the rest,
    /// and are ignored.
    ///
    /// # Errors
    /// If no exit can be reached from some row, or the factors would pass the memory limit.
    ///
    /// # Panics
    /// If a row or column is not below `n`, or there are fewer than `n` exits.
    pub fn new(
        n: usize,
        entries: &[(u32, u32, Wide)],
        exits: &[Wide],
        options: &Options,
    ) -> Result<Closure, Error> {
        let counted = entries
            .iter()
            .zip(0..)
            .filter(|((r, c, w), _)| r != c && !w.is_zero());
        let rows = Lists::grouped(n, counted.map(|(entry, number)| (entry.0, number)));
        let row = |row: u32| {
            rows[row as usize]
                .iter()
                .map(|&entry| entries[entry as usize])
        };
        let components = Components::of(n, |vertex| row(vertex).map(|entry| entry.1));
        let mut closure = Closure { steps: Vec::new() };
        let mut places = vec![0; n];
        for (number, members) in components.iter().enumerate() {
            members
                .iter()
                .zip(0..)
                .for_each(|(&member, place)| places[member as usize] = place);
            let mut matrix = (members.len() > 1).then(|| MatrixBuilder::new(members.len()));
            for &member in members {
                let mut exit = exits[member as usize];
                for (to, from, factor) in row(member) {
                    match &mut matrix {
                        Some(matrix) if components.component_of(from) == Some(number) => {
                            matrix.add(places[from as usize], factor);
                        }
                        _ => {
                            exit += factor;
                            closure.steps.push(Step { to, from, factor });
                        }
                    }
                }
                match &mut matrix {
                    Some(matrix) => matrix.end_row(exit.into()),
                    None => closure.divide(member, exit)?,
                }
            }
            if let Some(matrix) = matrix {
                closure
                    .eliminate(matrix, members, options)
                    .map_err(|cause| {
                        let mut members = members.to_vec();
                        members.sort_unstable();
                        Error::new(cause, &members)
                    })?;
            }
        }
        Ok(closure)
    }

    fn divide(&mut self, row: u32, pivot: Wide) -> Result<(), Error> {
        if pivot.is_zero() {
            return Err(Error::new(Cause::Divergent, &[row]));
        }
        if pivot != Wide::ONE {
            let (to, from, factor) = (row, row, Wide::ONE / pivot);
            self.steps.push(Step { to, from, factor });
        }
        Ok(())
    }

    fn eliminate(
        &mut self,
        matrix: MatrixBuilder,
        members: &[u32],
        options: &Options,
    ) -> Result<(), Cause> {
        let plan = Plan::new(&matrix.finish()).map_err(|breakdown| breakdown.cause(options))?;
        let (needed, limit) = (plan.bytes(size_of::<Step>()), options.max_memory);
        if needed > limit {
            return Err(Cause::Memory { needed, limit });
        }
        let factors = plan
            .factor(options)
            .map_err(|breakdown| breakdown.cause(options))?;
        factors.for_each_step(|step| self.steps.push(step.renumbered(members)));
        Ok(())
    }

    /// Replaces `x` by `(I − M)⁻¹ x`.
    pub fn solve(&self, x: &mut [Wide]) {
        self.steps.iter().for_each(|step| step.run(x));
    }

    /// Replaces `x` by `(I − Mᵀ)⁻¹ x`.
    pub fn solve_transposed(&self, x: &mut [Wide]) {
        for &Step { to, from, factor } in self.steps.iter().rev() {
            let (to, from) = (from, to);
            Step { to, from, factor }.run(x);
        }
    }

    /// [`solve`](Closure::solve) as a straight-line program. Reversed, and with `to` and `from`
    /// swapped, it is the transposed solve.
    pub fn operations(
        &self,
    ) -> impl DoubleEndedIterator<Item = Operation> + ExactSizeIterator + Clone {
        self.steps
            .iter()
            .map(|&Step { to, from, factor }| match to == from {
                true => Operation::Scale { of: to, factor },
                false => Operation::Add { to, from, factor },
            })
    }
}
