//! Advancing: the rules that are under way at this position, one block of origins at a time.
//!
//! Completed symbols move the entries of earlier columns on to their nodes and slots. Nodes
//! then feed slots, and slots tell how much their symbols are wanted. Whatever can use the
//! next word becomes an entry of the new column. Blocks do not depend on each other here.

use crate::column::{Awaits, Entry, Span};
use crate::compile::lookahead::UNUSED;
use crate::lanes::{LANES, Lanes};
use crate::pass::blocks::Visit;
use crate::pass::{Pass, kernels};
use crate::step::Precision;

impl<N: Precision> Pass<'_, N> {
    /// Takes the earliest block first, since a block needs the inside weights of later ones.
    #[inline(always)]
    pub(super) fn advance(&mut self) {
        let mut touched = std::mem::take(&mut self.workspace.touched);
        while let Some(block) = self.workspace.blocks.next_to_advance() {
            self.set_predicted(block, |weight| weight);
            if !self.lookahead.slots.is_empty() {
                self.move_entries(block);
            }
            self.workspace
                .blocks
                .get(block)
                .inside
                .list_touched(0..self.compiled.symbols, &mut touched);
            for &symbol in &touched {
                self.begin_rules(block, symbol);
            }
            self.workspace
                .targets
                .list_touched(0..self.lookahead.first_slot, &mut touched);
            for &node in &touched {
                let vector = self.workspace.targets.take(node as usize);
                self.safe &= vector.is_safe();
                self.leave_node(node as usize, vector);
            }
            self.workspace.targets.list_touched(
                self.lookahead.first_slot..self.lookahead.targets(),
                &mut touched,
            );
            for &slot in &touched {
                self.leave_slot(slot as usize);
            }
            self.outcome.column.close_cell(block);
            self.set_predicted(block, |_| N::ZERO);
            self.workspace.blocks.release(block);
        }
        self.workspace.touched = touched;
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
    fn move_entries(&mut self, block: u32) {
        let local = &self.lookahead.local[..];
        for visit in 0..self.workspace.blocks.get(block).visits.len() {
            let Visit { position, cell } = self.workspace.blocks.get(block).visits[visit];
            let column = N::column(&self.steps[position as usize]);
            for &span in self.spans_from(position as usize) {
                let workspace = &mut *self.workspace;
                let entries = column.entries(cell as usize, Awaits::Inner, span);
                let inside = &workspace.blocks.get(position / LANES as u32).inside.vectors;
                let lane = position as usize % LANES;
                let picks = kernels::pick(
                    entries,
                    inside,
                    lane,
                    |target| local[target as usize],
                    &mut workspace.picks,
                );
                kernels::add_picks(picks, &column.vectors, &mut workspace.targets);
            }
        }
    }

    /// A completed symbol is the first of some rules, or ends the sentence.
    #[inline(always)]
    fn begin_rules(&mut self, block: u32, symbol: u32) {
        let vector = self
            .workspace
            .blocks
            .get(block)
            .inside
            .take(symbol as usize);
        self.safe &= vector.is_safe();
        let node = self.lookahead.local[symbol as usize];
        if node != UNUSED {
            self.leave_node(node as usize, vector);
        } else if !self.outcome.ends.is_empty()
            && self.compiled.roles.closing[symbol as usize]
            && self.safe
        {
            for variable in self.compiled.variables.of(symbol) {
                let mut ends = Lanes::ZERO;
                ends.add_product(self.workspace.predicted[variable], vector);
                self.outcome.ends[self.compiled.variables.root(variable)] += ends.sum().to_wide();
            }
        }
    }

    #[inline(always)]
    fn leave_node(&mut self, node: usize, vector: Lanes<N>) {
        kernels::add_feeds(
            &self.lookahead.feeds[node],
            vector,
            &mut self.workspace.targets,
        );
        let column = &mut self.outcome.column;
        let extensions = [
            &self.lookahead.extensions[0][node],
            &self.lookahead.extensions[1][node],
        ];
        if extensions[0].len() + extensions[1].len() > 0 {
            let place = column.vectors.len() as u32;
            column.vectors.push(vector);
            for span in Span::ALL {
                let entries = extensions[span as usize].iter();
                let entries = entries.map(|next| Entry {
                    symbol: next.symbol,
                    target: next.node,
                    vector: place,
                });
                column.entries_mut(Awaits::Inner, span).extend(entries);
            }
        }
    }

    /// wanted(X) += forward(A, i) · slot(A, X, i), for each root. Origins at which no root
    /// predicted A are dropped here, so no symbol is ever completed where it was not predicted.
    #[inline(always)]
    fn leave_slot(&mut self, local: usize) {
        let workspace = &mut *self.workspace;
        let number = local - self.lookahead.first_slot;
        let vector = workspace.targets.take(local);
        self.safe &= vector.is_safe();
        let mut origins = Lanes::ZERO;
        for &(from, to) in &self.lookahead.links[number] {
            let forward = workspace.predicted[from as usize];
            workspace
                .wanted
                .touch(to as usize)
                .add_product(forward, vector);
            origins.add(forward);
        }
        let (slot, vector) = (self.lookahead.slots[number], vector.masked(origins));
        if let Some((awaits, span, target)) = slot.entry
            && !vector.is_zero()
        {
            let column = &mut self.outcome.column;
            let entry = Entry {
                symbol: slot.symbol,
                target,
                vector: column.vectors.len() as u32,
            };
            column.entries_mut(awaits, span).push(entry);
            column.vectors.push(vector);
        }
    }
}
