//! The tables of a PCFG's program: a switch for each nonterminal, and its rules as a trie.
//!
//! Rules with the same beginning share the trie's states, and a rule is drawn only where it ends.
//! So the parser does a shared beginning's work once, and the switches are still the grammar's
//! own. The size is linear in the grammar's, but for the first sets.

use prefixprob_grammar::{Grammar, Masses, Nonterminal, Symbol, Wide};
use rustc_hash::FxHashMap;

use super::switches::Switches;
use super::text::{Atoms, Facts};
use super::{Parts, first, is_one};
use crate::{Error, Options};

const SUMMARY: &str = "\
% A probabilistic context-free grammar and its parser, written by `gramtool compile`.
%
%   prefix(Words)     a sentence begins with Words
%   sentence(Words)   Words are a sentence
%   infix(Words)      a sentence contains Words
%   next(Words, W)    a sentence begins with Words and then W
%
% The tables at the end hold for these rules and weights: after a change, compile it again.
";
const TABLED: &str = "prefix/1, sentence/1, infix/1, next/2,\n    \
                      reaches/3, rest/1, derives/3, spans/2, finds/3, avoids/4";
/// How many of the symbols before a state its remark shows.
const SHOWN_SYMBOLS: usize = 6;

/// The one value of the switch of a nonterminal without rules.
pub(crate) const NO_RULE: &str = "no_rule";

/// The right-hand sides of one nonterminal, each once, and their weights.
type Alternatives<'a> = Vec<(&'a [Symbol], Wide)>;

pub(super) fn parts(grammar: &Grammar, options: &Options) -> Result<Parts, Error> {
    let (masses, atoms, rules) = (
        Masses::of(grammar)?,
        Atoms::of(grammar),
        rules_by_lhs(grammar),
    );
    let can_end = |symbol: &Symbol| match *symbol {
        Symbol::Nonterminal(symbol) => options.assume_consistent || !masses.total(symbol).is_zero(),
        Symbol::Terminal(_) => true,
    };
    let usable: Vec<(Nonterminal, &[Symbol])> = (grammar.nonterminals().zip(&rules))
        .flat_map(|(lhs, alternatives)| {
            alternatives
                .iter()
                .map(move |&(rhs, weight)| (lhs, rhs, weight))
        })
        .filter(|(_, rhs, weight)| !weight.is_zero() && rhs.iter().all(can_end))
        .map(|(lhs, rhs, _)| (lhs, rhs))
        .collect();
    let mut trie = Trie::new(&atoms);
    usable.iter().for_each(|&(lhs, rhs)| trie.add(lhs, rhs));
    let may_be_empty = |symbol| !masses.empty(symbol).is_zero();
    let first_sets = first::tables(grammar, usable.iter().copied(), may_be_empty, &atoms);
    Ok(Parts {
        summary: SUMMARY,
        start: atoms.nonterminal(grammar.start()).to_owned(),
        switches: switches(&rules, grammar, &atoms),
        masses: mass_switches(grammar, &masses, &atoms).filter(|_| !options.assume_consistent),
        mass_arguments: &[&["A"]],
        tabled: TABLED,
        parser: include_str!("../parsers/pcfg.psm"),
        tables: [trie.shift, trie.descend, trie.empty]
            .into_iter()
            .chain(first_sets)
            .collect(),
    })
}

pub(super) fn rules_by_lhs(grammar: &Grammar) -> Vec<Alternatives<'_>> {
    let mut rules = vec![Alternatives::new(); grammar.nonterminals().len()];
    let mut places = FxHashMap::default();
    for rule in grammar.rules() {
        let alternatives = &mut rules[rule.lhs.index()];
        let place = *places.entry((rule.lhs, rule.rhs)).or_insert_with(|| {
            alternatives.push((rule.rhs, Wide::ZERO));
            alternatives.len() - 1
        });
        alternatives[place].1 += rule.weight;
    }
    rules
}

