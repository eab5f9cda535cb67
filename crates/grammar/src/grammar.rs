//! The editable form of a weighted context-free grammar.
//!
//! Symbols and rules are numbered in the order in which they were added, and keep their numbers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use prefixprob_solver::Wide;
use rustc_hash::FxBuildHasher;

use crate::names::Names;

macro_rules! numbered {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The one that a grammar numbered `index`, counting from 0.
            #[inline]
            pub fn from_index(index: usize) -> $name {
                $name(index as u32)
            }

            /// Its number in its grammar, counting from 0.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

numbered! {
    /// A symbol that rules expand.
    Nonterminal
}

numbered! {
    /// A word. It may be spelled like a nonterminal, and is still another symbol.
    Terminal
}

/// What a right-hand side is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A symbol that rules expand.
    Nonterminal(Nonterminal),
    /// A word.
    Terminal(Terminal),
}

impl From<Nonterminal> for Symbol {
    fn from(nonterminal: Nonterminal) -> Symbol {
        Symbol::Nonterminal(nonterminal)
    }
}

impl From<Terminal> for Symbol {
    fn from(terminal: Terminal) -> Symbol {
        Symbol::Terminal(terminal)
    }
}

/// One rule of a [`Grammar`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule<'a> {
    /// The nonterminal that it expands.
    pub lhs: Nonterminal,
    /// What it expands to, which may be nothing.
    pub rhs: &'a [Symbol],
    /// Its probability, or its weight.
    pub weight: Wide,
}

#[derive(Clone, Copy, Debug)]
struct StoredRule {
    lhs: Nonterminal,
    rhs_end: usize,
    weight: Wide,
}

/// A weighted context-free grammar: a PCFG where each nonterminal's weights sum to 1.
///
/// Rules may be empty, weigh zero or be given twice, and a nonterminal may have none.
///
/// ```
/// use prefixprob_grammar::{Grammar, Wide};
///
/// let mut grammar = Grammar::new("s");
/// let (s, a) = (grammar.start(), grammar.add_terminal("a"));
/// grammar.add_rule(s, &[s.into(), s.into()], Wide::new(0.4));
/// grammar.add_rule(s, &[a.into()], Wide::new(0.6));
/// assert_eq!(grammar.rules().len(), 2);
/// ```
#[derive(Clone, Debug)]
pub struct Grammar {
    nonterminals: Names,
    terminals: Names,
    rules: Vec<StoredRule>,
    symbols: Vec<Symbol>,
    start: Nonterminal,
}

impl Grammar {
    /// A grammar without rules, whose start symbol is named `start`.
    pub fn new(start: &str) -> Grammar {
        let mut grammar = Grammar::without_symbols();
        grammar.add_nonterminal(start);
        grammar
    }

    /// Where a reader begins. The first nonterminal to be added is the start symbol.
    pub(crate) fn without_symbols() -> Grammar {
        Grammar {
            nonterminals: Names::default(),
            terminals: Names::default(),
            rules: Vec::new(),
            symbols: Vec::new(),
            start: Nonterminal(0),
        }
    }

    /// The same symbols under the same numbers, and no rules: where a transform begins.
    pub fn without_rules(&self) -> Grammar {
        Grammar {
            nonterminals: self.nonterminals.clone(),
            terminals: self.terminals.clone(),
            rules: Vec::new(),
            symbols: Vec::new(),
            start: self.start,
        }
    }

    /// The start symbol.
    pub fn start(&self) -> Nonterminal {
        self.start
    }

    /// Makes `start` the start symbol.
    pub fn set_start(&mut self, start: Nonterminal) {
        self.start = start;
    }

    /// The nonterminal of this name, added if it is new.
    pub fn add_nonterminal(&mut self, name: &str) -> Nonterminal {
        Nonterminal(self.nonterminals.intern(name))
    }

    /// A new nonterminal, named `stem` if that name is free and else `stem` with a number.
    pub fn add_fresh_nonterminal(&mut self, stem: &str) -> Nonterminal {
        let mut name = stem.to_owned();
        let mut number = self.nonterminals.len();
        while self.nonterminal(&name).is_some() {
            name = format!("{stem}_{number}");
            number += 1;
        }
        self.add_nonterminal(&name)
    }

    /// The terminal of this name, added if it is new.
    pub fn add_terminal(&mut self, name: &str) -> Terminal {
        Terminal(self.terminals.intern(name))
    }

    /// Adds a rule, and returns its number.
    pub fn add_rule(&mut self, lhs: Nonterminal, rhs: &[Symbol], weight: Wide) -> usize {
        self.symbols.extend_from_slice(rhs);
        self.rules.push(StoredRule {
            lhs,
            rhs_end: self.symbols.len(),
            weight,
        });
        self.rules.len() - 1
    }

