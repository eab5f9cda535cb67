//! Completion: the inside weight of every symbol that ends at this position.
//!
//! inside(A, i) = Σ waiting(A, X, i → k) · inside(X, k), over origins i < k and last symbols X.
//! This is a triangular system in the origins, solved from the latest to the earliest.

use crate::column::{Awaits, Span};
use crate::lanes::LANES;
use crate::pass::blocks::Visit;
use crate::pass::{Pass, kernels};
use crate::step::Precision;

impl<N: Precision> Pass<'_, N> {
    #[inline(always)]
    pub(super) fn complete(&mut self) {
        let last = self.steps.len() - 1;
        let block = self
            .workspace
            .blocks
            .activate((last / LANES) as u32, self.compiled.symbols);
        for &(symbol, weight) in &N::column(&self.steps[last]).seeds {
            block.inside.touch(symbol as usize).0[last % LANES] = weight;
            block.origins.0[last % LANES] = weight;
        }
        while let Some(block) = self.workspace.blocks.next_to_complete() {
            for lane in (0..LANES).rev() {
                if !self.workspace.blocks.get(block).origins.0[lane].is_zero() {
                    self.complete_from(block, lane);
                }
            }
        }
    }

    /// Finishes the inside weights at one origin, and gives them to the rules that wait there.
    #[inline(always)]
    fn complete_from(&mut self, block: u32, lane: usize) {
        let position = block as usize * LANES + lane;
        let column = N::column(&self.steps[position]);
        let spans = self.spans_from(position);
        let workspace = &mut *self.workspace;
        // The seeds of the last word have been through the unit closure already.
        if position + 1 < self.steps.len() {
            self.safe &=
                kernels::close_lane(&column.units, &mut workspace.blocks.get(block).inside, lane);
        }
        for (at, cell) in column.cells.iter().enumerate() {
            let visit = Visit {
                position: position as u32,
                cell: at as u32,
            };
            workspace
                .blocks
                .activate(cell.block, self.compiled.symbols)
                .visits
                .push(visit);
            for &span in spans {
                let entries = column.entries(at, Awaits::Last, span);
                let inside = &workspace.blocks.get(block).inside.vectors;
                let picks = kernels::pick(entries, inside, lane, |lhs| lhs, &mut workspace.picks);
                let earlier = workspace.blocks.get(cell.block);
                earlier.origins.add(kernels::add_picks(
                    picks,
                    &column.vectors,
                    &mut earlier.inside,
                ));
            }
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
