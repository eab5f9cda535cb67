//! Vectors that are summed into, with a note of which were touched.
//!
//! Between passes every vector is zero, so a pass costs what it touches and not what the
//! grammar has. The note is a byte and not a bit, since setting a byte waits for no earlier one.

use std::ops::Range;

use crate::number::Number;
use crate::vector::Lanes;

/// How many vectors are searched at once for those that were touched.
pub(crate) const GROUP: usize = 64;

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
    pub(crate) fn list_touched(&mut self, range: Range<usize>, list: &mut Vec<u32>) {
        list.clear();
        let (groups, _) =
            self.touched[range.start..range.end.next_multiple_of(GROUP)].as_chunks_mut::<GROUP>();
        for (first, group) in (range.start as u32..).step_by(GROUP).zip(groups) {
            let mut bits = packed(group);
            if bits != 0 {
                *group = [0; GROUP];
                list.extend((0..bits.count_ones()).map(|_| {
                    let lowest = bits.trailing_zeros();
                    bits &= bits - 1;
                    first + lowest
                }));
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
    /// The vector numbered `index`, to add to.
    #[inline(always)]
    pub(crate) fn touch(&mut self, index: usize) -> &mut Lanes<N> {
        self.touched[index] = 1;
        &mut self.vectors[index]
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, index: usize) -> Lanes<N> {
        std::mem::replace(&mut self.vectors[index], Lanes::ZERO)
    }
}

/// Bytes that are 0 or 1, as bits.
#[inline(always)]
fn packed(group: &[u8; GROUP]) -> u64 {
    // The product gathers the lowest bit of each of eight bytes in its top byte.
    let eight =
        |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    group
        .as_chunks::<8>()
        .0
        .iter()
        .enumerate()
        .fold(0, |bits, (at, bytes)| bits | eight(bytes) << (8 * at))
}
