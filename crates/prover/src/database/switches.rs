//! The random switches that have been used, with their outcomes, and PRISM's flags.
//!
//! A switch is made from its `values` declaration when it is first needed, since a declaration
//! such as `values(out(_), ...)` stands for infinitely many. Finding a switch by its name, or an
//! outcome by its value, is one hash lookup.

use std::ops::Range;

use prefixprob_solver::Wide;
use rustc_hash::FxHashMap;

use crate::term::Cell;

#[derive(Clone, Debug)]
pub(crate) struct Switch {
    pub name: Cell,
    /// The list that was declared, with its ranges written out. It may repeat a value.
    pub values: Cell,
    pub outcomes: Range<u32>,
    /// Whether its outcomes have been given probabilities.
    pub is_set: bool,
    /// Whether those are the default ones, for want of any others.
    pub is_default: bool,
    /// Whether `fix_sw` has made `set_sw` leave it alone.
    pub is_fixed: bool,
}

/// One `msw(Switch, Value)`.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub switch: u32,
    pub value: Cell,
    pub probability: Wide,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Switches {
    pub list: Vec<Switch>,
    pub outcomes: Vec<Outcome>,
    by_name: FxHashMap<Cell, u32>,
    by_value: FxHashMap<(u32, Cell), u32>,
    pub flags: FxHashMap<String, Cell>,
}

impl Switches {
    #[inline]
    pub fn find(&self, name: Cell) -> Option<u32> {
        self.by_name.get(&name).copied()
    }

    #[inline]
    pub fn outcome(&self, switch: u32, value: Cell) -> Option<u32> {
        self.by_value.get(&(switch, value)).copied()
    }

    /// Adds a switch whose outcomes, the `items` of the list `values`, have no probability yet.
    pub fn add(&mut self, name: Cell, values: Cell, items: &[Cell]) -> u32 {
        let switch = self.list.len() as u32;
        let first = self.outcomes.len() as u32;
        for &value in items {
            self.by_value.entry((switch, value)).or_insert_with(|| {
                let probability = Wide::ZERO;
                self.outcomes.push(Outcome {
                    switch,
                    value,
                    probability,
                });
                self.outcomes.len() as u32 - 1
            });
        }
        self.by_name.insert(name, switch);
        self.list.push(Switch {
            name,
            values,
            outcomes: first..self.outcomes.len() as u32,
            is_set: false,
            is_default: false,
            is_fixed: false,
        });
        switch
    }

    /// Gives each of the declared `items` its probability. A repeated one gets the sum.
    pub fn set(&mut self, switch: u32, items: &[Cell], probabilities: &[Wide]) {
        self.list[switch as usize].is_set = true;
        self.list[switch as usize].is_default = false;
        for outcome in self.list[switch as usize].outcomes.clone() {
            self.outcomes[outcome as usize].probability = Wide::ZERO;
        }
        for (&value, &probability) in items.iter().zip(probabilities) {
            self.outcomes[self.by_value[&(switch, value)] as usize].probability += probability;
        }
    }

    pub fn bytes(&self) -> usize {
        2 * (size_of_val(&self.list[..]) + size_of_val(&self.outcomes[..]))
    }
}
