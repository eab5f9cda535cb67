//! The signed numbers that sweeps compute with: `f64` where its range will do, else [`Signed`].

use std::ops::{Add, Mul, Sub};

use prefixprob_solver::Wide;

pub(super) trait Number:
    Copy + PartialEq + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    const ZERO: Self;

    fn from_wide(value: Wide) -> Self;

    fn from_f64(value: f64) -> Self;

    /// This number, or zero if it is negative or not finite.
    fn positive_part(self) -> Wide;

    fn abs(self) -> Self;

    /// `self / divisor`, for a divisor above zero.
    fn over(self, divisor: Self) -> f64;

    /// Whether a product of two such numbers and a weight is sure to keep its digits.
    fn has_room(self) -> bool;

    fn dot(a: &[Self], b: &[Self]) -> Self;
}

/// The range of weights that goes with [`Number::has_room`] for `f64`.
pub(super) const TAME_WEIGHTS: std::ops::Range<f64> = 1e-40..1e40;

impl Number for f64 {
    const ZERO: f64 = 0.0;

    fn from_wide(value: Wide) -> f64 {
        value.to_f64()
    }

    fn from_f64(value: f64) -> f64 {
        value
    }

    fn positive_part(self) -> Wide {
        if self > 0.0 && self.is_finite() {
            Wide::new(self)
        } else {
            Wide::ZERO
        }
    }

    fn abs(self) -> f64 {
        f64::abs(self)
    }

    fn over(self, divisor: f64) -> f64 {
        self / divisor
    }

    fn has_room(self) -> bool {
        self == 0.0 || (1e-130..1e130).contains(&f64::abs(self))
    }

    #[inline]
    fn dot(a: &[f64], b: &[f64]) -> f64 {
        // Separate sums let the compiler use vector instructions.
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
        let mut sums = [0.0; 4];
        for (a, b) in a.iter().zip(b) {
            sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
        }
        let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
        (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
    }
}

/// A [`Wide`] with a sign. Zero is not negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Signed {
    size: Wide,
    negative: bool,
}

impl Signed {
    #[inline]
    fn new(size: Wide, negative: bool) -> Signed {
        Signed {
            size,
            negative: negative && !size.is_zero(),
        }
    }
}

impl Add for Signed {
    type Output = Signed;

    #[inline]
    fn add(self, other: Signed) -> Signed {
        if self.negative == other.negative {
            return Signed::new(self.size + other.size, self.negative);
        }
        let (large, small) = if self.size >= other.size {
            (self, other)
        } else {
            (other, self)
        };
        Signed::new(large.size.saturating_sub(small.size), large.negative)
    }
}

impl Sub for Signed {
    type Output = Signed;

    #[inline]
    fn sub(self, other: Signed) -> Signed {
        self + Signed::new(other.size, !other.negative)
    }
}

impl Mul for Signed {
    type Output = Signed;

    #[inline]
    fn mul(self, other: Signed) -> Signed {
        Signed::new(self.size * other.size, self.negative != other.negative)
    }
}

impl Number for Signed {
    const ZERO: Signed = Signed {
        size: Wide::ZERO,
        negative: false,
    };

    fn from_wide(value: Wide) -> Signed {
        Signed::new(value, false)
    }

    fn from_f64(value: f64) -> Signed {
        Signed::new(value.abs().positive_part(), value < 0.0)
    }

    fn positive_part(self) -> Wide {
        if self.negative { Wide::ZERO } else { self.size }
    }

    fn abs(self) -> Signed {
        Signed::new(self.size, false)
    }

    fn over(self, divisor: Signed) -> f64 {
        let ratio = (self.size / divisor.size).to_f64();
        if self.negative { -ratio } else { ratio }
    }

    fn has_room(self) -> bool {
        true
    }

    fn dot(a: &[Signed], b: &[Signed]) -> Signed {
        let (mut plus, mut minus) = (Wide::ZERO, Wide::ZERO);
        for (a, b) in a.iter().zip(b) {
            if a.negative == b.negative {
                plus += a.size * b.size;
            } else {
                minus += a.size * b.size;
            }
        }
        Signed::from_wide(plus) - Signed::from_wide(minus)
    }
}
