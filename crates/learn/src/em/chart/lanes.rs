//! The two kinds of number that the tape is run in.

use prefixprob_grammar::Wide;

/// The lines of a batch. More lanes share the recogniser's work, and waste more arithmetic.
pub(in crate::em) const LANES: usize = 16;

/// A bit for each lane.
pub(super) type Mask = u16;

/// A number for each line of a batch.
pub(in crate::em) trait Lanes: Copy {
    const ZERO: Self;

    /// `value` in each lane of `mask`, and zero in the others.
    fn masked(value: Wide, mask: Mask) -> Self;

    fn plus(self, other: Self) -> Self;

    fn times(self, other: Self) -> Self;

    /// The value of `lane` as a line's probability, unless underflow may have harmed it.
    fn probability(&self, lane: usize) -> Option<Wide>;

    fn set(&mut self, lane: usize, value: Wide);

    fn sum(self) -> f64;
}

/// Plain `f64`s. Multiplications and additions are not fused, so every CPU gives the same bits.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(in crate::em) struct Narrow([f64; LANES]);

impl Lanes for Narrow {
    const ZERO: Narrow = Narrow([0.0; LANES]);

    fn masked(value: Wide, mask: Mask) -> Narrow {
        let value = value.to_f64();
        Narrow(std::array::from_fn(|lane| match mask >> lane & 1 {
            0 => 0.0,
            _ => value,
        }))
    }

    #[inline(always)]
    fn plus(mut self, other: Narrow) -> Narrow {
        for lane in 0..LANES {
            self.0[lane] += other.0[lane];
        }
        self
    }

    #[inline(always)]
    fn times(mut self, other: Narrow) -> Narrow {
        for lane in 0..LANES {
            self.0[lane] *= other.0[lane];
        }
        self
    }

    /// What underflows is below 1e-308, and enters the probability times an outside weight, which
    /// is an expected number of visits. The margin allows for 1e40 of those.
    fn probability(&self, lane: usize) -> Option<Wide> {
        let value = self.0[lane];
        (1e-250..1e10).contains(&value).then(|| Wide::new(value))
    }

    fn set(&mut self, lane: usize, value: Wide) {
        self.0[lane] = value.to_f64();
    }

    fn sum(self) -> f64 {
        self.0.iter().sum()
    }
}

/// One lane only, of unbounded range.
impl Lanes for Wide {
    const ZERO: Wide = Wide::ZERO;

    fn masked(value: Wide, mask: Mask) -> Wide {
        if mask & 1 == 0 { Wide::ZERO } else { value }
    }

    #[inline(always)]
    fn plus(self, other: Wide) -> Wide {
        self + other
    }

    #[inline(always)]
    fn times(self, other: Wide) -> Wide {
        self * other
    }

    fn probability(&self, _: usize) -> Option<Wide> {
        (!self.is_zero()).then_some(*self)
    }

    fn set(&mut self, _: usize, value: Wide) {
        *self = value;
    }

    fn sum(self) -> f64 {
        self.to_f64()
    }
}