    /// Changes the weight of the rule numbered `rule`.
    pub fn set_weight(&mut self, rule: usize, weight: Wide) {
        self.rules[rule].weight = weight;
    }

    /// The rule numbered `index`.
    #[inline]
    pub fn rule(&self, index: usize) -> Rule<'_> {
        let StoredRule {
            lhs,
            rhs_end,
            weight,
        } = self.rules[index];
        let rhs_start = index
            .checked_sub(1)
            .map_or(0, |before| self.rules[before].rhs_end);
        Rule {
            lhs,
            rhs: &self.symbols[rhs_start..rhs_end],
            weight,
        }
    }

    /// All rules, by number.
    #[inline]
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        (0..self.rules.len()).map(|index| self.rule(index))
    }

    /// All nonterminals, by number.
    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = Nonterminal> + Clone + use<> {
        (0..self.nonterminals.len()).map(Nonterminal::from_index)
    }

    /// All terminals, by number.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = Terminal> + Clone + use<> {
        (0..self.terminals.len()).map(Terminal::from_index)
    }

    /// The nonterminal of this name, if there is one.
    pub fn nonterminal(&self, name: &str) -> Option<Nonterminal> {
        self.nonterminals.find(name).map(Nonterminal)
    }

    /// The terminal of this name, if there is one.
    pub fn terminal(&self, name: &str) -> Option<Terminal> {
        self.terminals.find(name).map(Terminal)
    }

    /// How a symbol is spelled.
    pub fn name(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Nonterminal(nonterminal) => self.nonterminals.name(nonterminal.0),
            Symbol::Terminal(terminal) => self.terminals.name(terminal.0),
        }
    }

    /// About how much memory it holds.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.rules[..])
            + size_of_val(&self.symbols[..])
            + self.nonterminals.bytes()
            + self.terminals.bytes()
    }

    /// The same grammar with each nonterminal under the name that `rename` gives it, and no other.
    pub(crate) fn renamed(&self, rename: impl Fn(&str) -> String) -> Grammar {
        let mut renamed = self.clone();
        renamed.nonterminals = Names::default();
        for nonterminal in self.nonterminals() {
            renamed.add_nonterminal(&rename(self.name(nonterminal)));
        }
        debug_assert_eq!(renamed.nonterminals.len(), self.nonterminals.len());
        renamed
    }

    /// Takes the symbols of `names`, in which each nonterminal's new form is `renamed[its index]`.
    /// A nonterminal with rules must stay one, and terminals keep their numbers.
    pub(crate) fn replace_symbols(&mut self, names: Grammar, renamed: &[Symbol]) {
        for symbol in &mut self.symbols {
            if let Symbol::Nonterminal(old) = *symbol {
                *symbol = renamed[old.index()];
            }
        }
        for rule in &mut self.rules {
            if let Symbol::Nonterminal(new) = renamed[rule.lhs.index()] {
                rule.lhs = new;
            }
        }
        (self.nonterminals, self.terminals, self.start) =
            (names.nonterminals, names.terminals, names.start);
    }

    /// Adds the weight of each rule that is given again to its first appearance, and drops it.
    /// If there was any, says for each of the former rules whether it was kept.
    pub(crate) fn merge_repeats(&mut self) -> Option<Vec<bool>> {
        let mut firsts = HashTable::<u32>::with_capacity(self.rules.len());
        let mut is_kept = vec![true; self.rules.len()];
        for (index, is_kept) in is_kept.iter_mut().enumerate() {
            let key = |&index: &u32| {
                let rule = self.rule(index as usize);
                (rule.lhs, rule.rhs)
            };
            let hash = |index: &u32| FxBuildHasher.hash_one(key(index));
            let this = index as u32;
            match firsts.entry(hash(&this), |other| key(other) == key(&this), hash) {
                Entry::Vacant(entry) => drop(entry.insert(this)),
                Entry::Occupied(entry) => {
                    let weight = self.rules[index].weight;
                    self.rules[*entry.get() as usize].weight += weight;
                    *is_kept = false;
                }
            }
        }
        if firsts.len() == self.rules.len() {
            return None;
        }
        let mut merged = Grammar::without_symbols();
        for (rule, _) in self.rules().zip(&is_kept).filter(|&(_, &is_kept)| is_kept) {
            merged.add_rule(rule.lhs, rule.rhs, rule.weight);
        }
        (self.rules, self.symbols) = (merged.rules, merged.symbols);
        Some(is_kept)
    }
}
