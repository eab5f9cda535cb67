//! The dense part of a network: nodes that feed nearly the same slots, four at a time.
//!
//! A feed reads and writes its slot's vector, which costs more than its product. A panel does that
//! once for four feeds. Latent-variable and neural grammars consist of little else.

use prefixprob_solver::Wide;

use crate::lists::Lists;

/// The nodes in a panel.
pub(crate) const WIDTH: usize = 4;

/// A node with fewer feeds gains too little.
const LEAST_FEEDS: usize = 24;

/// A slot, and the weight by which each node of the panel adds to it, which may be zero.
pub(crate) type Row<N> = (u32, [N; WIDTH]);

#[derive(Default)]
pub(crate) struct Panels {
    pub(crate) nodes: Vec<[u32; WIDTH]>,
    /// By panel.
    pub(crate) rows: Lists<Row<Wide>>,
}

impl Panels {
    /// Finds panels among nodes of the same `kind`, which should have weights at the same time.
    /// `feeds` are by node, and their slots are below `slots`.
    pub(crate) fn find(
        feeds: &Lists<(u32, Wide)>,
        slots: usize,
        kind: impl Fn(u32) -> u8,
    ) -> Panels {
        let of = |node: u32| &feeds[node as usize];
        let mut large: Vec<u32> = (0..feeds.len() as u32)
            .filter(|&node| of(node).len() >= LEAST_FEEDS)
            .collect();
        large.sort_by_cached_key(|&node| (kind(node), of(node).iter().map(|feed| feed.0).min()));
        let (mut panels, mut rows) = (Panels::default(), Vec::new());
        let mut places = vec![usize::MAX; slots];
        let mut rest = &large[..];
        while let Some(&nodes) = rest.first_chunk::<WIDTH>() {
            for (column, &node) in nodes.iter().enumerate() {
                for &(slot, weight) in of(node) {
                    let place = &mut places[slot as usize];
                    if *place == usize::MAX {
                        *place = rows.len();
                        rows.push((slot, [Wide::ZERO; WIDTH]));
                    }
                    rows[*place].1[column] = weight;
                }
            }
            let filled: usize = nodes.iter().map(|&node| of(node).len()).sum();
            let is_dense = 3 * filled >= 2 * WIDTH * rows.len();
            if is_dense && kind(nodes[0]) == kind(nodes[WIDTH - 1]) {
                panels.nodes.push(nodes);
                panels.rows.push(rows.iter().copied());
                rest = &rest[WIDTH..];
            } else {
                rest = &rest[1..];
            }
            for (slot, _) in rows.drain(..) {
                places[slot as usize] = usize::MAX;
            }
        }
        panels
    }
}
