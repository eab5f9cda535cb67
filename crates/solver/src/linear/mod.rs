//! Linear systems `x = M x + b` without negative numbers, solved with a small relative error in
//! every variable.

mod dense;
mod elimination;
mod frontal;
mod inverse;
mod iteration;
#[cfg(feature = "ldl")]
mod ldl;
mod matrix;
mod number;
mod ordering;
mod sparse;

pub(crate) use elimination::Plan;
pub(crate) use inverse::{Inverse, is_contraction};
pub(crate) use matrix::{Matrix, MatrixBuilder};

use crate::{Cause, Options, Wide};

/// `x[to] += factor · x[from]`, or `x[to] *= factor` where the two are the same.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub to: u32,
    pub from: u32,
    pub factor: Wide,
}

impl Step {
    #[inline]
    pub fn run(self, x: &mut [Wide]) {
        let product = self.factor * x[self.from as usize];
        if self.to == self.from {
            x[self.to as usize] = product;
        } else {
            x[self.to as usize] += product;
        }
    }

    #[inline]
    pub fn renumbered(self, numbers: &[u32]) -> Step {
        Step {
            to: numbers[self.to as usize],
            from: numbers[self.from as usize],
            factor: self.factor,
        }
    }
}

/// Why an elimination stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Breakdown {
    /// The spectral radius is 1, within rounding.
    Critical,
    /// It is above 1, if the matrix is irreducible, and otherwise at least 1.
    Supercritical,
    /// A product might leave the range of `f64`.
    Range,
    Memory {
        needed: u64,
    },
}

impl Breakdown {
    /// For a pivot that has `left` more after it.
    fn at(singular: matrix::Singular, left: usize) -> Breakdown {
        if singular.barely && left == 0 {
            Breakdown::Critical
        } else {
            Breakdown::Supercritical
        }
    }

    pub fn cause(self, options: &Options) -> Cause {
        let limit = options.max_memory;
        match self {
            Breakdown::Critical | Breakdown::Supercritical => Cause::Divergent,
            Breakdown::Range => Cause::OutOfRange,
            Breakdown::Memory { needed } => Cause::Memory { needed, limit },
        }
    }
}
