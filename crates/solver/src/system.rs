//! A system of equations `x = Σ c · y · z ⋯`, in flat arrays: 24 bytes a term and 4 a factor.

use crate::lists::Lists;
use crate::{Error, Options, Solution, Wide, solve};

/// An unknown of a [`System`]. They are numbered from 0 in the order they were made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(u32);

impl Variable {
    /// Its number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The variable with this number.
    ///
    /// # Panics
    /// If `index` does not fit 32 bits.
    #[inline]
    pub fn from_index(index: usize) -> Variable {
        Variable(u32::try_from(index).expect("fewer than 2^32 variables"))
    }

    pub(crate) fn all(numbers: &[u32]) -> Vec<Variable> {
        numbers.iter().copied().map(Variable).collect()
    }
}

/// One equation for each variable: the variable equals the sum of its terms.
///
/// ```
/// use prefixprob_solver::{System, Wide};
///
/// // x = 0.6 x² + 0.4 has the solutions 2/3 and 1.
/// let mut system = System::new();
/// let x = system.variable();
/// system.add_term(x, Wide::new(0.6), &[x, x]);
/// system.add_term(x, Wide::new(0.4), &[]);
/// assert!((system.solve()?[x].to_f64() - 2.0 / 3.0).abs() < 1e-15);
/// # Ok::<(), prefixprob_solver::Error>(())
/// ```
///
/// Coefficients of one equation that sum to 1 within rounding are taken to sum to exactly 1.
/// So it pays to add even a term that is known to be zero, as its coefficient times a variable
/// without terms: it tells the solver how much is lost there, however little that is.
#[derive(Clone, Debug)]
pub struct System {
    variable_count: usize,
    /// For each term, the variable in whose equation it stands.
    pub(crate) owners: Vec<u32>,
    pub(crate) coefficients: Vec<Wide>,
    pub(crate) factors: Lists,
}

impl Default for System {
    fn default() -> System {
        System::new()
    }
}

impl System {
    /// A system without variables.
    pub fn new() -> System {
        System::with_variables(0)
    }

    /// A system with the variables numbered `0..count`, and no terms.
    pub fn with_variables(count: usize) -> System {
        System {
            variable_count: count,
            owners: Vec::new(),
            coefficients: Vec::new(),
            factors: Lists::new(),
        }
    }

    /// A new variable, which is zero until it gets a term.
    #[inline]
    pub fn variable(&mut self) -> Variable {
        self.variable_count += 1;
        Variable::from_index(self.variable_count - 1)
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.variable_count
    }

    /// Adds `coefficient` times the product of `factors` to the equation of `of`.
    #[inline]
    pub fn add_term(&mut self, of: Variable, coefficient: Wide, factors: &[Variable]) {
        if !coefficient.is_zero() {
            self.owners.push(of.0);
            self.coefficients.push(coefficient);
            self.factors.push(factors.iter().map(|factor| factor.0));
        }
    }

    /// The least non-negative solution, with the default options.
    ///
    /// # Errors
    /// If a variable is infinite or a limit is reached.
    ///
    /// # Panics
    /// If a term has a variable that this system did not make.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with(&Options::default())
    }

    /// As [`solve`](System::solve), with options.
    pub fn solve_with(&self, options: &Options) -> Result<Solution, Error> {
        solve::solve(self, 0..self.variable_count as u32, options)
    }

    /// Solves only `roots` and what they depend on. A term that is zero depends on nothing, so an
    /// infinite variable that is only ever multiplied by zero is no error.
    pub fn solve_for(&self, roots: &[Variable], options: &Options) -> Result<Solution, Error> {
        solve::solve(self, roots.iter().map(|root| root.0), options)
    }

    /// For each term, whether it is above zero in the least solution.
    pub(crate) fn live_terms(&self) -> Vec<bool> {
        let terms = self.factors.iter().zip(0u32..);
        let uses = terms.flat_map(|(factors, term)| factors.iter().map(move |&f| (f, term)));
        let uses = Lists::grouped(self.variable_count, uses);
        let mut missing: Vec<u32> = self.factors.iter().map(|f| f.len() as u32).collect();
        let constants = self.owners.iter().zip(&missing).filter(|(_, n)| **n == 0);
        let mut pending: Vec<u32> = constants.map(|(&owner, _)| owner).collect();
        let mut positive = vec![false; self.variable_count];
        while let Some(variable) = pending.pop() {
            if std::mem::replace(&mut positive[variable as usize], true) {
                continue;
            }
            for &term in &uses[variable as usize] {
                missing[term as usize] -= 1;
                if missing[term as usize] == 0 {
                    pending.push(self.owners[term as usize]);
                }
            }
        }
        missing.iter().map(|&count| count == 0).collect()
    }
}
