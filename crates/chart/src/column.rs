//! What the chart keeps of one position, given the word that was read there.
//!
//! A column never changes once it is made. Inside weights over a span are divided by the
//! probability of its words given those before, and forward weights by the prefix probability,
//! so their size does not drift with the length of the line.

use prefixprob_solver::Wide;

use crate::buffer::Buffer;
use crate::compile::closure::Operation;
use crate::number::Number;
use crate::vector::Lanes;

/// How many words a symbol can span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    Any,
    OneWord,
}

impl Span {
    pub(crate) const ALL: [Span; 2] = [Span::Any, Span::OneWord];
}

/// A rule that waits for its last symbol. Its vector has the same place in its list.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Last {
    pub(crate) symbol: u32,
    pub(crate) lhs: u32,
}

/// Rules that wait for an inner symbol, to go on to a node, or a slot counted on from the nodes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Inner {
    pub(crate) symbol: u32,
    pub(crate) target: u32,
    pub(crate) vector: u32,
}

/// Entries, with their inside weights by origin.
#[derive(Clone, Debug)]
pub(crate) struct Waiting<E, N> {
    pub(crate) entries: Buffer<E>,
    pub(crate) vectors: Buffer<Lanes<N>>,
}

impl<E, N> Default for Waiting<E, N> {
    fn default() -> Self {
        Waiting {
            entries: Buffer::default(),
            vectors: Buffer::default(),
        }
    }
}

impl<E: Copy + Default, N: Number> Waiting<E, N> {
    fn clear(&mut self) {
        self.entries.clear();
        self.vectors.clear();
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.entries) + size_of_val(&*self.vectors)
    }

    fn to_wide(&self) -> Waiting<E, Wide> {
        Waiting {
            entries: self.entries.clone(),
            vectors: self.vectors.iter().map(|vector| vector.to_wide()).collect(),
        }
    }
}

/// The entries whose rules began in one block of origins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) block: u32,
    /// Where they begin and end in the lists `last`, then in the lists `inner`.
    starts: [u32; 4],
    ends: [u32; 4],
}

impl Cell {
    #[inline(always)]
    pub(crate) fn has_inner(&self) -> bool {
        self.starts[2..] != self.ends[2..]
    }
}

/// Entries stand in four lists, since later passes read each list at other times: by whether
/// their symbol is their rule's last, and by its [`Span`].
#[derive(Clone, Debug)]
pub(crate) struct Column<N> {
    /// The earliest block first. Only blocks with entries have a cell, which keeps a linear
    /// grammar's columns small.
    pub(crate) cells: Vec<Cell>,
    pub(crate) last: [Waiting<Last, N>; 2],
    pub(crate) inner: [Waiting<Inner, N>; 2],
    /// The forward weight of each variable whose symbol is predicted here, and is viable. They
    /// ascend by root, and then by variable.
    pub(crate) forward: Buffer<(u32, N)>,
    /// The inside weight of each predicted symbol over this one word.
    pub(crate) seeds: Buffer<(u32, N)>,
    /// The unit closure for longer spans that begin here.
    pub(crate) units: Buffer<Operation<N>>,
}

impl<N: Number> Default for Column<N> {
    fn default() -> Self {
        Column {
            cells: Vec::new(),
            last: Default::default(),
            inner: Default::default(),
            forward: Buffer::default(),
            seeds: Buffer::default(),
            units: Buffer::default(),
        }
    }
}

impl<N: Number> Column<N> {
    /// Whether it has many cells with few entries each, as a small grammar has on a long line.
    #[inline(always)]
    pub(crate) fn is_thin(&self) -> bool {
        let cells = self.cells.len();
        cells > 8 && self.last[Span::Any as usize].entries.len() <= 8 * cells
    }

    /// A cell's entries that wait for their last symbol, and their vectors.
    #[inline(always)]
    pub(crate) fn last_of(&self, cell: &Cell, span: Span) -> (&[Last], &[Lanes<N>]) {
        let (list, at) = (&self.last[span as usize], span as usize);
        let range = cell.starts[at] as usize..cell.ends[at] as usize;
        (&list.entries[range.clone()], &list.vectors[range])
    }

    /// A cell's entries that wait for an inner symbol, and the vectors that they refer to.
    #[inline(always)]
    pub(crate) fn inner_of(&self, cell: &Cell, span: Span) -> (&[Inner], &[Lanes<N>]) {
        let (list, at) = (&self.inner[span as usize], 2 + span as usize);
        (
            &list.entries[cell.starts[at] as usize..cell.ends[at] as usize],
            &list.vectors,
        )
    }

    /// Makes a cell of the entries added since the last one, if there are any.
    #[inline(always)]
    pub(crate) fn close_cell(&mut self, block: u32) {
        let ([a, b], [c, d]) = (&self.last, &self.inner);
        let ends = [
            a.entries.len() as u32,
            b.entries.len() as u32,
            c.entries.len() as u32,
            d.entries.len() as u32,
        ];
        let starts = self.cells.last().map_or([0; 4], |cell| cell.ends);
        if ends != starts {
            self.cells.push(Cell {
                block,
                starts,
                ends,
            });
        }
    }

    /// Empties the column, and keeps its memory.
    pub(crate) fn clear(&mut self) {
        self.cells.clear();
        self.last.iter_mut().for_each(Waiting::clear);
        self.inner.iter_mut().for_each(Waiting::clear);
        self.forward.clear();
        self.seeds.clear();
        self.units.clear();
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists: usize = self
            .last
            .iter()
            .map(Waiting::bytes)
            .chain(self.inner.iter().map(Waiting::bytes))
            .sum();
        let weights =
            size_of_val(&*self.forward) + size_of_val(&*self.seeds) + size_of_val(&*self.units);
        size_of::<Self>() + size_of_val(&*self.cells) + lists + weights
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
            last: self.last.each_ref().map(Waiting::to_wide),
            inner: self.inner.each_ref().map(Waiting::to_wide),
            forward: pairs(&self.forward),
            seeds: pairs(&self.seeds),
            units: self.units.iter().map(unit).collect(),
        }
    }
}
