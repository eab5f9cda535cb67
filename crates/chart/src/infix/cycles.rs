//! The linear system that ties one cell of every node's matrix to the same cell of its children's.
//!
//! A factor of a product counts only while the other factor avoids the infix, so the system
//! depends on each node's chance of containing it. Rows may sum to more than 1, since both
//! factors may count. Each component is therefore rescaled, once per grammar, so that its rows do
//! not. After that nothing is subtracted, and a critical grammar loses no digits.

use prefixprob_solver::{Closure, Components, Error, Operation, Options, System, Variable, Wide};

use super::circuit::{Circuit, Product};
use crate::lists::Lists;

/// A sum that is this close to 1 is taken to be 1.
const ROUNDING: f64 = 1e-13;

/// A node's dependence on a child.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub to: u32,
    pub weight: Wide,
    /// The node that must avoid the infix for this edge to count.
    pub unless: Option<u32>,
}

#[derive(Debug)]
pub(super) struct Cycles {
    edges: Lists<Edge>,
    components: Components,
    /// What each variable is divided by within its component.
    scales: Vec<Wide>,
    /// What each scaled row lacks of 1 within its component, if no node contains the infix.
    exits: Vec<Wide>,
}

/// The solve, as a straight-line program.
#[derive(Clone, Debug, Default)]
pub(super) struct Solve {
    pub operations: Vec<Operation>,
    /// Components without an exit. They are left unsolved, which is right if nothing enters them.
    pub closed: Vec<Vec<u32>>,
}

impl Cycles {
    /// The system of the circuit's sums and the given edges of its products, unless it diverges
    /// where no node contains the infix.
    pub fn new(
        circuit: &Circuit,
        options: &Options,
        factors: impl Fn(Product) -> [Option<Edge>; 2],
    ) -> Option<Cycles> {
        let mut edges = Lists::default();
        for (product, terms) in circuit.products.iter().zip(circuit.terms.iter()) {
            let terms = terms.iter().map(|&(to, weight)| Edge {
                to,
                weight,
                unless: None,
            });
            let factors = product.map(&factors).into_iter().flatten().flatten();
            edges.push(terms.chain(factors).filter(|edge| !edge.weight.is_zero()));
        }
        let components = Components::of(circuit.len(), |node| {
            edges[node as usize].iter().map(|edge| edge.to)
        });
        let mut cycles = Cycles {
            edges,
            components,
            scales: vec![Wide::ONE; circuit.len()],
            exits: Vec::new(),
        };
        cycles.balance(&circuit.lexical_weights(), options)?;
        Some(cycles)
    }

    /// The edges of `node` that stay in its component, or else those that leave it.
    fn edges_of(&self, node: u32, inside: bool) -> impl Iterator<Item = &Edge> {
        let home = self.components.component_of(node);
        let edges = self.edges[node as usize].iter();
        edges.filter(move |edge| (self.components.component_of(edge.to) == home) == inside)
    }

    /// One minus the weight that stays in the component of `node`, unless that is negative.
    fn exit(&self, node: u32, lexical: Wide) -> Option<Wide> {
        let weight = |inside| {
            self.edges_of(node, inside)
                .map(|edge| edge.weight)
                .sum::<Wide>()
        };
        let (stays, leaves) = (weight(true), weight(false) + lexical);
        if ((stays + leaves).to_f64() - 1.0).abs() <= ROUNDING {
            Some(leaves)
        } else {
            complement(stays)
        }
    }

