//! Why a component has no answer, or a less accurate one than usual.

use std::fmt;

use crate::{Variable, Wide};

/// Why a component could not be solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The least solution is infinite.
    #[error("the sum is infinite")]
    Divergent,
    /// The factors of a [`Closure`](crate::Closure) would not fit.
    #[error("elimination needs about {needed} bytes, and the limit is {limit}")]
    Memory {
        /// The estimated size of the factors, in bytes.
        needed: u64,
        /// [`Options::max_memory`](crate::Options::max_memory).
        limit: u64,
    },
    /// Elimination would not fit, and the bounds found by iteration did not meet.
    #[error(
        "elimination needs about {needed} bytes, the limit is {limit}, \
         and the bounds found by iteration did not meet"
    )]
    BoundsApart {
        /// The estimated size of the factors, in bytes.
        needed: u64,
        /// [`Options::max_memory`](crate::Options::max_memory).
        limit: u64,
        /// For each of [`Error::variables`], a lower bound and, if one is known, an upper one.
        bounds: Vec<(Wide, Option<Wide>)>,
    },
    /// Newton's method ran out of steps.
    #[error("Newton's method did not converge")]
    NotConverged,
    /// A value has an exponent of more than thirteen digits.
    #[error("a value is too small or too large to hold, even as a logarithm")]
    OutOfRange,
}

/// A component that could not be solved. The caller knows the names of its variables.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct Error {
    cause: Cause,
    variables: Vec<Variable>,
}

impl Error {
    pub(crate) fn new(cause: Cause, members: &[u32]) -> Error {
        let variables = Variable::all(members);
        Error { cause, variables }
    }

    /// What went wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// Whether the least solution is infinite.
    pub fn is_divergent(&self) -> bool {
        self.cause == Cause::Divergent
    }

    /// The variables of the component, in ascending order.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }
}

/// A component so close to diverging that the rounding of its coefficients shows in its values.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    pub(crate) variables: Vec<Variable>,
    pub(crate) accuracy: f64,
}

impl Warning {
    /// The variables of the component, in ascending order.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// An estimate of their largest relative error.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "the sum is close to diverging, so its relative error may reach {:.0e}",
            self.accuracy
        )
    }
}
