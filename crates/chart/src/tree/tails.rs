//! What spares the search work: tail calls, and the nonterminals that a word can begin.
//!
//! On right recursion every word completes a constituent from every earlier position. So in the
//! right-linear part of a grammar, a rule's last nonterminal gets no goal of its own, but takes
//! over its caller's, as a tail call takes over a stack frame. Elsewhere that would multiply items.

use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Terminal};

use super::IMPOSSIBLE;
use super::gaps::Gaps;
use super::trie::Trie;

#[derive(Debug)]
pub(super) struct Tails {
    /// Per node of the trie, whether the edge to it is a tail call.
    is_call: Vec<bool>,
    /// Per node, the best score with which its rule ends without another word, and the next node.
    rests: Vec<(f64, Option<u32>)>,
    /// The nonterminals that each nonterminal, and each terminal, is a left corner of.
    above_nonterminal: Vec<Vec<Nonterminal>>,
    above_terminal: Vec<Vec<Nonterminal>>,
}

impl Tails {
    pub fn of(grammar: &Grammar, trie: &Trie, gaps: [&Gaps; 2], noisy: bool) -> Tails {
        let mut tails = Tails {
            is_call: tail_calls(trie, gaps, noisy),
            rests: trie.nodes.iter().map(|node| (node.score, None)).collect(),
            above_nonterminal: vec![Vec::new(); grammar.nonterminals().len()],
            above_terminal: vec![Vec::new(); grammar.terminals().len()],
        };
        let [inner, _] = gaps;
        for (to, node) in trie.nodes.iter().enumerate().rev() {
            let Some((from, symbol)) = node.edge else {
                continue;
            };
            let score = inner.score(symbol) + tails.rests[to].0;
            if score > tails.rests[from as usize].0 {
                tails.rests[from as usize] = (score, Some(to as u32));
            }
            if inner.reaches(from) {
                match symbol {
                    Symbol::Terminal(t) => tails.above_terminal[t.index()].push(node.lhs),
                    Symbol::Nonterminal(n) => tails.above_nonterminal[n.index()].push(node.lhs),
                }
            }
        }
        tails
    }

    /// If the edge to `node` is a tail call, the score of what is left of the caller's rule.
    #[inline]
    pub fn call(&self, node: u32) -> Option<f64> {
        self.is_call[node as usize].then(|| self.rests[node as usize].0)
    }

    /// The nodes from `node` to the end of the caller's rule.
    pub fn rest(&self, node: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(node), |&node| self.rests[node as usize].1)
    }

    /// Sets to `stamp` the mark of each nonterminal that can begin with `word`.
    pub fn mark_beginners(&self, word: Terminal, marks: &mut [u32], stamp: u32) {
        let mut open = vec![&self.above_terminal[word.index()]];
        while let Some(parents) = open.pop() {
            for parent in parents {
                if std::mem::replace(&mut marks[parent.index()], stamp) != stamp {
                    open.push(&self.above_nonterminal[parent.index()]);
                }
            }
        }
    }
}

fn tail_calls(trie: &Trie, [inner, outer]: [&Gaps; 2], noisy: bool) -> Vec<bool> {
    let with_words = trie.nodes.iter().filter(|node| !node.terminals.is_empty());
    let wordy = with_ancestors(trie, with_words.map(|node| node.lhs));
    // Extra words make even a single terminal span any length.
    let recursive = if noisy { Vec::new() } else { recursive(trie) };
    let is_long = |n: Nonterminal| wordy[n.index()] && (noisy || recursive[n.index()]);
    let is_silent = |symbol: Symbol| match symbol {
        Symbol::Terminal(_) => false,
        Symbol::Nonterminal(n) => {
            let score = inner.score(n);
            !wordy[n.index()] && score > IMPOSSIBLE && (score - outer.score(n)).abs() < 1e-12
        }
    };
    let mut is_last = vec![true; trie.nodes.len()];
    for (to, node) in trie.nodes.iter().enumerate().rev() {
        if let Some((from, symbol)) = node.edge {
            is_last[from as usize] &= is_last[to] && is_silent(symbol);
        }
    }
    let after_long = |node: &super::trie::Node| matches!(node.edge, Some((_, Symbol::Nonterminal(n))) if is_long(n));
    let embedding = (trie.nodes.iter().zip(&is_last))
        .filter(|&(node, &is_last)| after_long(node) && !is_last)
        .map(|(node, _)| node.lhs);
    let not_right_linear = with_ancestors(trie, embedding);
    (trie.nodes.iter())
        .map(|node| after_long(node) && !not_right_linear[node.lhs.index()])
        .collect()
}

/// Marks `seeds` and every nonterminal that derives one of them.
fn with_ancestors(trie: &Trie, seeds: impl Iterator<Item = Nonterminal>) -> Vec<bool> {
    let mut marked = vec![false; trie.uses.len()];
    let mut open: Vec<Nonterminal> = seeds.collect();
    while let Some(next) = open.pop() {
        if !std::mem::replace(&mut marked[next.index()], true) {
            open.extend(trie.uses[next.index()].iter().map(|&to| trie.node(to).lhs));
        }
    }
    marked
}

/// Marks the nonterminals that reach a cycle: those left when the others are peeled off.
fn recursive(trie: &Trie) -> Vec<bool> {
    let mut pending = vec![0; trie.uses.len()];
    for node in &trie.nodes {
        pending[node.lhs.index()] += node.nonterminals.len();
    }
    let mut peeled: Vec<usize> = (0..pending.len()).filter(|&n| pending[n] == 0).collect();
    while let Some(next) = peeled.pop() {
        for &to in &trie.uses[next] {
            let lhs = trie.node(to).lhs.index();
            pending[lhs] -= 1;
            if pending[lhs] == 0 {
                peeled.push(lhs);
            }
        }
    }
    pending.into_iter().map(|count| count > 0).collect()
}
