//! How often the switches of a PLCG took each outcome.

use prefixprob_grammar::{Choice, Outcome, Switch, Wide};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Tally(FxHashMap<(Switch, Outcome), f64>);

impl Tally {
    pub(crate) fn add(&mut self, switch: Switch, outcome: Outcome, count: f64) {
        *self.0.entry((switch, outcome)).or_default() += count;
    }

    pub(crate) fn of(&self, choice: &Choice) -> Wide {
        let count = self.0.get(&(choice.switch, choice.outcome));
        count.map_or(Wide::ZERO, |&count| Wide::new(count))
    }
}
