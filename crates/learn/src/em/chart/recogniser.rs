//! Finds the spans that begin at one origin, given all that begin later, and writes the tape.
//!
//! An item is a node of the trie over `origin..end`. Ends are taken in rising order, so an item
//! has all its additions when it is taken up. It does no arithmetic: masks say in which lanes an
//! item exists, and a step is written only if it has a lane.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::context::MaskCache;
use super::lanes::Mask;
use super::queue::Queue;
use super::tables::Tables;
use super::tape::{Closing, Slot, Tape};
use super::{Batch, Bounds, GaveUp};

/// No slot yet. Slot 0 holds a constant, which nothing is added to.
const NONE: Slot = 0;

/// The spans of one symbol from one origin, in consecutive slots by rising end.
#[derive(Clone, Copy, Default)]
struct Run {
    symbol: u32,
    first: Slot,
    count: u32,
}

/// What begins at one position.
#[derive(Default)]
struct Row {
    /// The words, then the nonterminals.
    runs: Vec<Run>,
    words: usize,
    /// The slots of the nonterminals' spans.
    slots: Range<usize>,
}

pub(super) struct Recogniser<'a> {
    tables: &'a Tables,
    bounds: Bounds<'a>,
    max_memory: u64,
    pub(super) tape: Tape,
    rows: Vec<Row>,
    /// By slot, for words and published spans.
    end_of: Vec<u32>,
    /// By nonterminal, the lanes in which it can begin at the origin.
    before: Vec<Mask>,
    after: MaskCache,
    /// By nonterminal, the lanes in which it can span from the origin to the end at hand.
    allowed: Vec<Mask>,
    /// By symbol, its spans from the end at hand.
    ahead: Vec<Run>,
    /// By end, the node and slot of each item that waits.
    items: Vec<Vec<(u32, Slot)>>,
    ends: Queue,
    /// For each node in `nodes`, the slot of its waiting item by end.
    cells: Vec<Slot>,
    /// By node, where its cells begin, or 0.
    cells_of: Vec<usize>,
    nodes: Vec<u32>,
    /// By nonterminal, the slot of its span to the end at hand.
    finished: Vec<Slot>,
    pending: Queue,
    /// The symbol, end and slot of the origin's spans.
    found: Vec<(u32, u32, Slot)>,
}

