//! `values/2` and `set_sw/2` for any weights: those that do not sum to 1, and those that no float
//! can hold.

use prefixprob_grammar::Wide;

use super::is_one;
use super::text::push_list_clause;

/// Has weights used as they are written, and lets a goal come to more than 1.
pub(super) const RAW_WEIGHTS: &str = ":- set_prism_flag(error_on_invalid_distribution, off).\n";

#[derive(Default)]
pub(super) struct Switches {
    text: String,
    /// The facts of `scaled/3`.
    scaled: String,
    /// Whether some switch's numbers are not a distribution.
    is_improper: bool,
}

impl Switches {
    pub fn add(&mut self, name: &str, outcomes: impl IntoIterator<Item = (String, Wide)>) {
        let (mut values, mut numbers, mut sum) = (Vec::new(), Vec::new(), Wide::ZERO);
        for (value, weight) in outcomes {
            let (mantissa, exponent) = split(weight);
            if exponent != 0 {
                self.scaled += &format!("scaled({name}, {value}, {exponent}).\n");
            }
            values.push(value);
            numbers.push(float(mantissa));
            sum += Wide::new(mantissa);
        }
        self.is_improper |= !is_one(sum);
        push_list_clause(&mut self.text, &format!("values({name}, "), &values);
        push_list_clause(&mut self.text, &format!(":- set_sw({name}, "), &numbers);
    }

    pub fn len(&self) -> usize {
        self.text.len() + self.scaled.len()
    }

    pub fn is_scaled(&self) -> bool {
        !self.scaled.is_empty()
    }

    /// The directive that has the weights used as they are written, if it is needed.
    pub fn flag(&self) -> &'static str {
        match self.is_improper || self.is_scaled() {
            true => RAW_WEIGHTS,
            false => "",
        }
    }

    pub fn finish(self) -> String {
        self.text + &self.scaled
    }
}

/// Two to the power `exponent`, exactly.
pub(crate) fn two_to(exponent: i64) -> Wide {
    Wide::new(if exponent < 0 { 0.5 } else { 2.0 }).powi(exponent.unsigned_abs())
}

/// A float and a power of two whose product is `weight`. The power is 0 wherever that will do.
fn split(weight: Wide) -> (f64, i64) {
    if weight.is_zero() || (1e-300..1e300).contains(&weight.to_f64()) {
        return (weight.to_f64(), 0);
    }
    let exponent = (weight.ln() / std::f64::consts::LN_2).ceil() as i64;
    ((weight / two_to(exponent)).to_f64(), exponent)
}

/// The shortest text that reads back the same. Prolog needs a point before an exponent.
fn float(value: f64) -> String {
    let text = format!("{value:?}");
    if text.contains('.') {
        text
    } else {
        text.replace('e', ".0e")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_have_a_point() {
        assert_eq!(
            [1.0, 0.25, 1e-7, 2.5e30].map(float),
            ["1.0", "0.25", "1.0e-7", "2.5e30"]
        );
    }

    #[test]
    fn a_tiny_weight_splits_exactly() {
        let weight = Wide::new(3e-250) * Wide::new(7e-250);
        let (mantissa, exponent) = split(weight);
        assert!((0.25..=2.0).contains(&mantissa));
        assert_eq!(Wide::new(mantissa) * two_to(exponent), weight);
    }
}
