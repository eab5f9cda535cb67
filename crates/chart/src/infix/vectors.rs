//! Vectors in one buffer, each knowing where it is not zero.
//!
//! A word's matrix has about one entry a row, so its products cost `n²` and not `n³`.

use super::number::Number;

/// Vectors of the same length. Entry 0 takes no part in [`Vectors::dot`].
pub(super) struct Vectors<N> {
    pub entries: Vec<N>,
    length: usize,
    /// For each vector, a range that holds every entry but entry 0 that is not zero.
    spans: Vec<(u32, u32)>,
}

const NO_SPAN: (u32, u32) = (u32::MAX, 0);

impl<N: Number> Vectors<N> {
    pub fn new(count: usize, length: usize) -> Vectors<N> {
        Vectors {
            entries: vec![N::ZERO; count * length],
            length,
            spans: vec![NO_SPAN; count],
        }
    }

    #[inline]
    pub fn get(&self, vector: usize, index: usize) -> N {
        self.entries[vector * self.length + index]
    }

    #[inline]
    pub fn set(&mut self, vector: usize, index: usize, value: N) {
        self.entries[vector * self.length + index] = value;
        if index > 0 && value != N::ZERO {
            let (start, end) = &mut self.spans[vector];
            (*start, *end) = ((*start).min(index as u32), (*end).max(index as u32 + 1));
        }
    }

    pub fn clear(&mut self, vector: usize) {
        self.entries[vector * self.length..][..self.length].fill(N::ZERO);
        self.spans[vector] = NO_SPAN;
    }

    /// The sum of the products of the entries, from entry 1, that both vectors have.
    #[inline]
    pub fn dot(&self, vector: usize, others: &Vectors<N>, other: usize) -> N {
        let (ours, theirs) = (self.spans[vector], others.spans[other]);
        let (start, end) = (ours.0.max(theirs.0) as usize, ours.1.min(theirs.1) as usize);
        if start >= end {
            return N::ZERO;
        }
        N::dot(
            &self.entries[vector * self.length..][start..end],
            &others.entries[other * others.length..][start..end],
        )
    }
}
