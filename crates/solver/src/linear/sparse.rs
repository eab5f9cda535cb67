//! The first stage of elimination: the pivots that cause little or no fill.
//!
//! The vertex with the least product of in-degree and out-degree goes first (Markowitz's rule),
//! while that product is small. This sees the direction of edges, which an ordering of the
//! symmetric pattern cannot: paths, trees, and acyclic graphs closed by a few edges vanish here
//! in linear time.

use rustc_hash::FxHashMap;

use super::matrix::{Matrix, MatrixBuilder, Rim};
use super::{Breakdown, Step};
use crate::Wide;
use crate::slack::Signed;

const NONE: u32 = u32::MAX;
/// The degree from which on an edge is looked up by hashing.
const HUB: u32 = 24;
const OUT: usize = 0;
const IN: usize = 1;

/// An edge is on two lists: `OUT` of its tail and `IN` of its head.
struct Edge {
    weight: Wide,
    /// The vertex at its far end, as seen from each list.
    far: [u32; 2],
    next: [u32; 2],
}

#[derive(Clone)]
struct Vertex {
    first: [u32; 2],
    degree: [u32; 2],
    eliminated: bool,
}

/// Edges of eliminated vertices stay on their neighbours' lists until those are next walked.
struct Graph {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    rims: Vec<Rim>,
    between_hubs: FxHashMap<(u32, u32), u32>,
}

/// The steps before and after the solve of what is left.
#[derive(Default)]
pub(super) struct Stage {
    pub forward: Vec<Step>,
    /// To be run last to first.
    pub backward: Vec<Step>,
    /// The vertices that are left.
    pub core: Vec<u32>,
}

/// Eliminates the cheap vertices, and gives the matrix of the others.
pub(super) fn eliminate(matrix: &Matrix) -> Result<(Stage, Matrix), Breakdown> {
    // On large symmetric patterns the second stage is faster, and orders as well.
    let symmetric = matrix.len() > 200 && matrix.is_mostly_symmetric();
    let max_cost = if symmetric {
        4
    } else {
        256.min(matrix.len().pow(2))
    };
    let max_edges = 4 * matrix.entries.nnz() + 10_000;
    let mut graph = Graph::of(matrix);
    let mut queue = Queue::new(max_cost);
    (0..matrix.len() as u32)
        .rev()
        .for_each(|v| queue.push(v, graph.cost(v)));
    let mut stage = Stage::default();
    let mut sides = [Vec::new(), Vec::new()];
    let mut left = matrix.len();
    while let Some((vertex, cost)) = queue.pop() {
        if graph.vertices[vertex as usize].eliminated || graph.cost(vertex) != cost {
            continue;
        }
        if cost > 4 && graph.edges.len() > max_edges {
            break;
        }
        left -= 1;
        graph.detach(vertex, &mut sides);
        let others = sides[OUT].iter().map(|&(_, weight)| weight).sum();
        let pivot = graph.rims[vertex as usize].pivot(others);
        let scale = Wide::ONE / pivot.map_err(|singular| Breakdown::at(singular, left))?;
        sides[OUT]
            .iter_mut()
            .for_each(|(_, weight)| *weight *= scale);
        graph.bypass(vertex, scale, &sides);
        stage.record(vertex, scale, &sides);
        sides
            .iter()
            .flatten()
            .for_each(|&(v, _)| queue.push(v, graph.cost(v)));
    }
    let vertices = graph.vertices.iter().zip(0..);
    stage.core = vertices
        .filter(|(v, _)| !v.eliminated)
        .map(|(_, number)| number)
        .collect();
    let core = graph.into_matrix(&stage.core);
    Ok((stage, core))
}

type Sides = [Vec<(u32, Wide)>; 2];

impl Stage {
    fn record(&mut self, vertex: u32, scale: Wide, sides: &Sides) {
        let step = |to, from, factor| Step { to, from, factor };
        if scale != Wide::ONE {
            self.forward.push(step(vertex, vertex, scale));
        }
        self.forward
            .extend(sides[IN].iter().map(|&(tail, w)| step(tail, vertex, w)));
        self.backward
            .extend(sides[OUT].iter().map(|&(head, w)| step(vertex, head, w)));
    }
}

impl Graph {
    fn of(matrix: &Matrix) -> Graph {
        let vertex = Vertex {
            first: [NONE; 2],
            degree: [0; 2],
            eliminated: false,
        };
        let mut graph = Graph {
            vertices: vec![vertex; matrix.len()],
            edges: Vec::with_capacity(matrix.entries.nnz()),
            rims: matrix.rims.clone(),
            between_hubs: FxHashMap::default(),
        };
        for row in 0..matrix.len() {
            for (column, weight) in matrix.row(row) {
                graph.link(row as u32, column as u32, weight);
            }
        }
        graph
    }

    fn cost(&self, vertex: u32) -> usize {
        let degree = self.vertices[vertex as usize].degree;
        degree[OUT] as usize * degree[IN] as usize
    }

