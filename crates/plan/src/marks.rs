//! Which rules of a weighted grammar choose a plan.
//!
//! The invariant of a [`Marked`] grammar: every derivation uses exactly one marked rule. For the
//! start symbol that is arranged, by giving the top of the tree its own copies of the symbols. For
//! any other symbol it is checked. Both take time linear in the size of the grammar.

use prefixprob_grammar::{Grammar, Nonterminal, Step, Symbol};
use rustc_hash::FxHashMap;

use crate::Error;

/// A grammar as its user wrote it, and the weighted CFG that is parsed in its place.
#[derive(Clone, Copy)]
pub(crate) struct Written<'a> {
    pub cfg: &'a Grammar,
    pub weighted: &'a Grammar,
    /// For a PLCG, what stands behind each weighted rule.
    pub steps: Option<&'a [Step]>,
}

impl Written<'_> {
    /// The written rule that a weighted rule applies, and whether that ends its left-hand side's
    /// phrase. If not, the weighted rule's last symbol goes on with it.
    fn source(self, rule: usize) -> (usize, bool) {
        (self.steps).map_or((rule, true), |steps| {
            (steps[rule].rule, steps[rule].attaches)
        })
    }
}

pub(crate) struct Marked {
    pub grammar: Grammar,
    /// Per rule, the plan that it chooses.
    pub plans: Vec<Option<usize>>,
    /// The plans' names, in the order of their rules.
    pub names: Vec<String>,
    /// Per nonterminal, the one of the weighted grammar that it copies, or itself.
    pub originals: Vec<Nonterminal>,
    /// Per nonterminal, whether it can derive a marked rule.
    pub carriers: Vec<bool>,
}

