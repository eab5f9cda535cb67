//! The likeliest explanation, by Knuth's generalisation of Dijkstra's algorithm.
//!
//! Going round a cycle never makes an explanation likelier, so the likeliest is finite, and is
//! found in O(e log e) for e explanations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use prefixprob_solver::Wide;

use super::equations::coefficient;
use super::{Graph, goals};
use crate::database::Switches;

/// A node's likeliest explanation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Best {
    pub probability: Wide,
    pub explanation: usize,
}

impl Graph {
    /// By node, its likeliest explanation, if one is possible. Of equals the first found wins.
    pub(super) fn likeliest(&self, switches: &Switches) -> Vec<Option<Best>> {
        let components = self.components();
        let mut best: Vec<Option<Best>> = vec![None; self.len()];
        let mut uses = vec![Vec::new(); self.len()];
        let offer = |best: &[Option<Best>], node: u32, explanation: usize| {
            let factors = self.explanation(explanation);
            let below = goals(factors).map(|goal| Some(best[goal as usize]?.probability));
            let probability = below.product::<Option<Wide>>()? * coefficient(factors, switches);
            (!probability.is_zero()).then_some((probability, Reverse(explanation), node))
        };
        for members in components.iter() {
            let mut queue = BinaryHeap::new();
            for &node in members {
                for explanation in self.numbers(node) {
                    queue.extend(offer(&best, node, explanation));
                    let open = goals(self.explanation(explanation))
                        .filter(|&goal| best[goal as usize].is_none());
                    open.for_each(|goal| uses[goal as usize].push((node, explanation)));
                }
            }
            while let Some((probability, Reverse(explanation), node)) = queue.pop() {
                // Only a raw weight above 1 can better a node that is settled.
                let is_better =
                    |known: Best| probability > known.probability * Wide::new(1.0 + 1e-9);
                if best[node as usize].is_none_or(is_better) {
                    best[node as usize] = Some(Best {
                        probability,
                        explanation,
                    });
                    let offers = uses[node as usize]
                        .iter()
                        .filter_map(|&(user, at)| offer(&best, user, at));
                    queue.extend(offers);
                }
            }
        }
        best
    }
}