    fn link(&mut self, tail: u32, head: u32, weight: Wide) -> u32 {
        let edge = self.edges.len() as u32;
        let next = [(tail, OUT), (head, IN)].map(|(vertex, side)| {
            let vertex = &mut self.vertices[vertex as usize];
            vertex.degree[side] += 1;
            std::mem::replace(&mut vertex.first[side], edge)
        });
        let far = [head, tail];
        self.edges.push(Edge { weight, far, next });
        edge
    }

    /// The first edge on a list that `wanted` accepts. Unlinks the dead ones on the way.
    fn search(
        &mut self,
        vertex: u32,
        side: usize,
        mut wanted: impl FnMut(u32, Wide) -> bool,
    ) -> Option<u32> {
        let (mut previous, mut at) = (NONE, self.vertices[vertex as usize].first[side]);
        while at != NONE {
            let Edge { weight, far, next } = self.edges[at as usize];
            if !self.vertices[far[side] as usize].eliminated {
                if wanted(far[side], weight) {
                    return Some(at);
                }
                previous = at;
            } else if previous == NONE {
                self.vertices[vertex as usize].first[side] = next[side];
            } else {
                self.edges[previous as usize].next[side] = next[side];
            }
            at = next[side];
        }
        None
    }

    fn add(&mut self, tail: u32, head: u32, weight: Wide) {
        let leaving = self.vertices[tail as usize].degree[OUT];
        let entering = self.vertices[head as usize].degree[IN];
        let hubs = leaving.min(entering) >= HUB;
        if hubs && let Some(&edge) = self.between_hubs.get(&(tail, head)) {
            self.edges[edge as usize].weight += weight;
            return;
        }
        let found = if leaving <= entering {
            self.search(tail, OUT, |far, _| far == head)
        } else {
            self.search(head, IN, |far, _| far == tail)
        };
        let edge = found.unwrap_or_else(|| self.link(tail, head, Wide::ZERO));
        self.edges[edge as usize].weight += weight;
        if hubs {
            self.between_hubs.insert((tail, head), edge);
        }
    }

    /// Takes `vertex` out of the graph, and lists its neighbours in `sides`.
    fn detach(&mut self, vertex: u32, sides: &mut Sides) {
        for (side, neighbours) in sides.iter_mut().enumerate() {
            neighbours.clear();
            self.search(vertex, side, |far, weight| {
                neighbours.push((far, weight));
                false
            });
            for &(far, _) in neighbours.iter() {
                self.vertices[far as usize].degree[1 - side] -= 1;
            }
        }
        self.vertices[vertex as usize].eliminated = true;
    }

    /// Replaces each path through `vertex` by an edge. The weights out of it are already scaled.
    fn bypass(&mut self, vertex: u32, scale: Wide, sides: &Sides) {
        let Rim { exit, excess, .. } = self.rims[vertex as usize];
        for &(tail, entering) in &sides[IN] {
            self.rims[tail as usize].exit += entering * scale * exit;
            self.rims[tail as usize].excess += entering * scale * excess;
            for &(head, leaving) in &sides[OUT] {
                if head == tail {
                    self.rims[tail as usize].diagonal += entering * leaving;
                } else {
                    self.add(tail, head, entering * leaving);
                }
            }
        }
    }

    fn into_matrix(mut self, core: &[u32]) -> Matrix {
        let mut places = vec![NONE; self.vertices.len()];
        core.iter()
            .zip(0..)
            .for_each(|(&vertex, place)| places[vertex as usize] = place);
        let mut matrix = MatrixBuilder::new(core.len());
        for &vertex in core {
            self.search(vertex, OUT, |head, weight| {
                matrix.add(places[head as usize], weight);
                false
            });
            let rim = self.rims[vertex as usize];
            matrix.add(places[vertex as usize], rim.diagonal);
            // Not netted: the size of both tells a later pivot what its rounding is.
            let (plus, minus) = (rim.exit, rim.excess);
            matrix.end_row(Signed { plus, minus });
        }
        matrix.finish()
    }
}

/// Vertices by cost. An entry whose cost has changed since is stale, and the caller skips it.
struct Queue {
    buckets: Vec<Vec<u32>>,
    lowest: usize,
}

impl Queue {
    fn new(max_cost: usize) -> Queue {
        Queue {
            buckets: vec![Vec::new(); max_cost + 1],
            lowest: 0,
        }
    }

    fn push(&mut self, vertex: u32, cost: usize) {
        if let Some(bucket) = self.buckets.get_mut(cost) {
            bucket.push(vertex);
            self.lowest = self.lowest.min(cost);
        }
    }

    fn pop(&mut self) -> Option<(u32, usize)> {
        loop {
            match self.buckets.get_mut(self.lowest)?.pop() {
                Some(vertex) => return Some((vertex, self.lowest)),
                None => self.lowest += 1,
            }
        }
    }
}