/// The start symbol's switch comes first, for readers that know no `start/1`.
pub(super) fn switches(rules: &[Alternatives], grammar: &Grammar, atoms: &Atoms) -> Switches {
    let mut switches = Switches::default();
    let others = grammar.nonterminals().filter(|&lhs| lhs != grammar.start());
    for lhs in [grammar.start()].into_iter().chain(others) {
        let (name, alternatives) = (atoms.nonterminal(lhs), &rules[lhs.index()]);
        if alternatives.is_empty() {
            switches.add(name, [(NO_RULE.to_owned(), Wide::ONE)]);
        } else {
            switches.add(
                name,
                alternatives
                    .iter()
                    .map(|&(rhs, weight)| (atoms.list(rhs), weight)),
            );
        }
    }
    switches
}

/// None, if every mass that a derivation can meet is 1.
fn mass_switches(grammar: &Grammar, masses: &Masses, atoms: &Atoms) -> Option<Switches> {
    let is_whole = |symbol| is_one(masses.total(symbol));
    let is_unused = |symbol| symbol != grammar.start() && masses.total(symbol).is_zero();
    if grammar
        .nonterminals()
        .all(|symbol| is_whole(symbol) || is_unused(symbol))
    {
        return None;
    }
    let mut switches = Switches::default();
    for symbol in grammar.nonterminals() {
        let name = format!("mass({})", atoms.nonterminal(symbol));
        switches.add(&name, [("finite".to_owned(), masses.total(symbol))]);
    }
    Some(switches)
}

/// A state is a nonterminal, before its rules, or a number, within them.
struct Trie<'a> {
    atoms: &'a Atoms,
    /// The states by nonterminal, the state before (0 for none) and the symbol between.
    states: FxHashMap<(Nonterminal, usize, Symbol), usize>,
    shift: Facts,
    descend: Facts,
    empty: Facts,
}

impl<'a> Trie<'a> {
    fn new(atoms: &'a Atoms) -> Trie<'a> {
        let shift = "in state K, the word W leads to state(K1) or to the end of a rule.\n\
                     % A state is a nonterminal, before its rules, or a number, within them.";
        Trie {
            atoms,
            states: FxHashMap::default(),
            shift: Facts::new("shift", &["K", "W", "Next"], shift),
            descend: Facts::new(
                "descend",
                &["K", "B", "Next"],
                "the same for the nonterminal B.",
            ),
            empty: Facts::new("empty", &["A"], "A has an empty rule."),
        }
    }

    fn add(&mut self, lhs: Nonterminal, rhs: &[Symbol]) {
        let atoms = self.atoms;
        let Some((&last, beginning)) = rhs.split_last() else {
            return self.empty.add(format_args!("{}", atoms.nonterminal(lhs)));
        };
        let mut state = 0;
        for (place, &symbol) in beginning.iter().enumerate() {
            let new = self.states.len() + 1;
            let next = *self.states.entry((lhs, state, symbol)).or_insert(new);
            if next == new {
                let hidden = (place + 1).saturating_sub(SHOWN_SYMBOLS);
                let (dots, shown) = (
                    if hidden > 0 { "... " } else { "" },
                    atoms.joined(&rhs[hidden..=place], " "),
                );
                let remark = format!("{} -> {dots}{shown} ...", atoms.nonterminal(lhs));
                self.add_edge(lhs, state, symbol, &format!("state({next})"))
                    .remark(&remark);
            }
            state = next;
        }
        self.add_edge(lhs, state, last, &atoms.rule(lhs, rhs));
    }

    fn add_edge(
        &mut self,
        lhs: Nonterminal,
        state: usize,
        symbol: Symbol,
        next: &str,
    ) -> &mut Facts {
        let (facts, symbol) = match symbol {
            Symbol::Terminal(word) => (&mut self.shift, self.atoms.word(word)),
            Symbol::Nonterminal(child) => (&mut self.descend, self.atoms.nonterminal(child)),
        };
        match state {
            0 => facts.add(format_args!(
                "{}, {symbol}, {next}",
                self.atoms.nonterminal(lhs)
            )),
            _ => facts.add(format_args!("{state}, {symbol}, {next}")),
        }
        facts
    }
}
