//! The explanation graph: the answers that a goal's proofs use, and how each is explained.
//!
//! A node stands for a *defining formula* `goal <=> e1 v e2 v ...`, where each explanation is a
//! conjunction of other nodes and `msw` atoms. A node's explanations are a set, as in PRISM: a
//! proof that differs from another only in its ordinary Prolog adds nothing. Extraction is
//! linear in the part of the tables that the goal reaches.

mod equations;
mod merge;
mod print;
mod viterbi;

use std::hash::BuildHasher;

use prefixprob_solver::Components;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub(crate) use equations::Failure;
pub(crate) use print::Printer;
pub use print::View;

use crate::database::NONE;
use crate::machine::{Factor, Tables};

#[derive(Debug, Default)]
pub(crate) struct Graph {
    /// By node, the answer that it stands for. The roots come first.
    pub answers: Vec<u32>,
    /// By answer, its node or `NONE`.
    nodes: Vec<u32>,
    /// Node `n` has the explanations `first_explanation[n]..first_explanation[n + 1]`.
    first_explanation: Vec<u32>,
    /// Likewise for an explanation's factors, in which a goal is a node.
    first_factor: Vec<u32>,
    factors: Vec<Factor>,
}

impl Graph {
    /// Becomes the graph below the answers `roots`. Each answer is read as its `alias`.
    fn fill(&mut self, tables: &Tables, roots: &[u32], alias: impl Fn(u32) -> u32) {
        self.answers.clear();
        self.factors.clear();
        self.nodes.clear();
        self.nodes.resize(tables.answers.len(), NONE);
        for offsets in [&mut self.first_explanation, &mut self.first_factor] {
            offsets.clear();
            offsets.push(0);
        }
        roots.iter().for_each(|&root| _ = self.node(root));
        let (mut found, mut hashes) = (Vec::new(), Vec::new());
        while let Some(&answer) = self.answers.get(self.first_explanation.len() - 1) {
            found.extend(tables.explanations(answer));
            for explanation in found.drain(..).rev() {
                for &factor in explanation {
                    let node = factor
                        .as_goal()
                        .map(|answer| Factor::goal(self.node(alias(answer))));
                    self.factors.push(node.unwrap_or(factor));
                }
                self.first_factor.push(self.factors.len() as u32);
            }
            self.drop_repeats(&mut hashes);
            self.first_explanation
                .push(self.first_factor.len() as u32 - 1);
        }
    }

    #[inline]
    fn node(&mut self, answer: u32) -> u32 {
        let node = &mut self.nodes[answer as usize];
        if *node == NONE {
            *node = self.answers.len() as u32;
            self.answers.push(answer);
        }
        *node
    }

    /// Keeps the first of equal explanations of the node being filled. Repeats are rare, so their
    /// hashes are looked at first.
    fn drop_repeats(&mut self, hashes: &mut Vec<u64>) {
        let first = self.first_explanation[self.first_explanation.len() - 1] as usize;
        let own = first..self.first_factor.len() - 1;
        if own.len() < 2 {
            return;
        }
        hashes.clear();
        hashes.extend(
            own.clone()
                .map(|at| FxBuildHasher.hash_one(self.explanation(at))),
        );
        hashes.sort_unstable();
        if hashes.windows(2).all(|pair| pair[0] != pair[1]) {
            return;
        }
        let mut seen = FxHashSet::default();
        let distinct = own
            .map(|at| self.explanation(at))
            .filter(|&factors| seen.insert(factors));
        let distinct: Vec<Vec<Factor>> = distinct.map(<[Factor]>::to_vec).collect();
        self.factors.truncate(self.first_factor[first] as usize);
        self.first_factor.truncate(first + 1);
        for factors in distinct {
            self.factors.extend(factors);
            self.first_factor.push(self.factors.len() as u32);
        }
    }

    pub fn len(&self) -> usize {
        self.answers.len()
    }

    #[inline]
    fn explanation(&self, number: usize) -> &[Factor] {
        &self.factors[self.first_factor[number] as usize..self.first_factor[number + 1] as usize]
    }

    #[inline]
    fn numbers(&self, node: u32) -> std::ops::Range<usize> {
        self.first_explanation[node as usize] as usize
            ..self.first_explanation[node as usize + 1] as usize
    }

    #[inline]
    pub fn explanations(&self, node: u32) -> impl ExactSizeIterator<Item = &[Factor]> + Clone {
        self.numbers(node).map(|number| self.explanation(number))
    }

    #[inline]
    fn children(&self, node: u32) -> impl DoubleEndedIterator<Item = u32> {
        let numbers = self.numbers(node);
        goals(
            &self.factors[self.first_factor[numbers.start] as usize
                ..self.first_factor[numbers.end] as usize],
        )
    }

    /// The `msw` atoms of all explanations.
    pub fn outcomes(&self) -> impl Iterator<Item = u32> {
        outcomes(&self.factors)
    }

    /// The strongly connected components, each after those that it depends on.
    pub fn components(&self) -> Components {
        Components::of(self.len(), |node| self.children(node).rev())
    }

    /// The most goals of its own component that one explanation in it has: 0 if the component is
    /// no cycle, and 1 if its equations are linear.
    pub fn degree(&self, components: &Components, members: &[u32]) -> usize {
        let own = components.component_of(members[0]);
        let degree = |factors| {
            goals(factors)
                .filter(|&goal| components.component_of(goal) == own)
                .count()
        };
        members
            .iter()
            .flat_map(|&node| self.explanations(node))
            .map(degree)
            .max()
            .unwrap_or(0)
    }

    /// About what this graph and the solving of its equations take.
    pub fn bytes(&self) -> usize {
        64 * self.len() + 40 * self.first_factor.len() + 12 * self.factors.len()
    }
}

#[inline]
fn goals(factors: &[Factor]) -> impl DoubleEndedIterator<Item = u32> {
    factors.iter().filter_map(|factor| factor.as_goal())
}

#[inline]
fn outcomes(factors: &[Factor]) -> impl Iterator<Item = u32> {
    factors.iter().filter_map(|factor| factor.as_outcome())
}
