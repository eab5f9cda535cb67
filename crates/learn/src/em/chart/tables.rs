//! A grammar without empty rules, laid out for the recogniser.
//!
//! All right-hand sides share one trie, since the inside weight of a rule's beginning does not
//! depend on its left-hand side. Symbols are numbered by rank: the nonterminals so that `B` comes
//! before `A` where `A -> B`, the members of a cycle side by side, and then the terminals.

use std::ops::Range;

use prefixprob_grammar::{Grammar, Symbol, Wide};
use prefixprob_solver::{Components, Options};
use rustc_hash::FxHashMap;

use super::context::Contexts;
use super::cycles::Cycle;
use super::tape::{Slot, Step};
use crate::em::TrainError;

/// The node that has neither edges nor rules, which symbols that begin no rule lead to.
const DEAD_END: u32 = 0;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) symbol: u32,
    pub(super) node: u32,
}

/// The rules of one nonterminal that end at a node.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub(super) lhs: u32,
    pub(super) weight: Slot,
}

/// A list for each node.
pub(super) struct ByNode<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> ByNode<T> {
    fn new(nodes: usize, mut pairs: Vec<(u32, T)>) -> ByNode<T> {
        pairs.sort_by_key(|&(node, _)| node);
        let mut starts = vec![0; nodes + 1];
        for &(node, _) in &pairs {
            starts[node as usize + 1] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        let items = pairs.into_iter().map(|(_, item)| item).collect();
        ByNode { starts, items }
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> &[T] {
        let node = node as usize;
        &self.items[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}

pub(in crate::em) struct Tables {
    pub(super) nonterminals: usize,
    pub(super) nodes: usize,
    pub(super) start: u32,
    /// By symbol, the node of the rules that begin with it.
    pub(super) first: Vec<u32>,
    pub(super) edges: ByNode<Edge>,
    /// Without the unit rules within cycles.
    pub(super) endings: ByNode<Ending>,
    pub(super) cycles: Vec<Cycle>,
    /// By nonterminal.
    pub(super) cycle_of: Vec<Option<u32>>,
    pub(super) contexts: Contexts,
    /// The rules' weights, then 1, then the factors of the cycles' programs.
    pub(super) constants: Vec<Wide>,
    pub(super) one: Slot,
    /// By rule. Rules that are the same share a slot, which holds their sum.
    weight_of: Vec<Slot>,
}

impl Tables {
    /// Every nonterminal that has a rule must derive a sentence.
    pub(in crate::em) fn new(grammar: &Grammar, options: &Options) -> Result<Tables, TrainError> {
        let ranks = Ranks::of(grammar);
        let mut builder = Builder::new(grammar, &ranks);
        let weight_of = (grammar.rules())
            .map(|rule| builder.add(ranks.of_symbol(rule.lhs.into()), rule.rhs, rule.weight))
            .collect();
        let one = builder.constants.len() as Slot;
        builder.constants.push(Wide::ONE);
        for cycle in &mut builder.cycles {
            let members = cycle.members.start as usize..cycle.members.end as usize;
            let symbols = ranks.by_rank[members.clone()].iter().map(|&s| s as usize);
            (cycle.solve(&builder.others[members], &mut builder.constants, options))
                .map_err(|error| TrainError::unsolved_in(symbols, &error, grammar))?;
        }
        let nodes = builder.nodes as usize;
        Ok(Tables {
            nonterminals: ranks.by_rank.len(),
            nodes,
            start: ranks.of_symbol(grammar.start().into()),
            first: builder.first,
            edges: ByNode::new(nodes, builder.edges),
            endings: ByNode::new(nodes, builder.endings),
            cycles: builder.cycles,
            cycle_of: builder.cycle_of,
            contexts: Contexts::of(grammar, &ranks.by_rank),
            constants: builder.constants,
            one,
            weight_of,
        })
    }

    pub(in crate::em) fn weight_count(&self) -> usize {
        self.one as usize
    }

    /// Shares out the `counts` of the weights among the rules of `grammar`.
    pub(in crate::em) fn rule_counts(&self, grammar: &Grammar, counts: &[f64]) -> Vec<f64> {
        let slots = self.weight_of.iter().map(|&slot| slot as usize);
        let rules = grammar.rules().zip(slots);
        (rules.map(|(rule, slot)| counts[slot] * (rule.weight / self.constants[slot]).to_f64()))
            .collect()
    }
}

struct Ranks {
    by_rank: Vec<u32>,
    by_nonterminal: Vec<u32>,
    cycles: Vec<Range<u32>>,
}

impl Ranks {
    fn of(grammar: &Grammar) -> Ranks {
        let mut units = vec![Vec::new(); grammar.nonterminals().len()];
        for rule in grammar.rules() {
            if let [Symbol::Nonterminal(below)] = rule.rhs {
                units[rule.lhs.index()].push(below.index() as u32);
            }
        }
        let components = Components::of(units.len(), |s| units[s as usize].iter().copied());
        let (mut by_rank, mut cycles) = (Vec::new(), Vec::new());
        for members in components.iter() {
            let first = by_rank.len() as u32;
            by_rank.extend_from_slice(members);
            if members.len() > 1 || units[members[0] as usize].contains(&members[0]) {
                cycles.push(first..by_rank.len() as u32);
            }
        }
        let mut by_nonterminal = vec![0; by_rank.len()];
        for (rank, &symbol) in (0..).zip(&by_rank) {
            by_nonterminal[symbol as usize] = rank;
        }
        Ranks {
            by_rank,
            by_nonterminal,
            cycles,
        }
    }

    fn of_symbol(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Nonterminal(symbol) => self.by_nonterminal[symbol.index()],
            Symbol::Terminal(word) => (self.by_rank.len() + word.index()) as u32,
        }
    }
}

struct Builder<'a> {
    ranks: &'a Ranks,
    nodes: u32,
    first: Vec<u32>,
    children: FxHashMap<(u32, u32), u32>,
    edges: Vec<(u32, Edge)>,
    /// By node and left-hand side.
    weights: FxHashMap<(u32, u32), Slot>,
    endings: Vec<(u32, Ending)>,
    cycles: Vec<Cycle>,
    cycle_of: Vec<Option<u32>>,
    /// By nonterminal, the weight of its rules that are not within a cycle.
    others: Vec<Wide>,
    constants: Vec<Wide>,
}

impl<'a> Builder<'a> {
    fn new(grammar: &Grammar, ranks: &'a Ranks) -> Builder<'a> {
        let nonterminals = ranks.by_rank.len();
        let mut cycle_of = vec![None; nonterminals];
        let cycles = (0..).zip(&ranks.cycles).map(|(number, members)| {
            cycle_of[members.start as usize..members.end as usize].fill(Some(number));
            Cycle {
                members: members.clone(),
                rules: Vec::new(),
                program: Vec::new(),
            }
        });
        Builder {
            ranks,
            nodes: DEAD_END + 1,
            first: vec![DEAD_END; nonterminals + grammar.terminals().len()],
            children: FxHashMap::default(),
            edges: Vec::new(),
            weights: FxHashMap::default(),
            endings: Vec::new(),
            cycles: cycles.collect(),
            cycle_of,
            others: vec![Wide::ZERO; nonterminals],
            constants: Vec::new(),
        }
    }

    /// Adds a rule, and gives the slot of its weight.
    fn add(&mut self, lhs: u32, rhs: &[Symbol], weight: Wide) -> Slot {
        let node = self.node_of(rhs);
        let corner = self.ranks.of_symbol(rhs[0]);
        let cycle = self.cycle_of[lhs as usize].map(|cycle| &mut self.cycles[cycle as usize]);
        let cycle = cycle.filter(|cycle| rhs.len() == 1 && cycle.members.contains(&corner));
        if cycle.is_none() {
            self.others[lhs as usize] += weight;
        }
        let slot = *self.weights.entry((node, lhs)).or_insert_with(|| {
            let slot = self.constants.len() as Slot;
            self.constants.push(Wide::ZERO);
            match cycle {
                None => self.endings.push((node, Ending { lhs, weight: slot })),
                Some(cycle) => cycle.rules.push(Step {
                    to: lhs - cycle.members.start,
                    left: slot,
                    right: corner - cycle.members.start,
                }),
            }
            slot
        });
        self.constants[slot as usize] += weight;
        slot
    }

    fn node_of(&mut self, rhs: &[Symbol]) -> u32 {
        let mut new_node = || {
            self.nodes += 1;
            self.nodes - 1
        };
        let first = &mut self.first[self.ranks.of_symbol(rhs[0]) as usize];
        if *first == DEAD_END {
            *first = new_node();
        }
        rhs[1..].iter().fold(*first, |parent, &symbol| {
            let symbol = self.ranks.of_symbol(symbol);
            *self.children.entry((parent, symbol)).or_insert_with(|| {
                let node = new_node();
                self.edges.push((parent, Edge { symbol, node }));
                node
            })
        })
    }
}
