//! A vector of weights, one for each origin in a block of eight.
//!
//! These are plain loops of fixed length. They are inlined into code that is compiled once for
//! each set of vector instructions, where they become one, two or four instructions. No product
//! is fused with its sum, so every set gives the same bits.

use prefixprob_solver::Wide;

use crate::number::Number;

/// The origins in a block.
pub(crate) const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes<N>(pub(crate) [N; LANES]);

impl<N: Number> Lanes<N> {
    pub(crate) const ZERO: Self = Lanes([N::ZERO; LANES]);

    /// `self += other`.
    #[inline(always)]
    pub(crate) fn add(&mut self, other: Self) {
        for lane in 0..LANES {
            self.0[lane] += other.0[lane];
        }
    }

    /// `self += factor · other`.
    #[inline(always)]
    pub(crate) fn add_scaled(&mut self, factor: N, other: Self) {
        self.add_product(Lanes([factor; LANES]), other);
    }

    /// `self += left · right`, lane by lane.
    #[inline(always)]
    pub(crate) fn add_product(&mut self, left: Self, right: Self) {
        let mut sum = *self;
        for lane in 0..LANES {
            sum.0[lane] += left.0[lane] * right.0[lane];
        }
        *self = sum;
    }

    /// These weights where `mask` is not zero, and zero elsewhere.
    #[inline(always)]
    pub(crate) fn masked(mut self, mask: Self) -> Self {
        for lane in 0..LANES {
            self.0[lane] = if mask.0[lane].is_zero() {
                N::ZERO
            } else {
                self.0[lane]
            };
        }
        self
    }

    #[inline(always)]
    pub(crate) fn is_zero(self) -> bool {
        self.0
            .iter()
            .fold(true, |all, weight| all & weight.is_zero())
    }

    #[inline(always)]
    pub(crate) fn is_safe(self) -> bool {
        self.0
            .iter()
            .fold(true, |all, weight| all & weight.is_safe())
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> N {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    pub(crate) fn to_wide(self) -> Lanes<Wide> {
        Lanes(self.0.map(N::to_wide))
    }
}
