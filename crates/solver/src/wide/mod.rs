//! Non-negative numbers with the precision of `f64` and an exponent that does not run out.
//!
//! A value is `mantissa · 2^(512 · block)`, with the mantissa zero or in `[2^-256, 2^256)`.
//! Scaling by a power of two is exact, so wherever `f64` neither underflows nor overflows
//! the results are the same bit for bit, at the cost of one predictable branch an operation.

mod decimal;

pub use decimal::ParseWideError;

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign};

const BLOCK_BITS: i64 = 512;
const UP: f64 = power_of_two(512);
const DOWN: f64 = power_of_two(-512);
const HIGH: f64 = power_of_two(256);
const LOW: f64 = power_of_two(-256);
/// Below every other block, and far enough from `i64::MIN` that two of them can be added.
const ZERO_BLOCK: i64 = i64::MIN / 4;

const EXTREME_BLOCK: u64 = 1 << 36;

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// A finite, non-negative number that neither underflows nor overflows.
///
/// ```
/// use prefixprob_solver::Wide;
///
/// let tiny = Wide::new(1e-300) * Wide::new(1e-300);
/// assert_eq!(tiny.to_f64(), 0.0);
/// assert!((tiny.ln() + 600.0 * 10f64.ln()).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wide {
    mantissa: f64,
    block: i64,
}

impl Wide {
    /// Zero.
    pub const ZERO: Wide = Wide {
        mantissa: 0.0,
        block: ZERO_BLOCK,
    };
    /// One.
    pub const ONE: Wide = Wide {
        mantissa: 1.0,
        block: 0,
    };

    /// The same number as `value`.
    ///
    /// # Panics
    /// If `value` is negative, infinite or not a number.
    #[inline]
    pub fn new(value: f64) -> Wide {
        Wide::normal(value, 0)
    }

    #[inline]
    fn normal(mantissa: f64, block: i64) -> Wide {
        if (LOW..HIGH).contains(&mantissa) {
            Wide { mantissa, block }
        } else if mantissa == 0.0 {
            Wide::ZERO
        } else {
            Wide::rescaled(mantissa, block)
        }
    }

    #[cold]
    fn rescaled(mut mantissa: f64, mut block: i64) -> Wide {
        assert!(
            mantissa > 0.0 && mantissa.is_finite(),
            "{mantissa} is not a finite, non-negative number"
        );
        while mantissa < LOW {
            mantissa *= UP;
            block -= 1;
        }
        while mantissa >= HIGH {
            mantissa *= DOWN;
            block += 1;
        }
        Wide { mantissa, block }
    }

    /// The number whose natural logarithm is `ln`; zero for minus infinity.
    pub fn from_ln(ln: f64) -> Wide {
        if ln == f64::NEG_INFINITY {
            return Wide::ZERO;
        }
        let step = BLOCK_BITS as f64 * LN_2;
        let block = (ln / step).round();
        Wide::normal((-block).mul_add(step, ln).exp(), block as i64)
    }

    /// Whether this is exactly zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// Whether the exponent is so far out that a few more squarings would overflow even it.
    #[inline]
    pub(crate) fn is_extreme(self) -> bool {
        self.block.unsigned_abs() > EXTREME_BLOCK && !self.is_zero()
    }

    /// The nearest `f64`, which is 0 or infinite outside its range.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self.block {
            0 => self.mantissa,
            -1 => self.mantissa * DOWN,
            -2 => self.mantissa * DOWN * DOWN,
            1 => self.mantissa * UP,
            2 => self.mantissa * UP * UP,
            ..0 => 0.0,
            _ => f64::INFINITY,
        }
    }

    /// The natural logarithm; minus infinity for zero.
    #[inline]
    pub fn ln(self) -> f64 {
        if self.block == 0 || self.is_zero() {
            self.mantissa.ln()
        } else {
            ((self.block * BLOCK_BITS) as f64).mul_add(LN_2, self.mantissa.ln())
        }
    }

    /// This number to the power `exponent`.
    pub fn powi(self, mut exponent: u64) -> Wide {
        let (mut result, mut square) = (Wide::ONE, self);
        while exponent > 0 {
            if exponent & 1 == 1 {
                result *= square;
            }
            square *= square;
            exponent >>= 1;
        }
        result
    }

    /// `self − other`, or zero if `other` is the larger. Loses digits where the two are close.
    pub fn saturating_sub(self, other: Wide) -> Wide {
        if other >= self {
            return Wide::ZERO;
        }
        match self.block - other.block {
            0 => Wide::normal(self.mantissa - other.mantissa, self.block),
            1 => Wide::normal(self.mantissa - other.mantissa * DOWN, self.block),
            _ => self,
        }
    }
}

impl Default for Wide {
    fn default() -> Wide {
        Wide::ZERO
    }
}

impl Add for Wide {
    type Output = Wide;

    #[inline]
    fn add(self, other: Wide) -> Wide {
        let (large, small) = if self.block >= other.block {
            (self, other)
        } else {
            (other, self)
        };
        match large.block - small.block {
            0 => Wide::normal(large.mantissa + small.mantissa, large.block),
            1 => Wide::normal(large.mantissa + small.mantissa * DOWN, large.block),
            _ => large,
        }
    }
}

impl Mul for Wide {
    type Output = Wide;

    #[inline]
    fn mul(self, other: Wide) -> Wide {
        Wide::normal(self.mantissa * other.mantissa, self.block + other.block)
    }
}

impl Div for Wide {
    type Output = Wide;

    /// # Panics
    /// If `other` is zero.
    #[inline]
    fn div(self, other: Wide) -> Wide {
        Wide::normal(self.mantissa / other.mantissa, self.block - other.block)
    }
}

impl AddAssign for Wide {
    #[inline]
    fn add_assign(&mut self, other: Wide) {
        *self = *self + other;
    }
}

impl MulAssign for Wide {
    #[inline]
    fn mul_assign(&mut self, other: Wide) {
        *self = *self * other;
    }
}

impl DivAssign for Wide {
    #[inline]
    fn div_assign(&mut self, other: Wide) {
        *self = *self / other;
    }
}

impl Sum for Wide {
    fn sum<I: Iterator<Item = Wide>>(terms: I) -> Wide {
        terms.fold(Wide::ZERO, Add::add)
    }
}

impl Product for Wide {
    fn product<I: Iterator<Item = Wide>>(factors: I) -> Wide {
        factors.fold(Wide::ONE, Mul::mul)
    }
}

impl Eq for Wide {}

impl Ord for Wide {
    #[inline]
    fn cmp(&self, other: &Wide) -> Ordering {
        self.block
            .cmp(&other.block)
            .then(self.mantissa.total_cmp(&other.mantissa))
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Wide) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
