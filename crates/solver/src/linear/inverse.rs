//! The choice of method for a linear system.

use super::elimination::{Factors, Plan};
use super::{Breakdown, Matrix};
use crate::{Cause, Method, Options, Wide};

pub(crate) struct Inverse<'a> {
    matrix: &'a Matrix,
    options: &'a Options,
    factors: Option<Factors>,
}

impl<'a> Inverse<'a> {
    pub fn new(matrix: &'a Matrix, options: &'a Options) -> Inverse<'a> {
        Inverse {
            matrix,
            options,
            factors: None,
        }
    }

    pub fn method(&self) -> Method {
        Method::Elimination
    }

    pub fn times(&mut self, mut b: Vec<Wide>) -> Result<Vec<Wide>, Cause> {
        if self.factors.is_none() {
            let factors = Plan::new(self.matrix).and_then(|plan| plan.factor(self.options));
            self.factors = Some(factors.map_err(|breakdown| breakdown.cause(self.options))?);
        }
        self.factors
            .iter()
            .for_each(|factors| factors.solve(&mut b));
        Ok(b)
    }
}

/// Whether the spectral radius of an irreducible matrix is at most 1, within rounding.
pub(crate) fn is_contraction(matrix: &Matrix, options: &Options) -> bool {
    let factors = || Plan::new(matrix).and_then(|plan| plan.factor(options));
    !matrix.has_excess() || matches!(factors(), Ok(_) | Err(Breakdown::Critical))
}
