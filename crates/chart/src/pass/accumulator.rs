//! Vectors that are summed into, with a note of which were touched.
//!
//! Between passes every vector is zero, so a pass costs what it touches and not what the
//! grammar has. The note is a byte and not a bit, since setting a byte waits for no earlier one.

use std::ops::Range;

use crate::buffer::Buffer;
use crate::number::Number;
use crate::vector::{Lanes, Simd};

/// How many vectors are searched at once for those that were touched.
pub(crate) const GROUP: usize = 64;

/// How many touched vectors are listed at once.
const CHUNK: usize = 8;

pub(crate) struct Accumulator<N> {
    pub(crate) vectors: Vec<Lanes<N>>,
    touched: Vec<u8>,
}

impl<N> Default for Accumulator<N> {
    fn default() -> Self {
        Accumulator {
            vectors: Vec::new(),
            touched: Vec::new(),
        }
    }
}

impl<N: Number> Accumulator<N> {
    #[inline(always)]
    pub(crate) fn reserve(&mut self, count: usize) {
        if self.vectors.len() < count {
            self.vectors.resize(count, Lanes::ZERO);
            self.touched.resize(count.next_multiple_of(GROUP), 0);
        }
    }

    /// The vectors and their notes, equally many, so that one test of an index serves both.
    #[inline(always)]
    pub(crate) fn sums(&mut self) -> Sums<'_, N> {
        let touched = &mut self.touched[..self.vectors.len()];
        Sums {
            vectors: &mut self.vectors,
            touched,
        }
    }

    /// Lists the touched vectors of `range`, which begins a group, and forgets that they were
    /// touched. The caller must [`take`](Sums::take) each.
    #[inline(always)]
    pub(crate) fn list_touched(
        &mut self,
        simd: impl Simd<N>,
        range: Range<usize>,
        list: &mut Buffer<u32>,
    ) {
        list.clear();
        let (groups, _) =
            self.touched[range.start..range.end.next_multiple_of(GROUP)].as_chunks_mut::<GROUP>();
        for (first, group) in (range.start as u32..).step_by(GROUP).zip(groups) {
            let mut bits = simd.packed(group);
            if bits != 0 {
                *group = [0; GROUP];
                let count = bits.count_ones() as usize;
                // Whole chunks are written, so that the loop's end is easy to predict.
                let (chunks, _) = list
                    .room(count.next_multiple_of(CHUNK))
                    .as_chunks_mut::<CHUNK>();
                for chunk in chunks {
                    for index in chunk {
                        *index = first + bits.trailing_zeros();
                        bits &= bits.wrapping_sub(1);
                    }
                }
                list.keep(count);
            }
        }
    }
}

/// An accumulator as a kernel holds it, in registers.
pub(crate) struct Sums<'a, N> {
    pub(crate) vectors: &'a mut [Lanes<N>],
    touched: &'a mut [u8],
}

impl<N: Number> Sums<'_, N> {
    /// The same sums, for a kernel that takes them by value.
    #[inline(always)]
    pub(crate) fn again(&mut self) -> Sums<'_, N> {
        Sums {
            vectors: self.vectors,
            touched: self.touched,
        }
    }

    /// The vector numbered `index`, to add to.
    #[inline(always)]
    pub(crate) fn touch(&mut self, index: usize) -> &mut Lanes<N> {
        self.touched[..self.vectors.len()][index] = u8::MAX;
        &mut self.vectors[index]
    }

    /// Makes a vector zero and untouched.
    #[inline(always)]
    pub(crate) fn forget(&mut self, index: usize) {
        (self.vectors[index], self.touched[index]) = (Lanes::ZERO, 0);
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, index: usize) -> Lanes<N> {
        std::mem::replace(&mut self.vectors[index], Lanes::ZERO)
    }
}
