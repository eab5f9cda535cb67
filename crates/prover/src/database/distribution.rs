//! PRISM's ways of writing a switch's values and their probabilities.

use prefixprob_solver::Wide;

use super::Database;
use crate::error::{Fallible, Fault};
use crate::term::symbols::{AT, COLON, MINUS, PLUS, SLASH};
use crate::term::{Cell, Number};

/// How far from 1 a switch's probabilities may sum.
const TOLERANCE: f64 = 1e-6;
/// A sum that is off by less than this is off by rounding alone, and dividing would not mend it.
const ROUNDING: f64 = 1e-14;
const MAX_VALUES: usize = 1 << 24;

impl Database {
    /// Whether a flag has been set to this atom.
    pub fn flag_is(&self, flag: &str, value: &str) -> bool {
        let set = self.switches.flags.get(flag);
        set.is_some_and(|&set| self.store.atom_name(set) == Some(value))
    }

    /// Whether weights are used as they are written, whatever their sum.
    pub fn has_raw_weights(&self) -> bool {
        self.flag_is("error_on_invalid_distribution", "off")
    }

    /// The items of a declared list, with `Min-Max` and `Min-Max@Step` written out.
    pub fn expand_values(&mut self, list: Cell) -> Fallible<Vec<Cell>> {
        let Some(declared) = self.store.items(list).filter(|_| list.is_ground()) else {
            let list = self.brief(list);
            return Err(Fault::new(format!(
                "a switch's values must be a list without variables, not {list}"
            )));
        };
        let mut items = Vec::with_capacity(declared.len());
        for item in declared {
            let Some((min, max, step)) = self.range(item) else {
                items.push(item);
                continue;
            };
            if max.abs_diff(min) / step as u64 >= MAX_VALUES.saturating_sub(items.len()) as u64 {
                return Err(Fault::new(format!(
                    "a switch may have at most {MAX_VALUES} values"
                )));
            }
            let integers = (min..=max).step_by(step as usize);
            items.extend(integers.map(|value| self.store.number(Number::Integer(value))));
        }
        Ok(items)
    }

    fn range(&self, item: Cell) -> Option<(i64, i64, i64)> {
        let integer = |term| self.store.as_integer(term);
        let (bounds, step) = match self.store.matching(item, AT) {
            Some([bounds, step]) => (bounds, integer(step)?),
            None => (item, 1),
        };
        let [min, max] = self.store.matching(bounds, MINUS)?.map(integer);
        Some((min?, max?, step)).filter(|&(min, max, step)| min <= max && step > 0)
    }

    /// The probabilities that `written` gives to the `count` values of the switch `name`.
    pub fn distribution(&self, name: Cell, mut written: Cell, count: usize) -> Fallible<Vec<Wide>> {
        if self.store.atom_name(written) == Some("default") {
            written = self
                .switches
                .flags
                .get("default_sw")
                .copied()
                .unwrap_or(written);
        }
        let fault =
            |problem: String| Fault::new(format!("the switch {} {problem}", self.brief(name)));
        let (weights, is_ratio) = self.weights(written, count).ok_or_else(|| {
            fault(format!("cannot have the distribution {}", self.brief(written))).with_help(
                "write numbers that are not negative as [0.2,0.8], 0.2+0.8 or 1:4, or write uniform",
            )
        })?;
        if weights.len() != count {
            let given = weights.len();
            return Err(fault(format!(
                "has {count} values, but is given {given} probabilities"
            )));
        }
        let sum: Wide = weights.iter().copied().sum();
        let error = (sum.to_f64() - 1.0).abs();
        if count == 0 || !is_ratio && (error <= ROUNDING || self.has_raw_weights()) {
            Ok(weights)
        } else if error <= TOLERANCE || is_ratio && !sum.is_zero() {
            Ok(weights.into_iter().map(|weight| weight / sum).collect())
        } else {
            let sum = format!("{:.9}", sum.to_f64());
            let sum = sum.trim_end_matches('0').trim_end_matches('.');
            Err(
                fault(format!("has probabilities that sum to {sum}, not to 1"))
                    .with_help("a ratio such as 1:1:2 is normalised"),
            )
        }
    }

    /// The weights, and whether only their ratio is meant.
    fn weights(&self, written: Cell, count: usize) -> Option<(Vec<Wide>, bool)> {
        let store = &self.store;
        let read = |terms: Vec<Cell>| {
            terms
                .into_iter()
                .map(|term| self.weight(term))
                .collect::<Option<_>>()
        };
        let chain = |operator| store.operands(written, operator).take(MAX_VALUES).collect();
        match store.functor(written)? {
            ("uniform" | "default", 0) => Some((vec![Wide::ONE; count], true)),
            ("f_geometric", 0..=2) => {
                Some((self.geometric(store.arguments(written), count)?, true))
            }
            ("+", 2) => Some((read(chain(PLUS))?, false)),
            (":", 2) => Some((read(chain(COLON))?, true)),
            _ => Some((read(store.items(written)?)?, false)),
        }
    }

    /// A number that is not negative, or a fraction of two.
    fn weight(&self, term: Cell) -> Option<Wide> {
        let number = |term| {
            let value = self.store.as_number(term)?.to_f64();
            (value >= 0.0).then(|| Wide::new(value))
        };
        match self.store.matching(term, SLASH) {
            Some([above, below]) => Some(number(above)? / number(below).filter(|n| !n.is_zero())?),
            None => number(term),
        }
    }

    /// `f_geometric(Base, Order)`: by default each value is half as likely as the one before.
    fn geometric(&self, parameters: &[Cell], count: usize) -> Option<Vec<Wide>> {
        let base = parameters
            .first()
            .map_or(Some(Wide::new(2.0)), |&base| self.weight(base))?;
        let powers = (0..count).map(|exponent| base.powi(exponent as u64));
        match parameters
            .get(1)
            .map_or(Some("desc"), |&order| self.store.atom_name(order))?
        {
            "asc" => Some(powers.collect()),
            "desc" => Some(powers.rev().collect()),
            _ => None,
        }
    }
}
