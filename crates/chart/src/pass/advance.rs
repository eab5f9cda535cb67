//! Advancing: the rules that are under way at this position, one block of origins at a time.
//!
//! Completed symbols move the entries of earlier columns on to their nodes and slots. Nodes
//! then feed [slots](super::slots). Whatever can use the next word
//! becomes an entry of the new column. Blocks do not depend on each other here.

use std::hint::select_unpredictable;

use crate::column::{Inner, Span, Waiting};
use crate::compile::lookahead::UNUSED;
use crate::compile::network::Extension;
use crate::compile::panels::WIDTH;
use crate::number::Number;
use crate::pass::{Pass, kernels};
use crate::step::Precision;
use crate::vector::{Lanes, Simd, prefetch_after};

impl<N: Precision> Pass<'_, N> {
    /// Takes the earliest block first, since a block needs the inside weights of later ones.
    #[inline(always)]
    pub(super) fn advance(&mut self, simd: impl Simd<N>) {
        while let Some(block) = self.workspace.blocks.next_to_advance() {
            if !self.lookahead.slots.is_empty() {
                self.move_entries(simd, block);
            }
            self.leave_symbols(simd, block);
            self.leave_nodes(simd);
            self.leave_slots(simd, block);
            self.outcome.column.close_cell(block);
            self.workspace.blocks.release(block);
        }
    }

    /// target(i) += entry(i → k) · inside(X, k), for the entries that wait for an inner symbol X.
    #[inline(always)]
    fn move_entries(&mut self, simd: impl Simd<N>, block: u32) {
        for visit in 0..self.workspace.blocks.visits(block).len() {
            let visit = self.workspace.blocks.visits(block)[visit];
            let position = visit.position as usize;
            let (column, origin) = (N::column(&self.steps[position]), self.origin(position));
            for &span in self.spans_from(position) {
                let workspace = &mut *self.workspace;
                let waiting = column.inner_of(&column.cells[visit.cell as usize], span);
                if waiting.0.is_empty() {
                    continue;
                }
                let (inside, targets) = (&workspace.inside.vectors, workspace.targets.sums());
                let local = &self.lookahead.local[..];
                simd.apart(
                    #[inline(always)]
                    || kernels::advance(simd, waiting, origin, inside, local, targets),
                );
            }
        }
    }

    /// A completed symbol is the first node of some rules, or ends the sentence.
    #[inline(always)]
    fn leave_symbols(&mut self, simd: impl Simd<N>, block: u32) {
        let workspace = &mut *self.workspace;
        let range = workspace.blocks.inside(block);
        workspace
            .inside
            .list_touched(simd, range.clone(), &mut workspace.touched);
        if !self.outcome.ends.is_empty() {
            self.end_sentence(simd, block, range.start);
        }
        let workspace = &mut *self.workspace;
        let (inside, targets) = (workspace.inside.sums(), workspace.targets.sums());
        let (touched, local) = (&workspace.touched[..], &self.lookahead.local[..]);
        let spare = self.lookahead.spare();
        self.safe &= simd.apart(
            #[inline(always)]
            || {
                let (mut inside, mut targets, mut small) = (inside, targets, Lanes::ZERO);
                for &at in touched {
                    let (node, vector) =
                        (local[at as usize - range.start], inside.take(at as usize));
                    small = simd.add(small, simd.too_small(vector));
                    let is_idle = (node == UNUSED) | simd.is_zero(vector);
                    *targets.touch(select_unpredictable(is_idle, spare, node as usize)) = vector;
                }
                targets.forget(spare);
                simd.is_zero(small)
            },
        );
    }

    /// end += forward(X, i) · inside(X, i), for the closing symbols X among the touched ones,
    /// whose vectors begin at `first`.
    #[inline(always)]
    fn end_sentence(&mut self, simd: impl Simd<N>, block: u32, first: usize) {
        let (workspace, variables) = (&mut *self.workspace, &self.compiled.variables);
        for &at in &*workspace.touched {
            let (symbol, vector) = (at as usize - first, workspace.inside.vectors[at as usize]);
            if self.compiled.roles.closing[symbol] {
                let predicted = workspace.predicted.of(block, self.steps, variables.len());
                for variable in variables.of(symbol as u32) {
                    let end = simd.mul(predicted[variable], vector).sum();
                    self.safe &= end.is_safe();
                    if self.safe {
                        self.outcome.ends[variables.root(variable)] += end.to_wide();
                    }
                }
            }
        }
    }

    /// Each node feeds its slots, and waits for the symbols that lead to longer nodes.
    #[inline(always)]
    fn leave_nodes(&mut self, simd: impl Simd<N>) {
        let (workspace, lookahead) = (&mut *self.workspace, self.lookahead);
        workspace
            .targets
            .list_touched(simd, 0..lookahead.first_slot, &mut workspace.touched);
        let (nodes, mut targets) = (&workspace.touched[..], workspace.targets.sums());
        let in_panels = nodes
            .iter()
            .take_while(|&&node| (node as usize) < WIDTH * lookahead.rows.len())
            .count();
        for nodes in nodes[..in_panels].chunk_by(|a, b| *a as usize / WIDTH == *b as usize / WIDTH)
        {
            let panel = nodes[0] as usize / WIDTH;
            let vectors = std::array::from_fn(|at| targets.vectors[WIDTH * panel + at]);
            simd.apart(
                #[inline(always)]
                || kernels::feed_panel(simd, &lookahead.rows[panel], vectors, targets.again()),
            );
        }
        let inner = &mut self.outcome.column.inner;
        self.safe &= simd.apart(
            #[inline(always)]
            || {
                let (mut targets, mut small) = (targets, Lanes::ZERO);
                for &node in nodes {
                    let vector = targets.take(node as usize);
                    small = simd.add(small, simd.too_small(vector));
                    kernels::feed(simd, &lookahead.feeds[node as usize], vector, &mut targets);
                    for span in Span::ALL {
                        let extensions = &lookahead.extensions[2 * node as usize + span as usize];
                        if !extensions.is_empty() {
                            inner[span as usize].extend(extensions, vector);
                        }
                    }
                }
                simd.is_zero(small)
            },
        );
    }
}

impl<N: Number> Waiting<Inner, N> {
    /// Makes a node, with the weights `vector`, wait for the symbols of its extensions.
    #[inline(always)]
    fn extend(&mut self, extensions: &[Extension], vector: Lanes<N>) {
        let place = self.vectors.len() as u32;
        let room = &mut self.vectors.room(1)[0];
        prefetch_after(room);
        *room = vector;
        self.vectors.keep(1);
        for (entry, next) in self
            .entries
            .room(extensions.len())
            .iter_mut()
            .zip(extensions)
        {
            *entry = Inner {
                symbol: next.symbol,
                target: next.node,
                vector: place,
            };
        }
        self.entries.keep(extensions.len());
    }
}
