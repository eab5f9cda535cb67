//! Advancing: the rules that are under way at this position, one block of origins at a time.
//!
//! Completed symbols move the entries of earlier columns on to their nodes and slots. Nodes
//! then feed slots, and slots tell how much their symbols are wanted. Whatever can use the
//! next word becomes an entry of the new column. Blocks do not depend on each other here.

use crate::column::{Inner, Last, Span, Waiting};
use crate::compile::lookahead::{Fate, LocalSlot, Lookahead, UNUSED};
use crate::number::Number;
use crate::pass::accumulator::Sums;
use crate::pass::{Pass, kernels};
use crate::step::Precision;
use crate::vector::{LANES, Lanes, Simd};

impl<N: Precision> Pass<'_, N> {
    /// Takes the earliest block first, since a block needs the inside weights of later ones.
    #[inline(always)]
    pub(super) fn advance(&mut self, simd: impl Simd<N>) {
        while let Some(block) = self.workspace.blocks.next_to_advance() {
            self.set_predicted(block, |weight| weight);
            if !self.lookahead.slots.is_empty() {
                self.move_entries(simd, block);
            }
            self.leave_symbols(simd, block);
            self.leave_nodes(simd);
            self.leave_slots(simd);
            self.outcome.column.close_cell(block);
            self.set_predicted(block, |_| N::ZERO);
            self.workspace.blocks.release(block);
        }
    }

    /// Writes `value` of each forward weight of the block's columns into the workspace.
    #[inline(always)]
    fn set_predicted(&mut self, block: u32, value: impl Fn(N) -> N) {
        let predicted = &mut self.workspace.predicted[..];
        for (lane, step) in self.steps[block as usize * LANES..]
            .iter()
            .take(LANES)
            .enumerate()
        {
            for &(variable, weight) in &N::column(step).forward {
                predicted[variable as usize].0[lane] = value(weight);
            }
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
                let (entries, vectors) = column.inner_of(&column.cells[visit.cell as usize], span);
                let inside = &workspace.inside.vectors;
                let picks = kernels::pick(
                    entries,
                    inside,
                    origin,
                    &self.lookahead.local,
                    &mut workspace.picks,
                );
                kernels::add_picks(simd, picks, vectors, workspace.targets.sums());
            }
        }
    }

    /// A completed symbol is the first node of some rules, or ends the sentence.
    #[inline(always)]
    fn leave_symbols(&mut self, simd: impl Simd<N>, block: u32) {
        let (workspace, variables) = (&mut *self.workspace, &self.compiled.variables);
        let range = workspace.blocks.inside(block);
        workspace
            .inside
            .list_touched(range.clone(), &mut workspace.touched);
        let (mut inside, mut targets) = (workspace.inside.sums(), workspace.targets.sums());
        let (local, mut safe) = (&self.lookahead.local[..], self.safe);
        for &at in &workspace.touched {
            let (symbol, vector) = (at as usize - range.start, inside.take(at as usize));
            safe &= simd.is_safe(vector);
            if (local[symbol] != UNUSED) & !simd.is_zero(vector) {
                *targets.touch(local[symbol] as usize) = vector;
            } else if !self.outcome.ends.is_empty() && self.compiled.roles.closing[symbol] && safe {
                for variable in variables.of(symbol as u32) {
                    let end = simd.mul(workspace.predicted[variable], vector).sum();
                    self.outcome.ends[variables.root(variable)] += end.to_wide();
                }
            }
        }
        self.safe = safe;
    }

    /// Each node feeds its slots, and waits for the symbols that lead to longer nodes.
    #[inline(always)]
    fn leave_nodes(&mut self, simd: impl Simd<N>) {
        let (workspace, lookahead) = (&mut *self.workspace, self.lookahead);
        workspace
            .targets
            .list_touched(0..lookahead.first_slot, &mut workspace.touched);
        let (mut targets, mut safe) = (workspace.targets.sums(), true);
        for &node in &workspace.touched {
            let vector = targets.take(node as usize);
            safe &= simd.is_safe(vector);
            kernels::add_feeds(simd, &lookahead.feeds[node as usize], vector, &mut targets);
            for span in Span::ALL {
                let extensions = &lookahead.extensions[span as usize][node as usize];
                if !extensions.is_empty() {
                    let list = &mut self.outcome.column.inner[span as usize];
                    let place = list.vectors.len() as u32;
                    list.vectors.push(vector);
                    list.entries.extend(extensions.iter().map(|next| Inner {
                        symbol: next.symbol,
                        target: next.node,
                        vector: place,
                    }));
                }
            }
        }
        self.safe &= safe;
    }

    #[inline(always)]
    fn leave_slots(&mut self, simd: impl Simd<N>) {
        let (workspace, lookahead, column) = (
            &mut *self.workspace,
            self.lookahead,
            &mut *self.outcome.column,
        );
        workspace.targets.list_touched(
            lookahead.first_slot..lookahead.targets(),
            &mut workspace.touched,
        );
        let mut slots = Slots {
            lookahead,
            touched: &workspace.touched,
            targets: workspace.targets.sums(),
            predicted: &workspace.predicted,
            wanted: workspace.wanted.sums(),
            safe: true,
        };
        for (fate, end) in Fate::ALL.into_iter().zip(lookahead.fate_ends) {
            match fate {
                Fate::Dropped => while slots.next(simd, end).is_some() {},
                Fate::Last(span) => {
                    slots.keep(simd, end, &mut column.last[span as usize], |slot, _| Last {
                        symbol: slot.symbol,
                        lhs: slot.target,
                    })
                }
                Fate::Inner(span) => slots.keep(
                    simd,
                    end,
                    &mut column.inner[span as usize],
                    |slot, vector| Inner {
                        symbol: slot.symbol,
                        target: slot.target,
                        vector,
                    },
                ),
            }
        }
        self.safe &= slots.safe;
    }
}

