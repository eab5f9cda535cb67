//! Probabilistic left-corner grammars: a CFG without empty rules, and the probabilities of the
//! choices that a left-corner parser makes.
//!
//! Only the switches that were given are stored; the others are uniform. Which switches exist
//! follows from the rules alone, and is worked out one goal at a time, at a cost near-linear in
//! the rules of that goal's left corners.

mod blocks;
mod classes;
mod error;
mod from_pcfg;
mod read;
mod switch;
#[cfg(test)]
mod tests;
mod weighted;
mod write;

use rustc_hash::FxHashSet;

pub use error::PlcgError;
pub(crate) use read::is_plcg;
pub use switch::{Choice, Outcome, Switch};
pub use weighted::{Step, WeightedCfg};

use crate::{Grammar, Nonterminal, Symbol, Wide};
use switch::{merged, of_switch, prob_of};

/// A probabilistic left-corner grammar.
///
/// To derive a goal `G`, it draws a word from `first(G)`. With a finished `B` in hand it draws a
/// rule `A -> B …` from `lc(G,B)`, derives the rest of that rule as goals, and has a finished `A`.
/// If `A` is `G`, then `att(G)` decides whether to stop.
///
/// ```
/// use prefixprob_grammar::{Grammar, Plcg, Wide};
///
/// let mut cfg = Grammar::new("s");
/// let (s, a) = (cfg.start(), cfg.add_terminal("a"));
/// cfg.add_rule(s, &[s.into(), s.into()], Wide::ONE);
/// cfg.add_rule(s, &[a.into()], Wide::ONE);
/// let plcg = Plcg::uniform(&cfg)?;
/// let mut switches: Vec<_> = plcg.choices(s).iter().map(|c| c.switch.name(&cfg)).collect();
/// switches.dedup();
/// assert_eq!(switches, ["first(s)", "lc(s,s)", "lc(s,'a')", "att(s)"]);
/// # Ok::<(), prefixprob_grammar::PlcgError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plcg {
    cfg: Grammar,
    rules_of: Vec<Vec<usize>>,
    /// Per goal and sorted. An outcome that a given switch leaves out has probability zero.
    given: Vec<Vec<Choice>>,
}

impl Plcg {
    /// The PLCG over the rules of `grammar` whose switches are all uniform.
    ///
    /// Weights are ignored. Symbols keep their numbers, and so do rules unless one is repeated.
    pub fn uniform(grammar: &Grammar) -> Result<Plcg, PlcgError> {
        let mut cfg = grammar.without_rules();
        let mut rules_of = vec![Vec::new(); cfg.nonterminals().len()];
        let mut seen = FxHashSet::default();
        for rule in grammar.rules() {
            if rule.rhs.is_empty() {
                let nonterminal = grammar.name(rule.lhs).to_owned();
                return Err(PlcgError::EmptyRule { nonterminal });
            }
            if seen.insert((rule.lhs, rule.rhs)) {
                rules_of[rule.lhs.index()].push(cfg.add_rule(rule.lhs, rule.rhs, Wide::ONE));
            }
        }
        let given = vec![Vec::new(); rules_of.len()];
        Ok(Plcg {
            cfg,
            rules_of,
            given,
        })
    }

    /// Its symbols and rules. No rule is empty or repeated, and each weighs 1.
    pub fn cfg(&self) -> &Grammar {
        &self.cfg
    }

    /// Makes `start` the start symbol.
    pub fn set_start(&mut self, start: Nonterminal) {
        self.cfg.set_start(start);
    }

    /// The nonterminals that a derivation can have as a goal: the start symbol, then those that
    /// stand after the first place of a rule within its reach.
    pub fn goals(&self) -> Vec<Nonterminal> {
        let start = self.cfg.start();
        let (mut goals, mut is_goal) = (vec![start], FxHashSet::from_iter([start]));
        let (mut pending, mut reached) = (vec![start], is_goal.clone());
        while let Some(lhs) = pending.pop() {
            for &rule in &self.rules_of[lhs.index()] {
                for (place, &symbol) in self.cfg.rule(rule).rhs.iter().enumerate() {
                    let Symbol::Nonterminal(symbol) = symbol else {
                        continue;
                    };
                    if place > 0 && is_goal.insert(symbol) {
                        goals.push(symbol);
                    }
                    if reached.insert(symbol) {
                        pending.push(symbol);
                    }
                }
            }
        }
        goals
    }

