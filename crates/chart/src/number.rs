//! The two kinds of number that the chart computes with.
//!
//! A pass runs in `f64` first. Every value that goes into a product is checked to be zero or at
//! least `2^-480`, so no product can underflow unseen. An overflow stays infinite, or NaN, through
//! all sums and products, and everything that a pass keeps adds to a forward weight or to an end.
//! So only those, and the seeds, are checked to be below `2^480`. A pass that fails a check is run
//! again in [`Wide`], which is slower and has no such limit.

use std::ops::{Add, AddAssign, Div, Mul};

use prefixprob_solver::Wide;

/// The least `f64` above zero that is safe to multiply, and the least too large to be.
pub(crate) const SAFE_LOW: f64 = f64::from_bits((1023 - 480) << 52);
const SAFE_HIGH: f64 = f64::from_bits((1023 + 480) << 52);

pub(crate) trait Number:
    Copy
    + Default
    + PartialEq
    + Add<Output = Self>
    + AddAssign
    + Mul<Output = Self>
    + Div<Output = Self>
    + 'static
{
    const ZERO: Self;

    /// The same value, if it is safe to multiply.
    fn from_wide(value: Wide) -> Result<Self, OutOfRange>;

    /// The same value. It must be finite.
    fn to_wide(self) -> Wide;

    fn is_zero(self) -> bool;

    /// Whether a product with another such value keeps all its digits.
    fn is_safe(self) -> bool;

    /// Whether it is above zero, and so small that a product might underflow.
    fn is_too_small(self) -> bool;
}

/// A value was too small or too large for `f64` to multiply safely.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfRange;

impl Number for f64 {
    const ZERO: f64 = 0.0;

    #[inline(always)]
    fn from_wide(value: Wide) -> Result<f64, OutOfRange> {
        let narrow = value.to_f64();
        (narrow.is_safe() && narrow.is_zero() == value.is_zero())
            .then_some(narrow)
            .ok_or(OutOfRange)
    }

    #[inline(always)]
    fn to_wide(self) -> Wide {
        Wide::new(self)
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.to_bits() == 0
    }

    #[inline(always)]
    fn is_safe(self) -> bool {
        // Non-negative floats are ordered as their bits are, and this form has no branch.
        let (low, high) = (SAFE_LOW.to_bits(), SAFE_HIGH.to_bits());
        self.is_zero() | (self.to_bits().wrapping_sub(low) < high - low)
    }

    #[inline(always)]
    fn is_too_small(self) -> bool {
        self.to_bits().wrapping_sub(1) < SAFE_LOW.to_bits() - 1
    }
}

impl Number for Wide {
    const ZERO: Wide = Wide::ZERO;

    fn from_wide(value: Wide) -> Result<Wide, OutOfRange> {
        Ok(value)
    }

    fn to_wide(self) -> Wide {
        self
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        Wide::is_zero(self)
    }

    #[inline(always)]
    fn is_safe(self) -> bool {
        true
    }

    #[inline(always)]
    fn is_too_small(self) -> bool {
        false
    }
}
