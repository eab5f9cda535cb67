//! The cycles of the explanation graph, solved once for all positions of all inputs.
//!
//! Left corners and unit rules each give a matrix M, whose chains of any length sum to
//! (I − M)⁻¹. That inverse may be dense where M is not, so it is kept as the straight-line
//! program of a sparse elimination.

use prefixprob_grammar::{Grammar, MassError};
use prefixprob_solver::{self as solver, Closure, System, Variable, Wide};

use crate::compile::network::summed;
use crate::compile::normal::NormalForm;
use crate::compile::roles::Roles;
use crate::lists::Lists;
use crate::number::{Number, OutOfRange};

/// `x[to] += factor · x[from]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Operation<N> {
    pub(crate) to: u32,
    pub(crate) from: u32,
    pub(crate) factor: N,
}

impl<N: Number> Operation<N> {
    pub(crate) fn converted<M: Number>(self) -> Result<Operation<M>, OutOfRange> {
        Ok(Operation {
            to: self.to,
            from: self.from,
            factor: M::from_wide(self.factor.to_wide())?,
        })
    }
}

/// One step of a chain from each symbol, and the weight of its rules that end the chain.
pub(crate) struct Chains {
    pub(crate) steps: Lists<(u32, Wide)>,
    exits: Vec<Wide>,
}

impl Chains {
    /// From a symbol to the first symbol of each of its rules.
    pub(crate) fn of_left_corners(form: &NormalForm) -> Chains {
        Chains::new(form, |_| true)
    }

    /// From a symbol to the only symbol of each of its unit rules. Closing symbols are left
    /// out, since nothing completes them.
    pub(crate) fn of_units(form: &NormalForm, roles: &Roles) -> Chains {
        Chains::new(form, |body| {
            body.len() == 1 && !roles.closing[body[0] as usize]
        })
    }

    fn new(form: &NormalForm, is_step: impl Fn(&[u32]) -> bool + Copy) -> Chains {
        let mut exits = vec![Wide::ZERO; form.symbols];
        for &(lhs, _, weight) in &form.lexical {
            exits[lhs as usize] += weight;
        }
        for (lhs, _, weight) in form.phrasal_rules().filter(|(_, body, _)| !is_step(body)) {
            exits[lhs as usize] += weight;
        }
        let steps = form.phrasal_rules().filter(|(_, body, _)| is_step(body));
        let steps = Lists::grouped(
            form.symbols,
            steps.map(|(lhs, body, weight)| (lhs, (body[0], weight))),
        );
        Chains {
            steps: summed(&steps, form.symbols),
            exits,
        }
    }

    /// The program that turns x into (I − M)⁻¹ x.
    ///
    /// Elimination without subtraction needs each row and its exit to sum to 1. Where the normal
    /// form does not promise that, each symbol is first divided by the weight of its chains.
    pub(crate) fn closure(
        &self,
        rows_sum_to_one: bool,
        grammar: &Grammar,
        options: &solver::Options,
    ) -> Result<Vec<Operation<Wide>>, MassError> {
        let named = |error| MassError::new(grammar, &error);
        let scale = if rows_sum_to_one {
            vec![Wide::ONE; self.exits.len()]
        } else {
            self.weights(options).map_err(named)?
        };
        let mut exits = vec![Wide::ONE; scale.len()];
        let mut entries = Vec::with_capacity(self.steps.items().len());
        for (row, steps) in self.steps.iter().enumerate() {
            if !steps.is_empty() && !scale[row].is_zero() {
                exits[row] = self.exits[row] / scale[row];
                let scaled = steps.iter().map(|&(to, weight)| {
                    (row as u32, to, weight * scale[to as usize] / scale[row])
                });
                entries.extend(scaled.filter(|(_, _, weight)| !weight.is_zero()));
            }
        }
        let closure = Closure::new(scale.len(), &entries, &exits, options).map_err(named)?;
        let operations = closure.operations().map(|operation| match operation {
            solver::Operation::Add { to, from, factor } => Operation {
                to,
                from,
                factor: factor * scale[to as usize] / scale[from as usize],
            },
            // The factor is at least 1, so the difference is as accurate as the product needs.
            solver::Operation::Scale { of, factor } => Operation {
                to: of,
                from: of,
                factor: factor.saturating_sub(Wide::ONE),
            },
        });
        Ok(operations
            .filter(|operation| !operation.factor.is_zero())
            .collect())
    }

    /// The weight of each symbol's chains that end.
    fn weights(&self, options: &solver::Options) -> Result<Vec<Wide>, solver::Error> {
        let mut system = System::new();
        let variables: Vec<Variable> = self.exits.iter().map(|_| system.variable()).collect();
        for ((&variable, steps), &exit) in variables.iter().zip(self.steps.iter()).zip(&self.exits)
        {
            system.add_term(variable, exit, &[]);
            for &(to, weight) in steps {
                system.add_term(variable, weight, &[variables[to as usize]]);
            }
        }
        let solution = system.solve_with(options)?;
        Ok(variables
            .iter()
            .map(|&variable| solution[variable])
            .collect())
    }
}
