//! The tables of a PLCG's program: the switches `first`, `lc` and `att`, and the rules by their left
//! corners.
//!
//! The switches take space in goals times rules. The masses come from the switches, not from the
//! weighted CFG that the chart parses, so that each engine checks the other.

use std::collections::BTreeSet;

use prefixprob_grammar::{Choice, Grammar, Nonterminal, Outcome, Plcg, Switch, Symbol, Wide};
use prefixprob_solver::{System, Variable};
use rustc_hash::FxHashMap;

use super::switches::Switches;
use super::text::{Atoms, Facts};
use super::{Parts, first, is_one};
use crate::{Error, Options};

const SUMMARY: &str = "\
% A probabilistic left-corner grammar and its parser, written by `gramtool compile`.
%
%   prefix(Words)     a sentence begins with Words
%   sentence(Words)   Words are a sentence
%   next(Words, W)    a sentence begins with Words and then W
%
% For a goal G, first(G) draws its first word, lc(G, B) the rule that grows a finished B, and
% att(G) whether a finished G attaches as the goal or projects further.
% The tables at the end hold for these rules and weights: after a change, compile it again.
";
const TABLED: &str = "prefix/1, sentence/1, next/2, derives/3, grows/4, rises/5, completes/4,\n    \
                      symbols/3, wants/3, aims/3, holds/4, opens/3, finishes/2, all_end/1";
/// About how many bytes of memory a byte of switches takes, here and in the prover.
const MEMORY_PER_BYTE: usize = 10;

pub(super) fn parts(plcg: &Plcg, options: &Options) -> Result<Parts, Error> {
    let cfg = plcg.cfg();
    let atoms = Atoms::marking(cfg, |_| true);
    let mut goals = Facts::new("goal", &["G"], "G can be a goal, and has a first word.");
    let mut recursive = Facts::new(
        "left_recursive",
        &["G"],
        "the goal G is a left corner of itself.",
    );
    let (mut switches, mut masses, mut rules) = (
        Switches::default(),
        MassEquations::default(),
        BTreeSet::new(),
    );
    for goal in plcg.goals() {
        let choices = plcg.choices(goal);
        for outcomes in choices.chunk_by(|a, b| a.switch == b.switch) {
            match outcomes[0].switch {
                Switch::First(_) => goals.add(format_args!("{}", atoms.nonterminal(goal))),
                Switch::Att(_) => recursive.add(format_args!("{}", atoms.nonterminal(goal))),
                Switch::Lc(..) => rules.extend(outcomes.iter().filter_map(rule_of)),
            }
            let values = outcomes
                .iter()
                .map(|choice| (outcome_term(choice.outcome, cfg, &atoms), choice.prob));
            switches.add(&switch_term(outcomes[0].switch, &atoms), values);
        }
        if switches.len() > options.max_memory / MEMORY_PER_BYTE {
            return Err(Error::MemoryLimit {
                limit: options.max_memory,
            });
        }
        masses.add_goal(goal, &choices, cfg);
    }
    let rules = rules
        .iter()
        .map(|&number| (cfg.rule(number).lhs, cfg.rule(number).rhs));
    let mut corners = Facts::new("corner", &["B", "Xs", "A"], "there is a rule A -> B Xs.");
    for (lhs, rhs) in rules.clone() {
        corners.add(format_args!(
            "{}, {}, {}",
            atoms.symbol(rhs[0]),
            atoms.list(&rhs[1..]),
            atoms.nonterminal(lhs)
        ));
    }
    let first_sets = first::tables(cfg, rules, |_| false, &atoms);
    Ok(Parts {
        summary: SUMMARY,
        start: atoms.nonterminal(cfg.start()).to_owned(),
        switches,
        masses: if options.assume_consistent {
            None
        } else {
            masses.solve(cfg, &atoms, options)?
        },
        mass_arguments: &[&["G"], &["G", "B"]],
        tabled: TABLED,
        parser: include_str!("../parsers/plcg.psm"),
        tables: [goals, recursive, corners]
            .into_iter()
            .chain(first_sets)
            .collect(),
    })
}