/// The slots of one block that have weights, in order.
struct Slots<'a, N> {
    lookahead: &'a Lookahead<N>,
    touched: &'a [u32],
    targets: Sums<'a, N>,
    predicted: &'a [Lanes<N>],
    wanted: Sums<'a, N>,
    safe: bool,
}

impl<N: Number> Slots<'_, N> {
    /// Takes the next slot below `end`: wanted(X) += forward(A, i) · slot(A, X, i), for each root.
    /// Origins at which no root predicted A are dropped here, so no symbol is ever completed
    /// where it was not predicted.
    #[inline(always)]
    fn next(&mut self, simd: impl Simd<N>, end: u32) -> Option<(usize, Lanes<N>)> {
        let (&local, rest) = self
            .touched
            .split_first()
            .filter(|&(&local, _)| local < end)?;
        self.touched = rest;
        let (slot, vector) = (
            local as usize - self.lookahead.first_slot,
            self.targets.take(local as usize),
        );
        self.safe &= simd.is_safe(vector);
        Some((
            slot,
            kernels::want(
                simd,
                &self.lookahead.links[slot],
                vector,
                self.predicted,
                &mut self.wanted,
            ),
        ))
    }

    /// Takes all slots below `end`, and keeps in `list` those that still have a weight.
    #[inline(always)]
    fn keep<E>(
        &mut self,
        simd: impl Simd<N>,
        end: u32,
        list: &mut Waiting<E, N>,
        entry: impl Fn(LocalSlot, u32) -> E,
    ) {
        while let Some((slot, vector)) = self.next(simd, end) {
            // Pushing and perhaps taking back is faster than a branch that no pattern predicts.
            let (entries, vectors) = (list.entries.len(), list.vectors.len());
            let kept = usize::from(!simd.is_zero(vector));
            list.entries
                .push(entry(self.lookahead.slots[slot], vectors as u32));
            list.vectors.push(vector);
            list.entries.truncate(entries + kept);
            list.vectors.truncate(vectors + kept);
        }
    }
}
