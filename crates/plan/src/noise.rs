//! Mistakes in a log, as a transform of the grammar.
//!
//! With noise `E`, each action is seen as it is with probability `1 − E`. With `E/3` each it is
//! missed, replaced by a random action, or preceded by one, after which the same four cases apply.
//!
//! The result has at most five rules for each use of an action. Every new nonterminal's weights
//! sum to 1, and a left- or right-linear grammar stays so, but for the one preterminal that draws
//! a random action. That is what keeps long logs linear in time.

use std::str::FromStr;

use prefixprob_chart::TreeOptions;
use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Terminal, Wide};
use rustc_hash::FxHashMap;

/// The probability that an action of a plan is not logged as it is. The default is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Noise(f64);

/// A noise that is no probability.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the noise must be a number from 0 to 1")]
#[non_exhaustive]
pub struct NoiseError;

impl FromStr for Noise {
    type Err = NoiseError;

    fn from_str(text: &str) -> Result<Noise, NoiseError> {
        Noise::new(text.parse().map_err(|_| NoiseError)?)
    }
}

impl Noise {
    /// A noise from 0 to 1.
    pub fn new(rate: f64) -> Result<Noise, NoiseError> {
        let is_probability = (0.0..=1.0).contains(&rate);
        is_probability.then_some(Noise(rate)).ok_or(NoiseError)
    }

    pub(crate) fn is_zero(self) -> bool {
        self.0 == 0.0
    }

    fn kept(self) -> Wide {
        Wide::new(1.0 - self.0)
    }

    fn slip(self) -> Wide {
        Wide::new(self.0) / Wide::new(3.0)
    }

    /// The same model for the tree parser, which applies it to the clean grammar.
    pub(crate) fn for_trees(self, options: TreeOptions, grammar: &Grammar) -> TreeOptions {
        let random = self.slip() / Wide::new(grammar.terminals().len() as f64);
        options.noise(self.kept(), self.slip(), random)
    }

    /// The grammar of what is logged. A random action is any terminal of `clean`.
    pub(crate) fn apply(self, clean: &Grammar) -> Grammar {
        let mut builder = Builder::new(self, clean);
        let is_terminal = |symbol: &Symbol| matches!(symbol, Symbol::Terminal(_));
        let left_linear = (clean.rules()).all(|rule| rule.rhs.iter().skip(1).all(is_terminal));
        let right_linear =
            (clean.rules()).all(|rule| rule.rhs.iter().rev().skip(1).all(is_terminal));
        if left_linear && !right_linear {
            builder.branch_left(clean);
        } else {
            builder.branch_right(clean);
        }
        builder.grammar
    }
}

struct Builder {
    noise: Noise,
    grammar: Grammar,
    random: Symbol,
    /// The nonterminal for an action together with the symbols beside it.
    joined: FxHashMap<(Terminal, Vec<Symbol>), Nonterminal>,
    numbers: FxHashMap<(Nonterminal, Vec<Symbol>), usize>,
}

impl Builder {
    fn new(noise: Noise, clean: &Grammar) -> Builder {
        let mut grammar = clean.without_rules();
        let random = grammar.add_fresh_nonterminal("Random");
        let share = Wide::ONE / Wide::new(clean.terminals().len() as f64);
        for action in clean.terminals() {
            grammar.add_rule(random, &[action.into()], share);
        }
        Builder {
            noise,
            grammar,
            random: random.into(),
            joined: FxHashMap::default(),
            numbers: FxHashMap::default(),
        }
    }

    /// Adds `lhs -> parts…`, or its weight if the rule is there already.
    fn add(&mut self, lhs: Nonterminal, parts: &[&[Symbol]], weight: Wide) {
        let rhs = parts.concat();
        let entry = self.numbers.entry((lhs, rhs.clone()));
        let rule = *entry.or_insert_with(|| self.grammar.add_rule(lhs, &rhs, Wide::ZERO));
        let sum = self.grammar.rule(rule).weight + weight;
        self.grammar.set_weight(rule, sum);
    }