impl<'a> Recogniser<'a> {
    pub(super) fn new(tables: &'a Tables, bounds: Bounds<'a>) -> Recogniser<'a> {
        let mut pending = Queue::default();
        pending.fit(tables.nonterminals);
        Recogniser {
            tables,
            bounds,
            max_memory: 0,
            tape: Tape::default(),
            rows: Vec::new(),
            end_of: Vec::new(),
            before: vec![0; tables.nonterminals],
            after: MaskCache::default(),
            allowed: vec![0; tables.nonterminals],
            ahead: vec![Run::default(); tables.first.len()],
            items: Vec::new(),
            ends: Queue::default(),
            cells: Vec::new(),
            cells_of: vec![0; tables.nodes],
            nodes: Vec::new(),
            finished: vec![NONE; tables.nonterminals],
            pending,
            found: Vec::new(),
        }
    }

    /// Forgets an origin that was given up half way, and frees its memory.
    pub(super) fn reset(&mut self) {
        *self = Recogniser::new(self.tables, self.bounds);
    }

    /// Starts a tape with a slot for each word at each position.
    pub(super) fn begin(&mut self, batch: Batch, bytes_per_slot: usize) {
        let positions = batch.length() + 1;
        // A vector that doubles holds three times its length for a moment. Slots are numbered
        // in 32 bits.
        self.max_memory = (self.bounds.max_memory / 3).min((bytes_per_slot as u64) << 31);
        self.tape.begin(self.tables.constants.len(), bytes_per_slot);
        self.end_of.resize(self.tables.constants.len(), 0);
        self.after.begin(positions, self.tables.nonterminals);
        self.ends.fit(positions);
        self.items.resize_with(positions, Vec::new);
        self.rows.resize_with(positions, Row::default);
        for (position, row) in self.rows.iter_mut().enumerate() {
            row.runs.clear();
            for (lane, word) in batch.words_at(position).enumerate() {
                let Some(word) = word else { continue };
                let symbol = (self.tables.nonterminals + word) as u32;
                if let Some(run) = row.runs.iter().find(|run| run.symbol == symbol) {
                    self.tape.masks[run.first as usize] |= 1 << lane;
                    continue;
                }
                let (first, count) = (self.tape.slot(1 << lane), 1);
                row.runs.push(Run {
                    symbol,
                    first,
                    count,
                });
                self.end_of.push(position as u32 + 1);
            }
            row.words = row.runs.len();
        }
    }

    pub(super) fn lift_memory_limit(&mut self) {
        self.max_memory = u64::MAX;
    }

    /// Writes the steps for the spans from `origin`, and gives the slots that they end up in.
    pub(super) fn find_spans(
        &mut self,
        batch: Batch,
        origin: usize,
    ) -> Result<Range<usize>, GaveUp> {
        let contexts = &self.tables.contexts;
        let before = batch.words_at(origin.wrapping_sub(1));
        contexts.before.fill(&mut self.before, before);
        let row = &self.rows[origin];
        let begun = |word: &Run| (self.tables.first[word.symbol as usize], word.first);
        self.items[origin + 1].extend(row.runs[..row.words].iter().map(begun));
        self.ends.insert(origin as u32 + 1);
        self.found.clear();
        while let Some(end) = self.ends.pop() {
            let bytes =
                self.tape.bytes() + (self.nodes.len() * self.rows.len() * size_of::<Slot>()) as u64;
            if bytes > self.max_memory || self.bounds.stop.load(Relaxed) {
                return Err(GaveUp);
            }
            let fill = |masks: &mut _| contexts.after.fill(masks, batch.words_at(end as usize));
            let after = self.after.get(end as usize, fill);
            for (allowed, (before, after)) in
                self.allowed.iter_mut().zip(self.before.iter().zip(after))
            {
                *allowed = before & after;
            }
            self.take_up(end);
        }
        for node in self.nodes.drain(..) {
            self.cells_of[node as usize] = 0;
        }
        self.found.sort_by_key(|&(symbol, _, _)| symbol);
        let first = self.tape.masks.len();
        for &(_, _, slot) in &self.found {
            let copy = self.tape.slot(0);
            self.tape
                .add(copy, self.tables.one, slot, self.tape.masks[slot as usize]);
        }
        Ok(first..self.tape.masks.len())
    }

    /// Lets earlier origins use the spans last found, which now lie in `slots`.
    pub(super) fn publish(&mut self, origin: usize, slots: Range<usize>) {
        self.end_of.resize(slots.start, 0);
        self.end_of
            .extend(self.found.iter().map(|&(_, end, _)| end));
        let row = &mut self.rows[origin];
        let mut first = slots.start as Slot;
        for spans in self.found.chunk_by(|a, b| a.0 == b.0) {
            let (symbol, count) = (spans[0].0, spans.len() as u32);
            row.runs.push(Run {
                symbol,
                first,
                count,
            });
            first += count;
        }
        row.slots = slots;
    }

    pub(super) fn published(&self, origin: usize) -> Range<usize> {
        self.rows[origin].slots.clone()
    }

    /// The slot of the start symbol over the `length` words of `lane`, if they parse.
    pub(super) fn root(&self, lane: usize, length: usize) -> Option<Slot> {
        let run = (self.rows[0].runs.iter()).find(|run| run.symbol == self.tables.start)?;
        (run.first..run.first + run.count).find(|&slot| {
            self.end_of[slot as usize] as usize == length
                && self.tape.masks[slot as usize] >> lane & 1 == 1
        })
    }

    /// Takes up the items that end at `end`, and the nonterminals that they finish.
    fn take_up(&mut self, end: u32) {
        for run in &self.rows[end as usize].runs {
            self.ahead[run.symbol as usize] = *run;
        }
        let mut items = std::mem::take(&mut self.items[end as usize]);
        for (node, slot) in items.drain(..) {
            if let cells @ 1.. = self.cells_of[node as usize] {
                self.cells[cells + end as usize] = NONE;
            }
            self.advance(node, slot);
        }
        self.items[end as usize] = items;
        while let Some(symbol) = self.pending.pop() {
            match self.tables.cycle_of[symbol as usize] {
                Some(cycle) => self.finish_cycle(cycle, end),
                None => {
                    let slot = std::mem::take(&mut self.finished[symbol as usize]);
                    self.finish(symbol, end, slot);
                }
            }
        }
        for run in &self.rows[end as usize].runs {
            self.ahead[run.symbol as usize].count = 0;
        }
    }

    fn finish(&mut self, symbol: u32, end: u32, slot: Slot) {
        self.found.push((symbol, end, slot));
        self.advance(self.tables.first[symbol as usize], slot);
    }

    /// Finishes all members of a cycle together.
    fn finish_cycle(&mut self, cycle: u32, end: u32) {
        let members = self.tables.cycles[cycle as usize].members.clone();
        let slots = &mut self.finished[members.start as usize..members.end as usize];
        let entered = slots.iter().filter(|&&slot| slot != NONE);
        let mask = entered.fold(0, |mask, &slot| mask | self.tape.masks[slot as usize]);
        let first = self.tape.masks.len() as Slot;
        for slot in slots {
            let copy = self.tape.slot(mask);
            if *slot != NONE {
                self.tape
                    .add(copy, self.tables.one, std::mem::take(slot), mask);
            }
        }
        self.pending.remove_below(members.end);
        let after = self.tape.steps.len();
        self.tape.closings.push(Closing {
            after,
            cycle,
            first,
        });
        for (symbol, slot) in members.zip(first..) {
            self.finish(symbol, end, slot);
        }
    }

    /// Ends the rules that end at `node`, and moves on over each span that lies ahead.
    #[inline]
    fn advance(&mut self, node: u32, slot: Slot) {
        let mask = self.tape.masks[slot as usize];
        for ending in self.tables.endings.of(node) {
            let lanes = mask & self.allowed[ending.lhs as usize];
            if lanes != 0 {
                let span = &mut self.finished[ending.lhs as usize];
                if *span == NONE {
                    *span = self.tape.slot(0);
                    self.pending.insert(ending.lhs);
                }
                self.tape.add(*span, ending.weight, slot, lanes);
            }
        }
        for edge in self.tables.edges.of(node) {
            let run = self.ahead[edge.symbol as usize];
            for span in run.first..run.first + run.count {
                let lanes = mask & self.tape.masks[span as usize];
                if lanes != 0 {
                    let item = self.item(edge.node, self.end_of[span as usize]);
                    self.tape.add(item, slot, span, lanes);
                }
            }
        }
    }

    #[inline]
    fn item(&mut self, node: u32, end: u32) -> Slot {
        if self.cells_of[node as usize] == 0 {
            self.nodes.push(node);
            let cells = self.nodes.len() * self.rows.len();
            self.cells_of[node as usize] = cells;
            if self.cells.len() < cells + self.rows.len() {
                self.cells.resize(cells + self.rows.len(), NONE);
            }
        }
        let cell = &mut self.cells[self.cells_of[node as usize] + end as usize];
        if *cell == NONE {
            *cell = self.tape.slot(0);
            self.items[end as usize].push((node, *cell));
            self.ends.insert(end);
        }
        *cell
    }
}
