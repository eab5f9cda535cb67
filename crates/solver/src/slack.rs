//! The few subtractions that cannot be avoided: how far given weights are from summing to 1.
//!
//! They are made on the input, with extra precision, and never on computed values. A difference
//! that is no larger than the rounding of the input counts as none.

use crate::Wide;
use crate::double::Double;

/// Two computed numbers whose relative difference is below this are taken to be equal.
pub(crate) const ROUNDING: f64 = 1e-14;
/// Below this, a slack has lost enough digits that it pays to read the weights as decimals.
pub(crate) const SMALL_SLACK: f64 = 1e-4;
const DECIMAL_PLACES: u32 = 36;

/// `plus − minus`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Signed {
    pub plus: Wide,
    pub minus: Wide,
}

impl Signed {
    /// `plus − minus`, or zero if they differ only by rounding.
    pub fn difference(plus: Wide, minus: Wide) -> Signed {
        let net = Signed {
            plus: plus.saturating_sub(minus),
            minus: minus.saturating_sub(plus),
        };
        if net.plus + net.minus <= minus * Wide::new(ROUNDING) {
            Signed::default()
        } else {
            net
        }
    }

    pub fn is_negative(self) -> bool {
        self.minus > self.plus
    }
}

impl From<Wide> for Signed {
    fn from(plus: Wide) -> Signed {
        let minus = Wide::ZERO;
        Signed { plus, minus }
    }
}

/// One minus a sum of weights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slack {
    pub amount: Signed,
    /// Whether its relative error is small, however small it is.
    pub exact: bool,
}

impl Slack {
    pub fn of(weights: impl Iterator<Item = Wide> + Clone) -> Slack {
        let (mut rest, mut count) = (Double::from(1.0), 0.0f64);
        for weight in weights.clone() {
            rest = rest + Double::from(-weight.to_f64());
            count += 1.0;
        }
        if !rest.high.is_finite() {
            let amount = Signed::difference(Wide::ONE, weights.sum());
            let exact = false;
            return Slack { amount, exact };
        }
        let exact = if rest.high.abs() <= (4.0 + count.sqrt()) * f64::EPSILON {
            Some(0.0)
        } else if rest.high.abs() < SMALL_SLACK {
            decimal_slack(weights)
        } else {
            None
        };
        let rest = exact.unwrap_or(rest.high);
        Slack {
            amount: Signed {
                plus: Wide::new(rest.max(0.0)),
                minus: Wide::new((-rest).max(0.0)),
            },
            exact: exact.is_some(),
        }
    }
}

/// The slack of weights that were all written with at most 15 digits, as they were written:
/// 1 − 0.999999999999 is 1e-12, where `f64` makes it 0.99998e-12.
fn decimal_slack(weights: impl Iterator<Item = Wide>) -> Option<f64> {
    let one = 10i128.pow(DECIMAL_PLACES);
    let mut rest = one;
    for weight in weights.map(Wide::to_f64) {
        if weight < 1e-8 {
            // Its rounding is far below any slack that is not itself taken for rounding.
            rest -= (weight * one as f64) as i128;
            continue;
        }
        // At most 22 places, so that the power of ten and the test below are exact.
        let places = (14.0 - weight.log10().floor()).min(22.0) as u32;
        let scale = 10i128.pow(places) as f64;
        let digits = (weight * scale).round();
        if digits / scale != weight {
            return None;
        }
        rest -= digits as i128 * 10i128.pow(DECIMAL_PLACES - places);
    }
    Some(rest as f64 / one as f64)
}