    /// `lhs -> before (action | Random | nothing) after`.
    fn add_outcomes(
        &mut self,
        lhs: Nonterminal,
        [before, after]: [&[Symbol]; 2],
        action: Terminal,
        weight: Wide,
    ) {
        let (kept, slip) = (weight * self.noise.kept(), weight * self.noise.slip());
        self.add(lhs, &[before, &[action.into()], after], kept);
        self.add(lhs, &[before, &[self.random], after], slip);
        self.add(lhs, &[before, after], slip);
    }

    /// A new `N -> Random N`, to which the outcomes of actions are still to be added.
    fn extras_before(&mut self) -> Nonterminal {
        let extras = self.grammar.add_fresh_nonterminal("Noisy");
        self.add(extras, &[&[self.random, extras.into()]], self.noise.slip());
        extras
    }

    /// `A -> α a β` becomes `A -> α N`, where `N` derives extra actions, then `a`, then `β`.
    /// The rules of `A` that begin with an action share their `N`.
    fn branch_right(&mut self, clean: &Grammar) {
        let mut leading = vec![Wide::ZERO; clean.nonterminals().len()];
        for rule in clean.rules() {
            if let [Symbol::Terminal(_), ..] = rule.rhs {
                leading[rule.lhs.index()] += rule.weight;
            }
        }
        let mut shared = FxHashMap::default();
        for rule in clean.rules().filter(|rule| !rule.weight.is_zero()) {
            let [Symbol::Terminal(action), rest @ ..] = rule.rhs else {
                let rhs = self.fold_right(rule.rhs);
                self.add(rule.lhs, &[&rhs], rule.weight);
                continue;
            };
            let total = leading[rule.lhs.index()];
            let extras = *shared.entry(rule.lhs).or_insert_with(|| {
                let extras = self.extras_before();
                self.add(rule.lhs, &[&[extras.into()]], total);
                extras
            });
            let rest = self.fold_right(rest);
            self.add_outcomes(extras, [&[], &rest], *action, rule.weight / total);
        }
    }

    /// The symbols up to the first action, and one nonterminal for all from there on.
    fn fold_right(&mut self, symbols: &[Symbol]) -> Vec<Symbol> {
        let mut reversed = Vec::new();
        for &symbol in symbols.iter().rev() {
            let Symbol::Terminal(action) = symbol else {
                reversed.push(symbol);
                continue;
            };
            let key = (action, reversed.drain(..).rev().collect::<Vec<_>>());
            let joined = self.joined.get(&key).copied().unwrap_or_else(|| {
                let joined = self.extras_before();
                self.add_outcomes(joined, [&[], &key.1], action, Wide::ONE);
                self.joined.insert(key, joined);
                joined
            });
            reversed.push(joined.into());
        }
        reversed.reverse();
        reversed
    }

    /// `A -> B a` becomes `A -> N`, with `N -> L a` and its slips, and `L -> B | L Random`.
    fn branch_left(&mut self, clean: &Grammar) {
        let no_extra = Wide::new(1.0 - self.noise.0 / 3.0);
        let mut with_extras: FxHashMap<Vec<Symbol>, Nonterminal> = FxHashMap::default();
        for rule in clean.rules() {
            let mut so_far = Vec::new();
            for &symbol in rule.rhs {
                let Symbol::Terminal(action) = symbol else {
                    so_far.push(symbol);
                    continue;
                };
                let extras = *with_extras.entry(so_far).or_insert_with_key(|so_far| {
                    let extras = self.grammar.add_fresh_nonterminal("Noisy");
                    self.add(extras, &[so_far], no_extra);
                    self.add(extras, &[&[extras.into(), self.random]], self.noise.slip());
                    extras
                });
                let key = (action, vec![extras.into()]);
                let joined = self.joined.get(&key).copied().unwrap_or_else(|| {
                    let joined = self.grammar.add_fresh_nonterminal("Noisy");
                    self.add_outcomes(joined, [&key.1, &[]], action, Wide::ONE / no_extra);
                    self.joined.insert(key, joined);
                    joined
                });
                so_far = vec![joined.into()];
            }
            self.add(rule.lhs, &[&so_far], rule.weight);
        }
    }
}
