//! What the chart keeps of one position, given the word that was read there.
//!
//! A column never changes once it is made. Inside weights over a span are divided by the
//! probability of its words given those before, and forward weights by the prefix probability,
//! so their size does not drift with the length of the line.

use prefixprob_solver::Wide;

use crate::compile::closure::Operation;
use crate::lanes::Lanes;
use crate::number::Number;

/// Which symbol of its rules an entry waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Awaits {
    /// The last. The entry's target is the left-hand side.
    Last,
    /// Another. The entry's target is a node, or a slot counted on from the nodes.
    Inner,
}

/// How many words a symbol can span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    Any,
    OneWord,
}

impl Span {
    pub(crate) const ALL: [Span; 2] = [Span::Any, Span::OneWord];
}

/// When `symbol` is found from this position on, `vector` times its weight is added to `target`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) symbol: u32,
    pub(crate) target: u32,
    pub(crate) vector: u32,
}

/// The entries whose rules began in one block of origins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) block: u32,
    /// Where they end in each of the column's lists.
    ends: [u32; 4],
}

#[derive(Clone, Debug)]
pub(crate) struct Column<N> {
    /// Only blocks with entries have a cell, which keeps a linear grammar's columns small.
    pub(crate) cells: Vec<Cell>,
    entries: [Vec<Entry>; 4],
    pub(crate) vectors: Vec<Lanes<N>>,
    /// The forward weight of each variable whose symbol is predicted here, and is viable.
    pub(crate) forward: Vec<(u32, N)>,
    /// The inside weight of each predicted symbol over this one word.
    pub(crate) seeds: Vec<(u32, N)>,
    /// The unit closure for longer spans that begin here.
    pub(crate) units: Vec<Operation<N>>,
}

impl<N> Default for Column<N> {
    fn default() -> Self {
        Column {
            cells: Vec::new(),
            entries: Default::default(),
            vectors: Vec::new(),
            forward: Vec::new(),
            seeds: Vec::new(),
            units: Vec::new(),
        }
    }
}

#[inline(always)]
fn list(awaits: Awaits, span: Span) -> usize {
    2 * awaits as usize + span as usize
}

impl<N: Number> Column<N> {
    #[inline(always)]
    pub(crate) fn entries(&self, cell: usize, awaits: Awaits, span: Span) -> &[Entry] {
        let list = list(awaits, span);
        let start = cell
            .checked_sub(1)
            .map_or(0, |before| self.cells[before].ends[list]);
        &self.entries[list][start as usize..self.cells[cell].ends[list] as usize]
    }

    #[inline(always)]
    pub(crate) fn entries_mut(&mut self, awaits: Awaits, span: Span) -> &mut Vec<Entry> {
        &mut self.entries[list(awaits, span)]
    }

    /// Makes a cell of the entries added since the last one, if there are any.
    #[inline(always)]
    pub(crate) fn close_cell(&mut self, block: u32) {
        let ends = [0, 1, 2, 3].map(|list| self.entries[list].len() as u32);
        if ends != self.cells.last().map_or([0; 4], |cell| cell.ends) {
            self.cells.push(Cell { block, ends });
        }
    }

    /// Empties the column, and keeps its memory.
    pub(crate) fn clear(&mut self) {
        self.cells.clear();
        self.entries.iter_mut().for_each(Vec::clear);
        self.vectors.clear();
        self.forward.clear();
        self.seeds.clear();
        self.units.clear();
    }

    pub(crate) fn bytes(&self) -> usize {
        let entries: usize = self
            .entries
            .iter()
            .map(|entries| size_of_val(&**entries))
            .sum();
        let weights =
            size_of_val(&*self.vectors) + size_of_val(&*self.forward) + size_of_val(&*self.seeds);
        entries + weights + size_of_val(&*self.cells) + size_of_val(&*self.units)
    }

    pub(crate) fn to_wide(&self) -> Column<Wide> {
        let pairs = |pairs: &[(u32, N)]| {
            pairs
                .iter()
                .map(|&(key, weight)| (key, weight.to_wide()))
                .collect()
        };
        let unit = |&Operation { to, from, factor }: &Operation<N>| Operation {
            to,
            from,
            factor: factor.to_wide(),
        };
        Column {
            cells: self.cells.clone(),
            entries: self.entries.clone(),
            vectors: self.vectors.iter().map(|vector| vector.to_wide()).collect(),
            forward: pairs(&self.forward),
            seeds: pairs(&self.seeds),
            units: self.units.iter().map(unit).collect(),
        }
    }
}
