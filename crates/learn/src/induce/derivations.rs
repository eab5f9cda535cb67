//! A treebank as the leftmost derivations of its trees, once they are transformed.
//!
//! Categories are told apart by what they are made of, and named last, so that two can never
//! merge because their names would. The cost is linear in the trees, times the Markov order.

use std::cmp::Reverse;
use std::hash::Hash;
use std::ops::Range;

use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Terminal, UNK, Wide, word_class};
use rustc_hash::FxHashMap;

use super::{InduceError, InduceOptions};
use crate::treebank::{Name, ROOT};
use crate::{Treebank, rename_labels};

pub(super) struct Derivations {
    /// The rules' relative frequencies.
    pub(super) pcfg: Grammar,
    /// The rules of all trees in preorder, by number.
    pub(super) rules: Vec<u32>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Category {
    /// `None` for the root that is put above trees whose own roots differ.
    label: Option<Name>,
    parent: Option<Option<Name>>,
    /// For the rest of a Markovised phrase, the sisters that it remembers.
    after: Option<Vec<Name>>,
}

/// Values numbered in order of first appearance.
struct Numbered<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn new() -> Numbered<T> {
        Numbered {
            values: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

struct Walk<'a> {
    treebank: &'a Treebank,
    options: &'a InduceOptions,
    /// By name, the terminal that stands for a word, in `words`.
    terminals: Vec<Option<Terminal>>,
    words: Numbered<String>,
    categories: Numbered<Category>,
    rules: Numbered<(Nonterminal, Vec<Symbol>)>,
    /// Categories still to be expanded, each with the nodes that it derives.
    pending: Vec<(Nonterminal, Range<usize>)>,
    applied: Vec<u32>,
}

impl Derivations {
    pub(super) fn of(treebank: &Treebank, options: &InduceOptions) -> Result<Self, InduceError> {
        let label_of = |&root: &usize| treebank.nodes[root].name;
        let first = label_of(treebank.roots.first().ok_or(InduceError::NoTrees)?);
        let start = match treebank.roots.iter().all(|root| label_of(root) == first) {
            true => Some(first),
            false => (treebank.roots.iter().map(label_of)).find(|&l| treebank.name(l) == ROOT),
        };
        let mut walk = Walk::new(treebank, options);
        let start_symbol = walk.nonterminal(Category {
            label: start,
            ..Category::default()
        });
        for root in &treebank.roots {
            let below = treebank.below(*root);
            walk.pending.push(match start == Some(label_of(root)) {
                true => (start_symbol, below),
                false => (start_symbol, *root..below.end),
            });
            while let Some((lhs, nodes)) = walk.pending.pop() {
                walk.expand(lhs, nodes);
            }
        }
        Ok(walk.finish())
    }
}

impl<'a> Walk<'a> {
    fn new(treebank: &'a Treebank, options: &'a InduceOptions) -> Walk<'a> {
        let mut frequencies = vec![0; treebank.names.len()];
        for word in treebank.nodes.iter().filter(|node| node.is_word()) {
            frequencies[word.name as usize] += 1;
        }
        let mut words = Numbered::new();
        let terminals = treebank.names.iter().zip(frequencies).map(|(word, seen)| {
            let word = match (seen, options.classes) {
                (0, _) => return None,
                _ if seen > options.rare => word.to_string(),
                (_, true) => word_class(word),
                (_, false) => UNK.to_owned(),
            };
            Some(Terminal::from_index(words.number(word)))
        });
        Walk {
            treebank,
            options,
            terminals: terminals.collect(),
            words,
            categories: Numbered::new(),
            rules: Numbered::new(),
            pending: Vec::new(),
            applied: Vec::new(),
        }
    }

    fn nonterminal(&mut self, category: Category) -> Nonterminal {
        Nonterminal::from_index(self.categories.number(category))
    }

    /// Applies the rule by which `lhs` derives `nodes`, and leaves its nonterminals pending.
    fn expand(&mut self, lhs: Nonterminal, mut nodes: Range<usize>) {
        let category = self.categories.values[lhs.index()].clone();
        let waiting = self.pending.len();
        let mut rhs = Vec::new();
        while !nodes.is_empty() {
            let child = self.treebank.nodes[nodes.start];
            rhs.push(self.child(category.label, nodes.start));
            nodes.start += child.size as usize;
            if let (Some(order), false) = (self.options.markov, nodes.is_empty()) {
                let rest = self.nonterminal(category.followed_by(child.name, order));
                self.pending.push((rest, nodes));
                rhs.push(rest.into());
                break;
            }
        }
        self.pending[waiting..].reverse();
        self.applied.push(self.rules.number((lhs, rhs)) as u32);
    }

    fn child(&mut self, parent: Option<Name>, place: usize) -> Symbol {
        let node = self.treebank.nodes[place];
        if let (true, Some(word)) = (node.is_word(), self.terminals[node.name as usize]) {
            return word.into();
        }
        // Where tags are the terminals, a phrase over a single one is still a phrase.
        let is_tag = node.size == 2 && !self.treebank.options.tags;
        let symbol = self.nonterminal(Category {
            label: Some(node.name),
            parent: (self.options.parents && !is_tag).then_some(parent),
            after: None,
        });
        self.pending.push((symbol, self.treebank.below(place)));
        symbol.into()
    }

    fn finish(mut self) -> Derivations {
        let mut pcfg = self.symbols();
        let rules = &self.rules.values;
        let mut counts = vec![0.0; rules.len()];
        let mut totals = vec![0.0; self.categories.values.len()];
        for &rule in &self.applied {
            counts[rule as usize] += 1.0;
            totals[rules[rule as usize].0.index()] += 1.0;
        }
        let mut order: Vec<usize> = (0..rules.len()).collect();
        order.sort_by_key(|&rule| (rules[rule].0, Reverse(counts[rule] as u64)));
        let mut numbers = vec![0; rules.len()];
        for rule in order {
            let (lhs, rhs) = &rules[rule];
            let weight = Wide::new(counts[rule] / totals[lhs.index()]);
            numbers[rule] = pcfg.add_rule(*lhs, rhs, weight) as u32;
        }
        for rule in &mut self.applied {
            *rule = numbers[*rule as usize];
        }
        let rules = self.applied;
        Derivations { pcfg, rules }
    }

    /// A grammar without rules, whose symbols are numbered as they are here.
    fn symbols(&self) -> Grammar {
        let categories = self.categories.values.iter();
        let labels: Vec<String> = categories.map(|c| c.name(self.treebank)).collect();
        let names = rename_labels(&labels, &self.words.values, self.options.format);
        let mut grammar = Grammar::new(&names[0]);
        for name in &names {
            grammar.add_nonterminal(name);
        }
        for word in &self.words.values {
            grammar.add_terminal(word);
        }
        grammar
    }
}

impl Category {
    /// What is left of this category after a child called `sister`.
    fn followed_by(&self, sister: Name, order: usize) -> Category {
        let mut sisters = self.after.clone().unwrap_or_default();
        sisters.push(sister);
        sisters.drain(..sisters.len().saturating_sub(order));
        Category {
            after: Some(sisters),
            ..*self
        }
    }

    fn name(&self, treebank: &Treebank) -> String {
        let spell = |label: Option<Name>| label.map_or(ROOT, |label| treebank.name(label));
        let mut name = spell(self.label).to_owned();
        if let Some(parent) = self.parent {
            name = name + "^" + spell(parent);
        }
        if let Some(sisters) = &self.after {
            let sisters: Vec<&str> = sisters.iter().map(|&s| treebank.name(s)).collect();
            name = name + "<" + &sisters.join("<");
        }
        name
    }
}
