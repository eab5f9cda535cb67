//! A plan grammar learned from labelled cases.
//!
//! The grammar is right-linear and has no empty rules. For a plan `P` it has the nonterminals
//!
//! ```text
//! P           at the start of a case
//! P_after_a   after the action a, for each action that the plan's cases hold
//! P_any       what the two above back off to: any action at all, also an unknown one
//! ```
//!
//! so its size is the number of distinct bigrams, plus plans times actions.

mod bigram;

use std::collections::BTreeMap;

use prefixprob_grammar::{Format, Grammar, Nonterminal, Terminal, Wide};
use prefixprob_learn::rename_labels;
use rustc_hash::FxHashMap;

use crate::UNKNOWN_ACTION;
pub use bigram::Smoothing;
use bigram::{Counts, HeldOut, Mark};

#[derive(Default)]
struct Plan {
    cases: Vec<Box<[u32]>>,
    counts: Counts,
}

/// Collects labelled cases, and makes a grammar of them.
///
/// ```
/// use prefixprob_grammar::Format;
/// use prefixprob_plan::Inducer;
///
/// let mut inducer = Inducer::default();
/// inducer.add("make tea", &["boil", "steep"]);
/// inducer.add("coffee", &["grind", "boil"]);
/// let grammar = inducer.grammar(inducer.smoothing(), Format::Nltk);
/// assert!(grammar.nonterminal("make_tea").is_some());
/// ```
#[derive(Default)]
pub struct Inducer {
    actions: Vec<String>,
    numbers: FxHashMap<String, u32>,
    plans: BTreeMap<String, Plan>,
}

impl Inducer {
    /// Adds a case. One without actions is left out, and gives `false`.
    pub fn add(&mut self, label: &str, actions: &[impl AsRef<str>]) -> bool {
        if actions.is_empty() {
            return false;
        }
        let case: Box<[u32]> = actions
            .iter()
            .map(|action| self.number(action.as_ref()))
            .collect();
        let plan = self.plans.entry(label.to_owned()).or_default();
        plan.counts.add(&case);
        plan.cases.push(case);
        true
    }

    fn number(&mut self, action: &str) -> u32 {
        self.numbers.get(action).copied().unwrap_or_else(|| {
            let number = self.actions.len() as u32;
            self.actions.push(action.to_owned());
            self.numbers.insert(action.to_owned(), number);
            number
        })
    }

    /// How many cases have been added.
    pub fn cases(&self) -> usize {
        self.plans.values().map(|plan| plan.cases.len()).sum()
    }

    /// About how many rules the grammar will have.
    pub fn size(&self) -> usize {
        let bigrams =
            |plan: &Plan| -> usize { plan.counts.after.values().map(|next| next.each.len()).sum() };
        (self.plans.values())
            .map(|plan| 2 * (bigrams(plan) + self.outcomes()))
            .sum()
    }

    /// The actions, the one for unknown actions, and the end.
    fn outcomes(&self) -> usize {
        self.actions.len() + usize::from(!self.numbers.contains_key(UNKNOWN_ACTION)) + 1
    }

    /// The smoothing under which the cases are likeliest, each being left out in turn.
    pub fn smoothing(&self) -> Smoothing {
        let mut held_out = HeldOut::default();
        for plan in self.plans.values() {
            plan.cases
                .iter()
                .for_each(|case| held_out.add(&plan.counts, case));
        }
        held_out.best_smoothing(self.outcomes())
    }

    /// The grammar, with a plan for each label, under a name that `format` can hold.
    pub fn grammar(&self, smoothing: Smoothing, format: Format) -> Grammar {
        let labels: Vec<&str> = self.plans.keys().map(String::as_str).collect();
        let names = rename_labels(&labels, &self.actions, format);
        let mut start = "Plan".to_owned();
        while names.contains(&start) || self.numbers.contains_key(&start) {
            start.push('_');
        }
        let mut grammar = Grammar::new(&start);
        for action in self
            .actions
            .iter()
            .map(String::as_str)
            .chain([UNKNOWN_ACTION])
        {
            grammar.add_terminal(action);
        }
        let tops: Vec<Nonterminal> = names
            .iter()
            .map(|name| grammar.add_nonterminal(name))
            .collect();
        let cases = self.cases() as f64;
        for (plan, &top) in self.plans.values().zip(&tops) {
            let share = Wide::new(plan.cases.len() as f64 / cases);
            grammar.add_rule(grammar.start(), &[top.into()], share);
        }
        for (plan, top) in self.plans.values().zip(tops) {
            States::new(&mut grammar, top, &plan.counts, smoothing).add_rules(&mut grammar);
        }
        grammar
    }
}

/// The nonterminals of one plan. Each derives at least one action.
struct States<'a> {
    counts: &'a Counts,
    smoothing: Smoothing,
    outcomes: usize,
    after: BTreeMap<Mark, Nonterminal>,
    any: Nonterminal,
}

impl<'a> States<'a> {
    fn new(
        grammar: &mut Grammar,
        top: Nonterminal,
        counts: &'a Counts,
        smoothing: Smoothing,
    ) -> Self {
        let plan = grammar.name(top).to_owned();
        let mut after = BTreeMap::from([(None, top)]);
        for &action in counts.after.keys().flatten() {
            let name = grammar.name(Terminal::from_index(action as usize));
            let name = name.replace(|c: char| !c.is_alphanumeric(), "_");
            let state = grammar.add_fresh_nonterminal(&format!("{plan}_after_{name}"));
            after.insert(Some(action), state);
        }
        States {
            counts,
            smoothing,
            outcomes: grammar.terminals().len() + 1,
            after,
            any: grammar.add_fresh_nonterminal(&format!("{plan}_any")),
        }
    }

    fn anywhere(&self, next: Mark) -> f64 {
        let tally = &self.counts.anywhere;
        (self.smoothing).anywhere(tally.of(next), tally.total, self.outcomes)
    }

    fn add_rules(&self, grammar: &mut Grammar) {
        let goes_on = 1.0 - self.anywhere(None);
        for (before, tally) in &self.counts.after {
            let backoff = self.smoothing.bigram * goes_on;
            let total = (tally.total - tally.of(None)) as f64 + backoff;
            for (&next, &count) in &tally.each {
                if let Some(action) = next {
                    self.add_action(grammar, self.after[before], action, count as f64 / total);
                }
            }
            grammar.add_rule(
                self.after[before],
                &[self.any.into()],
                Wide::new(backoff / total),
            );
        }
        for action in 0..grammar.terminals().len() as u32 {
            self.add_action(
                grammar,
                self.any,
                action,
                self.anywhere(Some(action)) / goes_on,
            );
        }
    }

    /// `state -> action next | action`, by the chance that a case ends after the action.
    fn add_action(&self, grammar: &mut Grammar, state: Nonterminal, action: u32, weight: f64) {
        let ends = match self.counts.after.get(&Some(action)) {
            Some(tally) => self
                .smoothing
                .after(tally.of(None), tally.total, self.anywhere(None)),
            None => self.anywhere(None),
        };
        let next = *self.after.get(&Some(action)).unwrap_or(&self.any);
        let action = Terminal::from_index(action as usize).into();
        grammar.add_rule(
            state,
            &[action, next.into()],
            Wide::new(weight * (1.0 - ends)),
        );
        grammar.add_rule(state, &[action], Wide::new(weight * ends));
    }
}
