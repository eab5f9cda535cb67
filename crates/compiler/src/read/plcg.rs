//! A PLCG out of the switches `first`, `lc` and `att`. Its rules are the values of `lc`.

use prefixprob_grammar::{
    Choice, Draft, Format, Grammar, Nonterminal, Outcome, Plcg, ReadOptions, Switch, Symbol,
    Weights, Wide,
};
use prefixprob_text::{Diagnostic, Source, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{self, Declarations, Place};
use super::symbols;
use super::terms::{Item, Role, Value};

pub(super) fn read(
    declarations: &Declarations,
    source: &Source,
    options: &ReadOptions,
) -> Result<(Plcg, Vec<Diagnostic>), Diagnostic> {
    let (cfg, mut warnings) = rules(declarations, source, options)?;
    let mut plcg = Plcg::uniform(&cfg).map_err(|error| source.diagnostic(error.to_string()))?;
    let names = Names::of(plcg.cfg());
    let (mut choices, mut uncalled, mut off) = (Vec::new(), Vec::new(), None);
    for declared in declarations
        .switches
        .iter()
        .filter(|switch| switch.role != Role::Other)
    {
        let unknown = || {
            declared.place.diagnostic(format!(
                "{} names a symbol or a value that the rules do not have",
                excerpt(&declared.symbol)
            ))
        };
        let switch = names.switch(&declared.role).ok_or_else(unknown)?;
        let (mut weights, place) = declarations.weights(declared, &mut uncalled)?;
        off = off.or(settle(&mut weights, declared, &place, options.weights)?);
        for (value, weight) in declared.values.iter().zip(weights) {
            choices.push(Choice::new(
                switch,
                names.outcome(switch, value).ok_or_else(unknown)?,
                weight,
            ));
        }
    }
    plcg.set_choices(choices)
        .map_err(|error| source.diagnostic(error.to_string()))?;
    warnings.extend(uncalled.into_iter().chain(off));
    Ok((plcg, warnings))
}

fn rules(
    declarations: &Declarations,
    source: &Source,
    options: &ReadOptions,
) -> Result<(Grammar, Vec<Diagnostic>), Diagnostic> {
    let rules = declarations
        .switches
        .iter()
        .filter(|switch| matches!(switch.role, Role::Lc(..)));
    let rules = rules.flat_map(|switch| switch.values.iter().map(|value| (value, &switch.place)));
    let rules = rules.filter_map(|(value, place)| match value {
        Value::Rule(lhs, rhs) => Some((lhs.as_str(), rhs, place)),
        _ => None,
    });
    // A program that marks any word marks them all.
    let marks_words = rules
        .clone()
        .any(|(_, rhs, _)| rhs.iter().any(|item| item.is_word));
    let with_rules: FxHashSet<&str> = rules.clone().map(|(lhs, ..)| lhs).collect();
    let mut draft = Draft::new(source, Format::Plcg, options)?;
    for (lhs, rhs, place) in rules {
        let lhs = draft.nonterminal(lhs);
        let rhs = symbols(&mut draft, rhs, |name| {
            marks_words || with_rules.contains(name)
        });
        draft.add_rule(lhs, &rhs, None, place.offset_in_main());
    }
    let first_goal = declarations
        .switches
        .iter()
        .find_map(|switch| match &switch.role {
            Role::First(goal) => Some(goal.as_str()),
            _ => None,
        });
    if let Some(start) = declarations
        .start
        .as_deref()
        .into_iter()
        .chain(first_goal)
        .find(|start| with_rules.contains(start))
    {
        draft.declare_start(start)?;
    }
    draft.finish()
}

/// Holds a switch to the rule for a nonterminal's weights, and gives its warning if there is one.
fn settle(
    weights: &mut [Wide],
    switch: &declarations::Switch,
    place: &Place,
    how: Weights,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let sum: Wide = weights.iter().copied().sum();
    if how == Weights::Normalize && !sum.is_zero() {
        weights.iter_mut().for_each(|weight| *weight /= sum);
    } else if how != Weights::Raw && (sum.to_f64() - 1.0).abs() > 1e-6 {
        let message = format!(
            "the probabilities of {} sum to {:.6}, not 1",
            excerpt(&switch.symbol),
            sum.to_f64()
        );
        let help = "--weights normalize divides them by their sum, and --weights raw uses them as they are";
        let diagnostic = place.diagnostic(message).with_help(help);
        return if sum.to_f64() > 1.01 {
            Err(diagnostic)
        } else {
            Ok(Some(diagnostic))
        };
    }
    Ok(None)
}

/// From the terms of a program to the numbers of a grammar.
struct Names<'a> {
    cfg: &'a Grammar,
    rules: FxHashMap<(Nonterminal, Vec<Symbol>), usize>,
}

impl<'a> Names<'a> {
    fn of(cfg: &'a Grammar) -> Names<'a> {
        let rules = cfg
            .rules()
            .enumerate()
            .map(|(number, rule)| ((rule.lhs, rule.rhs.to_vec()), number));
        Names {
            cfg,
            rules: rules.collect(),
        }
    }

    fn symbol(&self, item: &Item) -> Option<Symbol> {
        let nonterminal = self.cfg.nonterminal(&item.name).filter(|_| !item.is_word);
        nonterminal
            .map(Symbol::from)
            .or_else(|| self.cfg.terminal(&item.name).map(Symbol::from))
    }

    fn switch(&self, role: &Role) -> Option<Switch> {
        match role {
            Role::First(goal) => Some(Switch::First(self.cfg.nonterminal(goal)?)),
            Role::Lc(goal, corner) => Some(Switch::Lc(
                self.cfg.nonterminal(goal)?,
                self.symbol(corner)?,
            )),
            Role::Att(goal) => Some(Switch::Att(self.cfg.nonterminal(goal)?)),
            Role::Other => None,
        }
    }

    fn outcome(&self, switch: Switch, value: &Value) -> Option<Outcome> {
        match (switch, value) {
            (Switch::First(_), Value::Other(word)) => self.cfg.terminal(word).map(Outcome::Word),
            // The word `[]` reads as the empty list.
            (Switch::First(_), Value::Rhs(items)) if items.is_empty() => {
                self.cfg.terminal("[]").map(Outcome::Word)
            }
            (Switch::Lc(..), Value::Rule(lhs, rhs)) => {
                let rhs = rhs
                    .iter()
                    .map(|item| self.symbol(item))
                    .collect::<Option<_>>()?;
                self.rules
                    .get(&(self.cfg.nonterminal(lhs)?, rhs))
                    .copied()
                    .map(Outcome::Rule)
            }
            (Switch::Att(_), Value::Other(name)) if name == "att" => Some(Outcome::Attach),
            (Switch::Att(_), Value::Other(name)) if name == "pro" => Some(Outcome::Project),
            _ => None,
        }
    }
}