/// The names of a symbol's distinct alternatives, and for each written rule its number among them.
fn alternatives(cfg: &Grammar, symbol: Nonterminal) -> (Vec<String>, Vec<Option<usize>>) {
    let (mut names, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut number = |rhs| {
        *numbers.entry(rhs).or_insert_with_key(|rhs: &&[Symbol]| {
            let words: Vec<&str> = rhs.iter().map(|&symbol| cfg.name(symbol)).collect();
            names.push(words.join(" "));
            names.len() - 1
        })
    };
    let plans = cfg
        .rules()
        .map(|rule| (rule.lhs == symbol).then(|| number(rule.rhs)));
    let plans = plans.collect();
    (names, plans)
}

impl Marked {
    /// Marks the topmost rule of every tree, also where the start symbol is recursive.
    pub fn topmost(written: Written) -> Marked {
        let Written { cfg, weighted, .. } = written;
        let (names, plan_of) = alternatives(cfg, cfg.start());
        let mut marked = Marked {
            grammar: weighted.clone(),
            plans: vec![None; weighted.rules().len()],
            names,
            originals: weighted.nonterminals().collect(),
            carriers: vec![false; weighted.nonterminals().len()],
        };
        let mut rules_of = vec![Vec::new(); weighted.nonterminals().len()];
        for (number, rule) in weighted.rules().enumerate() {
            rules_of[rule.lhs.index()].push(number);
        }
        let top = marked.copy(weighted.start());
        marked.grammar.set_start(top);
        let (mut copies, mut open) = (FxHashMap::default(), vec![top]);
        while let Some(lhs) = open.pop() {
            for &number in &rules_of[marked.originals[lhs.index()].index()] {
                let (rule, (source, ends)) = (weighted.rule(number), written.source(number));
                let mut rhs = rule.rhs.to_vec();
                if let (Some(Symbol::Nonterminal(rest)), false) = (rhs.last_mut(), ends) {
                    *rest = *copies.entry(*rest).or_insert_with_key(|&rest| {
                        let copy = marked.copy(rest);
                        open.push(copy);
                        copy
                    });
                }
                marked.grammar.add_rule(lhs, &rhs, rule.weight);
                marked.plans.push(plan_of[source].filter(|_| ends));
            }
        }
        marked
    }

    fn copy(&mut self, original: Nonterminal) -> Nonterminal {
        let name = format!("{}_top", self.grammar.name(original));
        self.originals.push(original);
        self.carriers.push(true);
        self.grammar.add_fresh_nonterminal(&name)
    }

    /// Marks the rules of the nonterminal `name`, which every derivation must use once.
    pub fn rules_of(
        written: Written,
        name: &str,
        assume_consistent: bool,
    ) -> Result<Marked, Error> {
        let Written { cfg, weighted, .. } = written;
        let symbol = cfg.nonterminal(name).ok_or_else(|| {
            let known = cfg.nonterminals().map(|known| cfg.name(known));
            Error::NoSuchSymbol {
                symbol: name.to_owned(),
                nearest: prefixprob_text::nearest(name, known).map(str::to_owned),
            }
        })?;
        let (names, plan_of) = alternatives(cfg, symbol);
        let plans: Vec<Option<usize>> = (0..weighted.rules().len())
            .map(|rule| plan_of[written.source(rule).0])
            .collect();
        let uses = uses(weighted);
        let carriers = carriers(weighted, &plans, &uses);
        // A symbol that is assumed to end need not be able to.
        let known = |&carries: &bool| {
            if assume_consistent && !carries {
                NEVER
            } else {
                0
            }
        };
        let counts = counts(
            weighted,
            &plans,
            &uses,
            carriers.iter().map(known).collect(),
        );
        let symbol = name.to_owned();
        match counts[weighted.start().index()] {
            TWICE.. => Err(Error::UsedTwice { symbol }),
            ONCE => Ok(Marked {
                grammar: weighted.clone(),
                plans,
                names,
                originals: weighted.nonterminals().collect(),
                // A symbol may reach a marked rule only in derivations that never end.
                carriers: (carriers.iter().zip(counts))
                    .map(|(&carries, count)| carries && count != NEVER)
                    .collect(),
            }),
            _ => Err(Error::NotAlwaysUsed { symbol }),
        }
    }
}

/// Per nonterminal, the rules of positive weight that have it on their right.
pub(crate) fn uses(grammar: &Grammar) -> Vec<Vec<usize>> {
    let mut uses = vec![Vec::new(); grammar.nonterminals().len()];
    for (number, rule) in grammar.rules().enumerate() {
        for symbol in rule.rhs.iter().filter(|_| !rule.weight.is_zero()) {
            if let Symbol::Nonterminal(used) = symbol
                && uses[used.index()].last() != Some(&number)
            {
                uses[used.index()].push(number);
            }
        }
    }
    uses
}

fn carriers(grammar: &Grammar, plans: &[Option<usize>], uses: &[Vec<usize>]) -> Vec<bool> {
    let mut carriers = vec![false; uses.len()];
    let mut open: Vec<usize> = (0..plans.len()).filter(|&r| plans[r].is_some()).collect();
    while let Some(rule) = open.pop() {
        let lhs = grammar.rule(rule).lhs.index();
        if !std::mem::replace(&mut carriers[lhs], true) {
            open.extend(&uses[lhs]);
        }
    }
    carriers
}

// A set of the numbers of marked rules that a finite derivation can use, as bits.
const NEVER: u8 = 1;
const ONCE: u8 = 2;
const TWICE: u8 = 4;

fn add_counts(one: u8, other: u8) -> u8 {
    let shifted = |by: u8| if one & (1 << by) == 0 { 0 } else { other << by };
    let sums = shifted(0) | shifted(1) | shifted(2);
    sums & (NEVER | ONCE) | if sums >= TWICE { TWICE } else { 0 }
}

/// Grows each nonterminal's set until no rule adds to it.
fn counts(
    grammar: &Grammar,
    plans: &[Option<usize>],
    uses: &[Vec<usize>],
    mut sets: Vec<u8>,
) -> Vec<u8> {
    let mut open: Vec<usize> = (0..plans.len())
        .filter(|&rule| !grammar.rule(rule).weight.is_zero())
        .collect();
    while let Some(number) = open.pop() {
        let rule = grammar.rule(number);
        let own = if plans[number].is_some() { ONCE } else { NEVER };
        let set = rule.rhs.iter().fold(own, |set, symbol| match symbol {
            Symbol::Nonterminal(below) => add_counts(set, sets[below.index()]),
            Symbol::Terminal(_) => set,
        });
        if set & !sets[rule.lhs.index()] != 0 {
            sets[rule.lhs.index()] |= set;
            open.extend(&uses[rule.lhs.index()]);
        }
    }
    sets
}