fn rule_of(choice: &Choice) -> Option<usize> {
    match choice.outcome {
        Outcome::Rule(number) => Some(number),
        _ => None,
    }
}

fn switch_term(switch: Switch, atoms: &Atoms) -> String {
    let goal = atoms.nonterminal(switch.goal());
    match switch {
        Switch::First(_) => format!("first({goal})"),
        Switch::Lc(_, corner) => format!("lc({goal}, {})", atoms.symbol(corner)),
        Switch::Att(_) => format!("att({goal})"),
    }
}

fn outcome_term(outcome: Outcome, cfg: &Grammar, atoms: &Atoms) -> String {
    match outcome {
        Outcome::Word(word) => atoms.word(word).to_owned(),
        Outcome::Rule(number) => atoms.rule(cfg.rule(number).lhs, cfg.rule(number).rhs),
        Outcome::Attach => "att".to_owned(),
        Outcome::Project => "pro".to_owned(),
    }
}

/// A goal, and the finished corner from which it is still to be reached, if there is one.
type Task = (Nonterminal, Option<Symbol>);

/// For each task, the total weight of the ways to finish it.
#[derive(Default)]
struct MassEquations {
    system: System,
    tasks: Vec<Task>,
    variables: FxHashMap<Task, Variable>,
}

impl MassEquations {
    fn variable(&mut self, goal: Nonterminal, corner: Option<Symbol>) -> Variable {
        *self.variables.entry((goal, corner)).or_insert_with(|| {
            self.tasks.push((goal, corner));
            self.system.variable()
        })
    }

    fn add_goal(&mut self, goal: Nonterminal, choices: &[Choice], cfg: &Grammar) {
        let whole = self.variable(goal, None);
        let att = |outcome| {
            choices
                .iter()
                .find(|choice| choice.outcome == outcome)
                .map(|choice| choice.prob)
        };
        let (attach, project) = (
            att(Outcome::Attach).unwrap_or(Wide::ONE),
            att(Outcome::Project),
        );
        for choice in choices {
            if let Outcome::Word(word) = choice.outcome {
                let rest = self.variable(goal, Some(word.into()));
                self.system.add_term(whole, choice.prob, &[rest]);
            }
            let Some(rule) = rule_of(choice).map(|number| cfg.rule(number)) else {
                continue;
            };
            let task = self.variable(goal, Some(rule.rhs[0]));
            let mut factors = Vec::new();
            for &symbol in &rule.rhs[1..] {
                if let Symbol::Nonterminal(inner) = symbol {
                    factors.push(self.variable(inner, None));
                }
            }
            if rule.lhs == goal {
                self.system.add_term(task, choice.prob * attach, &factors);
            }
            if let Some(project) = if rule.lhs == goal {
                project
            } else {
                Some(Wide::ONE)
            } {
                factors.push(self.variable(goal, Some(rule.lhs.into())));
                self.system.add_term(task, choice.prob * project, &factors);
            }
        }
    }

    /// A switch for each mass, or none if all are 1.
    fn solve(
        self,
        cfg: &Grammar,
        atoms: &Atoms,
        options: &Options,
    ) -> Result<Option<Switches>, Error> {
        let limits = prefixprob_solver::Options::default().max_memory(options.max_memory as u64);
        let solution = self.system.solve_with(&limits).map_err(|cause| {
            let goal = cause
                .variables()
                .first()
                .map_or(cfg.start(), |variable| self.tasks[variable.index()].0);
            Error::GoalMass {
                goal: cfg.name(goal).to_owned(),
                cause,
            }
        })?;
        if solution.values().iter().all(|&mass| is_one(mass)) {
            return Ok(None);
        }
        let mut switches = Switches::default();
        for (&(goal, corner), &mass) in self.tasks.iter().zip(solution.values()) {
            let name = match corner {
                Some(corner) => format!(
                    "mass({}, {})",
                    atoms.nonterminal(goal),
                    atoms.symbol(corner)
                ),
                None => format!("mass({})", atoms.nonterminal(goal)),
            };
            switches.add(&name, [("finite".to_owned(), mass)]);
        }
        Ok(Some(switches))
    }
}
