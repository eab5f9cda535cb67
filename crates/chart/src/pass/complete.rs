//! Completion: the inside weight of every symbol that ends at this position.
//!
//! inside(A, i) = Σ waiting(A, X, i → k) · inside(X, k), over origins i < k and last symbols X.
//! This is a triangular system in the origins, solved from the latest to the earliest. Each
//! block takes all its terms at one go, while its sums are in the cache. A thin column gives all
//! its terms at one go instead, since finding each of its cells would cost more than using it.

use crate::column::{Column, Span};
use crate::pass::blocks::Visit;
use crate::pass::kernels::{self, Origin};
use crate::pass::{Pass, Workspace};
use crate::step::Precision;
use crate::vector::{LANES, Lanes, Simd};

impl<N: Precision> Pass<'_, N> {
    #[inline(always)]
    pub(super) fn complete(&mut self, simd: impl Simd<N>) {
        let last = self.steps.len() - 1;
        self.activate((last / LANES) as u32);
        while let Some(block) = self.workspace.blocks.next_to_complete() {
            let place = self.workspace.blocks.place(block);
            let mut origins = std::mem::take(&mut self.workspace.origins[place]);
            for visit in 0..self.workspace.blocks.visits(block).len() {
                let visit = self.workspace.blocks.visits(block)[visit];
                if !N::column(&self.steps[visit.position as usize]).is_thin() {
                    origins = simd.add(origins, self.complete_cell(simd, visit));
                }
            }
            let first = block as usize * LANES;
            for position in (first..=last.min(first + LANES - 1)).rev() {
                let column = N::column(&self.steps[position]);
                if position == last {
                    self.plant_seeds(position);
                } else if { origins }.0[position % LANES].is_zero() {
                    continue;
                } else {
                    let (origin, inside) = (self.origin(position), self.workspace.inside.sums());
                    self.safe &= kernels::close_origin(&column.units, origin, inside);
                }
                if column.is_thin() {
                    self.complete_column(simd, column, position);
                    origins = simd.add(origins, std::mem::take(&mut self.workspace.origins[place]));
                    continue;
                }
                for (at, cell) in column.cells.iter().enumerate() {
                    let (place, visit) = (self.activate(cell.block), Visit::new(position, at));
                    self.workspace.blocks.add_visit(place, visit);
                    if cell.block == block {
                        origins = simd.add(origins, self.complete_cell(simd, visit));
                    }
                }
            }
        }
    }

    /// Gives the inside weights from a position to all rules of its thin column that end with them.
    #[inline(always)]
    fn complete_column(&mut self, simd: impl Simd<N>, column: &Column<N>, position: usize) {
        let (origin, spans) = (self.origin(position), self.spans_from(position));
        for (at, cell) in column.cells.iter().enumerate() {
            let place = self.activate(cell.block);
            let Workspace {
                blocks,
                inside,
                origins,
                ..
            } = &mut *self.workspace;
            if cell.has_inner() {
                blocks.add_visit(place, Visit::new(position, at));
            }
            let first = blocks.inside(cell.block).start;
            for &span in spans {
                let entries = column.last_of(cell, span);
                let added = kernels::complete(simd, entries, origin, first, inside.sums());
                origins[place] = simd.add(origins[place], added);
            }
        }
    }

    /// Makes a block active, with room for its weights, if it is not. Returns its place.
    #[inline(always)]
    fn activate(&mut self, block: u32) -> usize {
        let Workspace {
            blocks,
            inside,
            origins,
            ..
        } = &mut *self.workspace;
        if !blocks.is_active(block) {
            blocks.activate(block);
            inside.reserve(blocks.inside(block).end);
            if origins.len() < blocks.active() {
                origins.push(Lanes::ZERO);
            }
        }
        blocks.place(block)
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