    /// Every outcome of every switch of `goal`, those of probability zero too, sorted by switch
    /// and then by outcome.
    pub fn choices(&self, goal: Nonterminal) -> Vec<Choice> {
        let mut choices = self.possible_choices(goal);
        for outcomes in choices.chunk_by_mut(|a, b| a.switch == b.switch) {
            let given = of_switch(&self.given[goal.index()], outcomes[0].switch);
            let uniform = Wide::new(1.0 / outcomes.len() as f64);
            for choice in outcomes {
                choice.prob = match given {
                    [] => uniform,
                    _ => prob_of(given, choice.switch, choice.outcome),
                };
            }
        }
        choices
    }

    /// Sets the switches that `choices` name, whose other outcomes get probability zero. An
    /// outcome that is named twice gets the sum. After an error nothing has changed.
    pub fn set_choices(&mut self, choices: Vec<Choice>) -> Result<(), PlcgError> {
        let choices = merged(choices);
        let by_goal = || choices.chunk_by(|a, b| a.switch.goal() == b.switch.goal());
        for new in by_goal() {
            let possible = self.possible_choices(new[0].switch.goal());
            new.iter()
                .try_for_each(|choice| self.check(choice, &possible))?;
        }
        for new in by_goal() {
            let given = &mut self.given[new[0].switch.goal().index()];
            given.retain(|old| of_switch(new, old.switch).is_empty());
            given.extend_from_slice(new);
            given.sort_by_key(Choice::key);
        }
        Ok(())
    }

    fn check(&self, choice: &Choice, possible: &[Choice]) -> Result<(), PlcgError> {
        let found = possible.binary_search_by_key(&choice.key(), Choice::key);
        if found.is_ok() {
            return Ok(());
        }
        let switch = choice.switch.name(&self.cfg);
        if of_switch(possible, choice.switch).is_empty() {
            return Err(PlcgError::NoSuchSwitch { switch });
        }
        let outcome = choice.outcome.name(&self.cfg);
        Err(PlcgError::NoSuchOutcome { switch, outcome })
    }

    /// `goal`, then the other nonterminals that can begin it.
    fn left_corners(&self, goal: Nonterminal) -> Vec<Nonterminal> {
        let (mut corners, mut seen) = (vec![goal], FxHashSet::from_iter([goal]));
        let mut next = 0;
        while let Some(&lhs) = corners.get(next) {
            next += 1;
            for &rule in &self.rules_of[lhs.index()] {
                if let Symbol::Nonterminal(corner) = self.cfg.rule(rule).rhs[0]
                    && seen.insert(corner)
                {
                    corners.push(corner);
                }
            }
        }
        corners
    }

    /// The choices of `goal`, sorted, each with probability zero.
    fn possible_choices(&self, goal: Nonterminal) -> Vec<Choice> {
        let mut rules: Vec<(Symbol, usize)> = (self.left_corners(goal).iter())
            .flat_map(|lhs| &self.rules_of[lhs.index()])
            .map(|&rule| (self.cfg.rule(rule).rhs[0], rule))
            .collect();
        rules.sort_unstable();
        let mut choices = Vec::with_capacity(2 * rules.len());
        let mut add = |switch, outcome| choices.push(Choice::new(switch, outcome, Wide::ZERO));
        for same_corner in rules.chunk_by(|a, b| a.0 == b.0) {
            if let Symbol::Terminal(word) = same_corner[0].0 {
                add(Switch::First(goal), Outcome::Word(word));
            }
        }
        for &(corner, rule) in &rules {
            add(Switch::Lc(goal, corner), Outcome::Rule(rule));
        }
        if rules.iter().any(|&(corner, _)| corner == goal.into()) {
            add(Switch::Att(goal), Outcome::Attach);
            add(Switch::Att(goal), Outcome::Project);
        }
        choices
    }
}
