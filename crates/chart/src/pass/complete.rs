//! Completion: the inside weight of every symbol that ends at this position.
//!
//! inside(A, i) = Σ waiting(A, X, i → k) · inside(X, k), over origins i < k and last symbols X.
//! This is a triangular system in the origins, solved from the latest to the earliest. Each
//! block takes all its terms at one go, while its sums are in the cache.

use crate::column::Span;
use crate::pass::Pass;
use crate::pass::blocks::Visit;
use crate::pass::kernels::{self, Origin};
use crate::step::Precision;
use crate::vector::{LANES, Lanes, Simd};

impl<N: Precision> Pass<'_, N> {
    #[inline(always)]
    pub(super) fn complete(&mut self, simd: impl Simd<N>) {
        let last = self.steps.len() - 1;
        self.workspace.blocks.activate((last / LANES) as u32);
        while let Some(block) = self.workspace.blocks.next_to_complete() {
            self.workspace
                .inside
                .reserve(self.workspace.blocks.inside(block).end);
            // Not zero at the origins from which some symbol reaches this position.
            let mut origins = Lanes::ZERO;
            for visit in 0..self.workspace.blocks.visits(block).len() {
                origins = simd.add(
                    origins,
                    self.complete_cell(simd, self.workspace.blocks.visits(block)[visit]),
                );
            }
            for position in
                (block as usize * LANES..=last.min(block as usize * LANES + LANES - 1)).rev()
            {
                if position == last {
                    self.plant_seeds(position);
                } else if { origins }.0[position % LANES].is_zero() {
                    continue;
                } else {
                    let units = &N::column(&self.steps[position]).units;
                    self.safe &= kernels::close_origin(
                        units,
                        self.origin(position),
                        self.workspace.inside.sums(),
                    );
                }
                for (at, cell) in N::column(&self.steps[position]).cells.iter().enumerate() {
                    let visit = Visit {
                        position: position as u32,
                        cell: at as u32,
                    };
                    self.workspace.blocks.add_visit(cell.block, visit);
                    if cell.block == block {
                        origins = simd.add(origins, self.complete_cell(simd, visit));
                    }
                }
            }
        }
    }

    /// The inside weights over the last word, which have been through the unit closure already.
    #[inline(always)]
    fn plant_seeds(&mut self, position: usize) {
        let origin = self.origin(position);
        let mut inside = self.workspace.inside.sums();
        for &(symbol, weight) in &*N::column(&self.steps[position]).seeds {
            inside.touch(origin.first + symbol as usize).0[origin.lane] = weight;
        }
    }

    /// Gives the inside weights from a position to the rules of one cell that end with them.
    /// Returns the sum of all that this adds.
    #[inline(always)]
    fn complete_cell(&mut self, simd: impl Simd<N>, visit: Visit) -> Lanes<N> {
        let position = visit.position as usize;
        let column = N::column(&self.steps[position]);
        let cell = &column.cells[visit.cell as usize];
        let (origin, first) = (
            self.origin(position),
            self.workspace.blocks.inside(cell.block).start,
        );
        let mut total = Lanes::ZERO;
        for &span in self.spans_from(position) {
            let (entries, inside) = (column.last_of(cell, span), self.workspace.inside.sums());
            let added = simd.apart(
                #[inline(always)]
                || kernels::complete(simd, entries, origin, first, inside),
            );
            total = simd.add(total, added);
        }
        total
    }

    #[inline(always)]
    pub(super) fn origin(&self, position: usize) -> Origin {
        Origin {
            first: self
                .workspace
                .blocks
                .inside((position / LANES) as u32)
                .start,
            lane: position % LANES,
        }
    }

    /// The kinds of symbol that can reach from `position` to the current one.
    #[inline(always)]
    pub(super) fn spans_from(&self, position: usize) -> &'static [Span] {
        if position + 1 == self.steps.len() {
            &Span::ALL
        } else {
            &[Span::Any]
        }
    }
}
