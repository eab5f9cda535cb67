//! What is known of the variables solved so far.
//!
//! Beside each value stands its shortfall, one minus the value, found without subtraction where
//! the equations allow. A critical component that stands on a value of 1 − 1e-20 moves by 1e-10,
//! so the value alone is not enough.

use crate::Wide;

/// A value, or a product of values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Amount {
    pub value: Wide,
    /// One minus the value. Where that is negative, only its sign counts.
    pub shortfall: f64,
}

impl Amount {
    pub const ZERO: Amount = Amount {
        value: Wide::ZERO,
        shortfall: 1.0,
    };
    pub const ONE: Amount = Amount {
        value: Wide::ONE,
        shortfall: 0.0,
    };

    /// A value of which nothing more is known.
    #[inline]
    pub fn plain(value: Wide) -> Amount {
        let shortfall = (1.0 - value.to_f64()).max(-1.0);
        Amount { value, shortfall }
    }

    /// A value and its shortfall, each found with a small relative error. The smaller of the two
    /// has the smaller absolute error, and corrects the other.
    pub fn with_shortfall(value: Wide, shortfall: f64) -> Amount {
        if shortfall < 0.25 {
            let value = Wide::new(1.0 - shortfall);
            Amount { value, shortfall }
        } else {
            Amount::plain(value)
        }
    }

    #[inline]
    pub fn times(self, other: Amount) -> Amount {
        let value = self.value * other.value;
        if self.shortfall < 0.0 || other.shortfall < 0.0 {
            return Amount::plain(value);
        }
        let shortfall = self.shortfall + (1.0 - self.shortfall) * other.shortfall;
        Amount { value, shortfall }
    }
}

pub(crate) struct Known {
    pub values: Vec<Wide>,
    shortfalls: Vec<f64>,
    /// Relative errors well above rounding. Empty while there are none.
    errors: Vec<f32>,
}

impl Known {
    pub fn new(count: usize) -> Known {
        Known {
            values: vec![Wide::ZERO; count],
            shortfalls: vec![1.0; count],
            errors: Vec::new(),
        }
    }

    #[inline]
    pub fn get(&self, variable: u32) -> Amount {
        Amount {
            value: self.values[variable as usize],
            shortfall: self.shortfalls[variable as usize],
        }
    }

    #[inline]
    pub fn set(&mut self, variable: u32, amount: Amount) {
        self.values[variable as usize] = amount.value;
        self.shortfalls[variable as usize] = amount.shortfall;
    }

    #[inline]
    pub fn product(&self, variables: impl Iterator<Item = u32>) -> Amount {
        variables.fold(Amount::ONE, |product, next| product.times(self.get(next)))
    }

    #[inline]
    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// The relative error of a product.
    pub fn error(&self, variables: impl Iterator<Item = u32>) -> f64 {
        let errors = variables.filter_map(|variable| self.errors.get(variable as usize));
        f64::from(errors.sum::<f32>()).min(1.0)
    }

    pub fn set_error(&mut self, variable: u32, error: f64) {
        self.errors.resize(self.values.len(), 0.0);
        self.errors[variable as usize] = error as f32;
    }
}