    /// In a component with a row above 1, that row's node becomes the anchor, and each variable is
    /// scaled by the weight of its paths to the anchor. Every other row then sums to exactly 1.
    fn balance(&mut self, lexical: &[Wide], options: &Options) -> Option<()> {
        let exits: Vec<_> = (0..)
            .zip(lexical)
            .map(|(node, &lexical)| self.exit(node, lexical))
            .collect();
        self.exits = exits.iter().map(|exit| exit.unwrap_or_default()).collect();
        let variable = |node: u32| Variable::from_index(node as usize);
        let mut paths = System::with_variables(exits.len());
        let (mut anchors, mut scaled) = (Vec::new(), Vec::new());
        for members in self.components.iter() {
            let Some(&anchor) = members.iter().find(|&&node| exits[node as usize].is_none()) else {
                continue;
            };
            anchors.push(anchor);
            scaled.extend_from_slice(members);
            paths.add_term(variable(anchor), Wide::ONE, &[]);
            for &node in members.iter().filter(|&&node| node != anchor) {
                for edge in self.edges_of(node, true) {
                    paths.add_term(variable(node), edge.weight, &[variable(edge.to)]);
                }
            }
        }
        let paths = paths.solve_with(options).ok()?;
        for node in scaled {
            self.scales[node as usize] = paths[variable(node)];
            self.exits[node as usize] = Wide::ZERO;
        }
        for anchor in anchors {
            let returns = self
                .edges_of(anchor, true)
                .map(|edge| edge.weight * self.scales[edge.to as usize]);
            self.exits[anchor as usize] = complement(returns.sum())?;
        }
        Some(())
    }

    /// The solve where each node contains the infix with the probability in `found`.
    pub fn solve(&self, found: &[Wide], options: &Options) -> Result<Solve, Error> {
        let mut solve = Solve::default();
        let mut places = vec![0; self.scales.len()];
        for members in self.components.iter() {
            for (place, &to) in (0..).zip(members) {
                places[to as usize] = place;
                for edge in self.edges_of(to, false) {
                    let (factor, _) = edge.split(found);
                    solve.operations.push(Operation::Add {
                        to,
                        from: edge.to,
                        factor,
                    });
                }
            }
            if self.edges_of(members[0], true).next().is_some() {
                self.close(members, &places, found, options, &mut solve)?;
            }
        }
        Ok(solve)
    }

    fn close(
        &self,
        members: &[u32],
        places: &[u32],
        found: &[Wide],
        options: &Options,
        solve: &mut Solve,
    ) -> Result<(), Error> {
        let (mut entries, mut exits) = (Vec::new(), Vec::new());
        for (row, &node) in (0..).zip(members) {
            let mut exit = self.exits[node as usize];
            for edge in self.edges_of(node, true) {
                let scale = self.scales[edge.to as usize] / self.scales[node as usize];
                let (kept, lost) = edge.split(found);
                entries.push((row, places[edge.to as usize], kept * scale));
                exit += lost * scale;
            }
            exits.push(exit);
        }
        if exits.iter().all(|exit| exit.is_zero()) {
            solve.closed.push(members.to_vec());
            return Ok(());
        }
        let closure = Closure::new(members.len(), &entries, &exits, options)?;
        let scales = members
            .iter()
            .map(|&node| (node, self.scales[node as usize]))
            .filter(|&(_, scale)| scale != Wide::ONE);
        let node = |place: u32| members[place as usize];
        let operations = &mut solve.operations;
        operations.extend(scales.clone().map(|(of, scale)| Operation::Scale {
            of,
            factor: Wide::ONE / scale,
        }));
        operations.extend(closure.operations().map(|operation| match operation {
            Operation::Add { to, from, factor } => Operation::Add {
                to: node(to),
                from: node(from),
                factor,
            },
            Operation::Scale { of, factor } => Operation::Scale {
                of: node(of),
                factor,
            },
        }));
        operations.extend(scales.map(|(of, factor)| Operation::Scale { of, factor }));
        Ok(())
    }
}

impl Edge {
    /// Its weight, as the part that counts and the part that does not.
    fn split(&self, found: &[Wide]) -> (Wide, Wide) {
        let found = self.unless.map_or(Wide::ZERO, |node| found[node as usize]);
        (
            self.weight * Wide::ONE.saturating_sub(found),
            self.weight * found,
        )
    }
}

/// `1 − sum`, which is zero within rounding, unless it is negative.
fn complement(sum: Wide) -> Option<Wide> {
    match 1.0 - sum.to_f64() {
        rest if rest > ROUNDING => Some(Wide::new(rest)),
        rest if rest >= -ROUNDING => Some(Wide::ZERO),
        _ => None,
    }
}
