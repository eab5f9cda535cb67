//! One node for a goal that is an answer of several calls.
//!
//! `p(a,X)` and `p(a,b)` are two tables, and both may prove `p(a,b)`. The two answers become one
//! node only if they have the same explanations. They need not: the second call also counts the
//! proofs that leave `X` unbound in the first, and `var/1` or a cut can tell the calls apart.
//! Pooling the explanations would then change a probability.
//!
//! So answers with the same goal are taken for one, and split until each class agrees. Programs
//! that call every predicate in one mode skip all this.

use rustc_hash::FxHashMap;

use super::Graph;
use crate::error::Fallible;
use crate::machine::{Factor, Machine};

/// A split may cause another one step further up. After this many rounds no answers are merged,
/// which leaves the graph larger and its probabilities the same.
const MAX_ROUNDS: usize = 64;

impl Graph {
    /// Becomes the explanation graph of the answers `roots`, which are distinct.
    pub fn extract(&mut self, machine: &mut Machine, roots: &[u32]) -> Fallible<()> {
        self.fill(&machine.tables, roots, |answer| answer);
        let classes = self.classes_by_goal(machine)?;
        if !classes.is_empty()
            && let Some(leaders) = self.refine(classes)
        {
            let (nodes, answers) = (self.nodes.clone(), self.answers.clone());
            let alias = |answer: u32| answers[leaders[nodes[answer as usize] as usize] as usize];
            self.fill(&machine.tables, roots, alias);
        }
        Ok(())
    }

    /// The sets of two or more nodes with the same goal.
    fn classes_by_goal(&self, machine: &mut Machine) -> Fallible<Vec<Vec<u32>>> {
        let mut labelled = Vec::new();
        for (&answer, node) in self.answers.iter().zip(0u32..) {
            if machine.tables.may_recur(answer) {
                labelled.extend(machine.goal_of(answer)?.map(|goal| (goal.bits(), node)));
            }
        }
        labelled.sort_unstable();
        let shared = labelled
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|class| class.len() > 1);
        let mut classes: Vec<Vec<u32>> = shared
            .map(|class| class.iter().map(|&(_, node)| node).collect())
            .collect();
        // Those farthest from the root come first, so that most splits spread within one round.
        classes.sort_unstable_by_key(|class| std::cmp::Reverse(class[0]));
        Ok(classes)
    }

    /// By node, the first node of its class, once no class has to be split.
    fn refine(&self, mut classes: Vec<Vec<u32>>) -> Option<Vec<u32>> {
        let mut leaders: Vec<u32> = (0..self.len() as u32).collect();
        let lead = |leaders: &mut [u32], class: &[u32]| {
            class
                .iter()
                .for_each(|&node| leaders[node as usize] = class[0])
        };
        classes.iter().for_each(|class| lead(&mut leaders, class));
        for _ in 0..MAX_ROUNDS {
            let mut is_stable = true;
            for class in std::mem::take(&mut classes) {
                let mut parts = FxHashMap::<_, Vec<u32>>::default();
                for node in class {
                    parts
                        .entry(self.formula(node, &leaders))
                        .or_default()
                        .push(node);
                }
                is_stable &= parts.len() == 1;
                parts.values().for_each(|part| lead(&mut leaders, part));
                classes.extend(parts.into_values().filter(|part| part.len() > 1));
            }
            if is_stable {
                return Some(leaders);
            }
        }
        None
    }

    /// A node's explanations as a set, with each goal read as its leader.
    fn formula(&self, node: u32, leaders: &[u32]) -> Vec<Vec<Factor>> {
        let led = |&factor: &Factor| {
            factor
                .as_goal()
                .map_or(factor, |goal| Factor::goal(leaders[goal as usize]))
        };
        let mut formula: Vec<Vec<Factor>> = self
            .explanations(node)
            .map(|factors| factors.iter().map(led).collect())
            .collect();
        formula.sort_unstable();
        formula.dedup();
        formula
    }
}
