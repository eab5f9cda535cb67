//! The values found, and how they were found.

use std::fmt;
use std::ops::Index;

use crate::{Variable, Warning, Wide};

/// The least solution of a [`System`](crate::System); index it with a [`Variable`].
///
/// After [`solve_for`](crate::System::solve_for), a variable that no root needed reads as zero.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) values: Vec<Wide>,
    pub(crate) linear: bool,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) stats: Stats,
}

impl Solution {
    /// The values, by the number of their variable.
    pub fn values(&self) -> &[Wide] {
        &self.values
    }

    /// The same, owned.
    pub fn into_values(self) -> Vec<Wide> {
        self.values
    }

    /// Whether no term above zero has two factors from the component of its own variable.
    pub fn is_linear(&self) -> bool {
        self.linear
    }

    /// The components whose relative error may be above 1e-10.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Which method solved how much.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

impl Index<Variable> for Solution {
    type Output = Wide;

    #[inline]
    fn index(&self, variable: Variable) -> &Wide {
        &self.values[variable.index()]
    }
}

/// A way to solve a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// No cycle: the terms are added up.
    Substitution,
    /// Nothing is lost and nothing grows, so every value is exactly 1.
    Certainty,
    /// Sparse elimination without subtraction.
    Elimination,
    /// The symmetric factorisation of sprs-ldl, refined and checked.
    Ldl,
    /// Iteration until an upper and a lower bound meet.
    Iteration,
    /// Newton's method.
    Newton,
}

const METHODS: [(Method, &str); 6] = [
    (Method::Substitution, "substitution"),
    (Method::Certainty, "certainty"),
    (Method::Elimination, "elimination"),
    (Method::Ldl, "sprs-ldl"),
    (Method::Iteration, "iteration"),
    (Method::Newton, "newton"),
];

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(METHODS[*self as usize].1)
    }
}

/// What one method solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// The number of components.
    pub components: usize,
    /// The number of variables in them.
    pub variables: usize,
    /// The number of variables in the largest.
    pub largest: usize,
}

/// Which method solved how much.
#[derive(Clone, Debug, Default)]
pub struct Stats([Share; METHODS.len()]);

impl Stats {
    #[inline]
    pub(crate) fn record(&mut self, method: Method, variables: usize) {
        let share = &mut self.0[method as usize];
        share.components += 1;
        share.variables += variables;
        share.largest = share.largest.max(variables);
    }

    /// What `method` solved.
    pub fn of(&self, method: Method) -> Share {
        self.0[method as usize]
    }

    /// The methods that solved anything.
    pub fn iter(&self) -> impl Iterator<Item = (Method, Share)> {
        let shares = METHODS.iter().map(|&(method, _)| (method, self.of(method)));
        shares.filter(|(_, share)| share.components > 0)
    }
}
