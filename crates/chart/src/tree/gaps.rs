//! The likeliest way for each symbol to cover no word of the text.
//!
//! Between two words a symbol must derive nothing. Beyond an open end it may stay bare. Both are
//! found by Knuth's best-first search over the trie, in `O(size · log size)`.

use std::collections::BinaryHeap;

use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Wide};

use super::trie::{Trie, root};
use super::{IMPOSSIBLE, MAX_REOPENINGS, Priority, TreeError, beats};

#[derive(Clone, Copy, Debug)]
pub(super) enum Filling {
    /// The symbol is not expanded, and weighs this.
    Bare(Wide),
    /// It is expanded by the rule that ends at this node of the trie.
    Rule(u32),
}

#[derive(Debug)]
pub(super) struct Gaps {
    /// The weight of a terminal that covers no word.
    pub terminal: Wide,
    pub terminal_score: f64,
    scores: Vec<f64>,
    fillings: Vec<Filling>,
    /// Per node of the trie, the best score of the symbols that lead to it.
    reached: Vec<f64>,
    /// Per node of the trie, whether a symbol after it can be a gap.
    passable: Vec<bool>,
}

impl Gaps {
    /// `bare` gives the weight of the nonterminals that are never expanded in this kind of gap.
    pub fn of(
        grammar: &Grammar,
        trie: &Trie,
        terminal: Wide,
        bare: impl Fn(Nonterminal) -> Option<Wide>,
    ) -> Result<Gaps, TreeError> {
        let weights = grammar.nonterminals().map(|n| bare(n).unwrap_or_default());
        let mut gaps = Gaps {
            terminal,
            terminal_score: terminal.ln(),
            scores: weights.clone().map(Wide::ln).collect(),
            fillings: weights.map(Filling::Bare).collect(),
            reached: vec![IMPOSSIBLE; trie.nodes.len()],
            passable: Vec::new(),
        };
        let expanded = grammar.nonterminals().filter(|&n| bare(n).is_none());
        gaps.settle(trie, expanded)
            .map_err(|cyclic| TreeError::Unbounded(grammar.name(cyclic).to_owned()))?;
        gaps.passable = (trie.nodes.iter())
            .map(|node| node.children().any(|edge| gaps.score(edge.0) > IMPOSSIBLE))
            .collect();
        Ok(gaps)
    }

    fn settle(
        &mut self,
        trie: &Trie,
        expanded: impl Iterator<Item = Nonterminal>,
    ) -> Result<(), Nonterminal> {
        let mut arrivals: Vec<(u32, f64)> = expanded.map(|n| (root(n), 0.0)).collect();
        let mut finished = BinaryHeap::new();
        let mut reopenings = vec![0; self.scores.len()];
        loop {
            while let Some((at, score)) = arrivals.pop() {
                if beats(score, self.reached[at as usize]) {
                    self.reached[at as usize] = score;
                    let node = trie.node(at);
                    arrivals.extend(node.children().map(|(s, to)| (to, score + self.score(s))));
                    if node.score > IMPOSSIBLE {
                        finished.push((Priority(score + node.score), at));
                    }
                }
            }
            let Some((Priority(score), end)) = finished.pop() else {
                return Ok(());
            };
            let lhs = trie.node(end).lhs;
            if !beats(score, self.scores[lhs.index()]) {
                continue;
            }
            reopenings[lhs.index()] += 1;
            if reopenings[lhs.index()] > MAX_REOPENINGS {
                return Err(lhs);
            }
            self.scores[lhs.index()] = score;
            self.fillings[lhs.index()] = Filling::Rule(end);
            arrivals.extend(trie.uses[lhs.index()].iter().filter_map(|&to| {
                let (from, _) = trie.node(to).edge?;
                Some((to, self.reached[from as usize] + score))
            }));
        }
    }

    /// The log weight of the best way for `symbol` to be a gap.
    #[inline]
    pub fn score(&self, symbol: impl Into<Symbol>) -> f64 {
        match symbol.into() {
            Symbol::Terminal(_) => self.terminal_score,
            Symbol::Nonterminal(nonterminal) => self.scores[nonterminal.index()],
        }
    }

    pub fn filling(&self, nonterminal: Nonterminal) -> Filling {
        self.fillings[nonterminal.index()]
    }

    /// Whether all the symbols on the way to `node` can be gaps.
    pub fn reaches(&self, node: u32) -> bool {
        self.reached[node as usize] > IMPOSSIBLE
    }

    #[inline]
    pub fn is_passable(&self, node: u32) -> bool {
        self.passable[node as usize]
    }
}
