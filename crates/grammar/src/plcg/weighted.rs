//! A PLCG as a weighted CFG, so that whatever parses the one parses the other.
//!
//! `G/B` derives what is left of the goal `G` once its left corner `B` is finished. A rule
//! `A -> B β` of the PLCG gives
//!
//! ```text
//! G/B -> β G/A    lc(G,B), times att(G) = project if A is G
//! G/B -> β        lc(G,B) · att(G) = attach, if A is G
//! ```
//!
//! Where `B` is a word `w`, these are rules `G -> w β …` that `first(G)` weighs too, which saves
//! a nonterminal for each goal and word. Derivations correspond one to one, and make their choices
//! in the same order, so the two also agree on a prefix whose continuations count as 1.
//! Only what the start symbol reaches with positive weight is built.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::with_classes;
use super::error::Budget;
use super::switch::{of_switch, prob_of};
use super::{Choice, Outcome, Plcg, PlcgError, Switch};
use crate::{Grammar, Nonterminal, Symbol, Wide};

/// What the left-corner parser does in one rule of a [`WeightedCfg`].
///
/// That rule's right-hand side is the left corner if it is a word, then the rest of the PLCG's
/// rule, then `G/A` unless the step attaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The goal `G`.
    pub goal: Nonterminal,
    /// The rule `A -> B β` that it applies, by its number in the PLCG's CFG.
    pub rule: usize,
    /// That rule's left corner `B`. A word is drawn from `first(G)` in the same step.
    pub corner: Symbol,
    /// Whether the finished `A` meets the goal.
    pub attaches: bool,
    consults_att: bool,
}

impl Step {
    /// The one to three choices whose probabilities multiply to the rule's weight.
    pub fn choices(&self) -> impl Iterator<Item = (Switch, Outcome)> + use<> {
        let first = match self.corner {
            Symbol::Terminal(word) => Some((Switch::First(self.goal), Outcome::Word(word))),
            Symbol::Nonterminal(_) => None,
        };
        let lc = (Switch::Lc(self.goal, self.corner), Outcome::Rule(self.rule));
        let decision = match self.attaches {
            true => Outcome::Attach,
            false => Outcome::Project,
        };
        let att = (self.consults_att).then_some((Switch::Att(self.goal), decision));
        first.into_iter().chain([lc]).chain(att)
    }
}

/// The weighted CFG with a PLCG's distribution.
///
/// The PLCG's symbols keep their numbers, and the symbols `G/B` come after them.
#[derive(Clone, Debug)]
pub struct WeightedCfg {
    grammar: Grammar,
    steps: Vec<Step>,
}

impl WeightedCfg {
    /// The grammar. It may have empty rules and unit cycles.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// A grammar with the same distribution that is quicker to parse, and has no steps: the words
    /// that begin a goal in the same way are gathered under a nonterminal of their own.
    pub fn into_grammar(self) -> Grammar {
        with_classes(self.grammar)
    }

    /// What stands behind each of the grammar's rules, by number.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}

impl Plcg {
    /// The weighted CFG with the same distribution, within 4 GiB of memory.
    pub fn to_weighted(&self) -> Result<WeightedCfg, PlcgError> {
        self.to_weighted_within(Budget::DEFAULT_LIMIT)
    }

    /// The weighted CFG with the same distribution, within about `max_memory` bytes.
    pub fn to_weighted_within(&self, max_memory: u64) -> Result<WeightedCfg, PlcgError> {
        let mut budget = Budget::new(max_memory);
        let mut builder = Builder {
            cfg: &self.cfg,
            built: WeightedCfg {
                grammar: self.cfg.without_rules(),
                steps: Vec::new(),
            },
            goals: vec![self.cfg.start()],
            known_goals: FxHashSet::from_iter([self.cfg.start()]),
            corners: Vec::new(),
            known_corners: FxHashMap::default(),
            rhs: Vec::new(),
        };
        while let Some(goal) = builder.goals.pop() {
            let choices = self.choices(goal);
            budget.spend(choices.len())?;
            builder.add_goal(goal, &choices);
        }
        Ok(builder.built)
    }
}

struct Builder<'a> {
    cfg: &'a Grammar,
    built: WeightedCfg,
    /// Goals whose rules are still to be added.
    goals: Vec<Nonterminal>,
    known_goals: FxHashSet<Nonterminal>,
    /// For the goal at hand, each `B` and `G/B` whose rules are still to be added.
    corners: Vec<(Nonterminal, Nonterminal)>,
    known_corners: FxHashMap<Nonterminal, Nonterminal>,
    rhs: Vec<Symbol>,
}

impl Builder<'_> {
    fn add_goal(&mut self, goal: Nonterminal, choices: &[Choice]) {
        self.known_corners = FxHashMap::default();
        for first in of_switch(choices, Switch::First(goal)) {
            if let Outcome::Word(word) = first.outcome {
                self.grow(goal, word.into(), goal, first.prob, choices);
            }
        }
        while let Some((corner, lhs)) = self.corners.pop() {
            self.grow(goal, corner.into(), lhs, Wide::ONE, choices);
        }
    }

    /// Gives `lhs` a rule for each way to grow a finished `corner`.
    fn grow(
        &mut self,
        goal: Nonterminal,
        corner: Symbol,
        lhs: Nonterminal,
        factor: Wide,
        choices: &[Choice],
    ) {
        let att = of_switch(choices, Switch::Att(goal));
        for lc in of_switch(choices, Switch::Lc(goal, corner)) {
            let Outcome::Rule(rule) = lc.outcome else {
                continue;
            };
            let finishes_goal = self.cfg.rule(rule).lhs == goal;
            let step = |attaches| Step {
                goal,
                rule,
                corner,
                attaches,
                consults_att: finishes_goal && !att.is_empty(),
            };
            let weight = factor * lc.prob;
            if step(true).consults_att {
                let decide = |outcome| weight * prob_of(att, Switch::Att(goal), outcome);
                self.add_rule(lhs, step(true), decide(Outcome::Attach));
                self.add_rule(lhs, step(false), decide(Outcome::Project));
            } else {
                self.add_rule(lhs, step(finishes_goal), weight);
            }
        }
    }

    fn add_rule(&mut self, lhs: Nonterminal, step: Step, weight: Wide) {
        if weight.is_zero() {
            return;
        }
        let rule = self.cfg.rule(step.rule);
        let finished = usize::from(matches!(step.corner, Symbol::Nonterminal(_)));
        self.rhs.clear();
        self.rhs.extend_from_slice(&rule.rhs[finished..]);
        for &symbol in &self.rhs {
            if let Symbol::Nonterminal(goal) = symbol
                && self.known_goals.insert(goal)
            {
                self.goals.push(goal);
            }
        }
        if !step.attaches {
            let rest = self.rest_of(step.goal, rule.lhs);
            self.rhs.push(rest.into());
        }
        self.built.grammar.add_rule(lhs, &self.rhs, weight);
        self.built.steps.push(step);
    }

    /// The symbol `goal/corner`.
    fn rest_of(&mut self, goal: Nonterminal, corner: Nonterminal) -> Nonterminal {
        *self.known_corners.entry(corner).or_insert_with(|| {
            let name = format!("{}/{}", self.cfg.name(goal), self.cfg.name(corner));
            let rest = self.built.grammar.add_fresh_nonterminal(&name);
            self.corners.push((corner, rest));
            rest
        })
    }
}
