//! Numbers of about 106 bits, as the unevaluated sum of two `f64`.

use std::ops::{Add, Mul, Neg};

/// `high + low`, where `high` is the nearest `f64` to the sum.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Double {
    pub high: f64,
    pub low: f64,
}

impl Double {
    /// `a + b` without rounding.
    #[inline]
    fn sum(a: f64, b: f64) -> Double {
        let high = a + b;
        let from_b = high - a;
        let low = (a - (high - from_b)) + (b - from_b);
        Double { high, low }
    }
}

impl From<f64> for Double {
    #[inline]
    fn from(high: f64) -> Double {
        Double { high, low: 0.0 }
    }
}

impl Neg for Double {
    type Output = Double;

    #[inline]
    fn neg(self) -> Double {
        Double {
            high: -self.high,
            low: -self.low,
        }
    }
}

impl Add for Double {
    type Output = Double;

    #[inline]
    fn add(self, other: Double) -> Double {
        let sum = Double::sum(self.high, other.high);
        Double::sum(sum.high, sum.low + (self.low + other.low))
    }
}

impl Mul for Double {
    type Output = Double;

    #[inline]
    fn mul(self, other: Double) -> Double {
        let high = self.high * other.high;
        let low = self.high.mul_add(other.high, -high);
        Double::sum(high, low + (self.high * other.low + self.low * other.high))
    }
}
