//! The random choices of a left-corner parser, and what each can choose.

use crate::{Grammar, Nonterminal, Symbol, Terminal, Wide};

/// One random choice of the left-corner parser, made on the way to a goal `G`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Switch {
    /// `first(G)`: the word that `G` begins with.
    First(Nonterminal),
    /// `lc(G,B)`: the rule `A -> B …` that grows a finished `B`, where `A` is `G` or a left
    /// corner of `G`.
    Lc(Nonterminal, Symbol),
    /// `att(G)`: whether a finished `G` is the goal, or only a left corner of it. It exists where
    /// `lc(G,G)` does.
    Att(Nonterminal),
}

impl Switch {
    /// The goal that it serves.
    pub fn goal(self) -> Nonterminal {
        match self {
            Switch::First(goal) | Switch::Lc(goal, _) | Switch::Att(goal) => goal,
        }
    }

    /// Its name for a message, such as `lc(S,'a')`.
    pub fn name(self, cfg: &Grammar) -> String {
        let goal = cfg.name(self.goal());
        match self {
            Switch::First(_) => format!("first({goal})"),
            Switch::Lc(_, corner) => format!("lc({goal},{})", symbol_name(cfg, corner)),
            Switch::Att(_) => format!("att({goal})"),
        }
    }

    pub(super) fn exists_where(self) -> &'static str {
        match self {
            Switch::First(_) => "first(G) exists where some word can begin G",
            Switch::Lc(..) => {
                "lc(G,B) exists where a rule of G, or of a left corner of G, begins with B"
            }
            Switch::Att(_) => "att(G) exists where G is left-recursive",
        }
    }

    pub(super) fn chooses(self) -> &'static str {
        match self {
            Switch::First(_) => "first(G) chooses a word that can begin G",
            Switch::Lc(..) => {
                "lc(G,B) chooses among the rules `A -> B …`; all rules come before the switches"
            }
            Switch::Att(_) => "att(G) chooses `attach` or `project`",
        }
    }
}

/// What a [`Switch`] can choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Outcome {
    /// Of `first(G)`: a word.
    Word(Terminal),
    /// Of `lc(G,B)`: a rule, by its number in the PLCG's CFG.
    Rule(usize),
    /// Of `att(G)`: the goal is met.
    Attach,
    /// Of `att(G)`: the finished `G` grows on.
    Project,
}

impl Outcome {
    /// Its name for a message, such as `S -> S 'a'`.
    pub fn name(self, cfg: &Grammar) -> String {
        match self {
            Outcome::Word(word) => symbol_name(cfg, word.into()),
            Outcome::Rule(number) => {
                let rule = cfg.rule(number);
                let rhs: Vec<String> = rule.rhs.iter().map(|&s| symbol_name(cfg, s)).collect();
                format!("{} -> {}", cfg.name(rule.lhs), rhs.join(" "))
            }
            Outcome::Attach => "attach".to_owned(),
            Outcome::Project => "project".to_owned(),
        }
    }
}

fn symbol_name(cfg: &Grammar, symbol: Symbol) -> String {
    match symbol {
        Symbol::Nonterminal(_) => cfg.name(symbol).to_owned(),
        Symbol::Terminal(_) => format!("'{}'", cfg.name(symbol)),
    }
}

/// The probability that a switch takes one of its outcomes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The switch.
    pub switch: Switch,
    /// One of its outcomes.
    pub outcome: Outcome,
    /// How likely that outcome is.
    pub prob: Wide,
}

impl Choice {
    /// `switch` takes `outcome` with probability `prob`.
    pub fn new(switch: Switch, outcome: Outcome, prob: Wide) -> Choice {
        Choice {
            switch,
            outcome,
            prob,
        }
    }

    /// What lists of choices are sorted by.
    pub(super) fn key(&self) -> (Switch, Outcome) {
        (self.switch, self.outcome)
    }
}

/// Sorted by goal and then as usual, with the sum for an outcome that is named twice.
pub(super) fn merged(mut choices: Vec<Choice>) -> Vec<Choice> {
    choices.sort_by_key(|choice| (choice.switch.goal(), choice.key()));
    choices.dedup_by(|repeated, kept| {
        let same = repeated.key() == kept.key();
        if same {
            kept.prob += repeated.prob;
        }
        same
    });
    choices
}

/// The part of the sorted `choices` that belongs to `switch`.
pub(super) fn of_switch(choices: &[Choice], switch: Switch) -> &[Choice] {
    let rest = &choices[choices.partition_point(|choice| choice.switch < switch)..];
    &rest[..rest.partition_point(|choice| choice.switch == switch)]
}

/// The probability that the sorted `choices` give to `outcome`: zero if they leave it out.
pub(super) fn prob_of(choices: &[Choice], switch: Switch, outcome: Outcome) -> Wide {
    choices
        .binary_search_by_key(&(switch, outcome), Choice::key)
        .map_or(Wide::ZERO, |found| choices[found].prob)
}
