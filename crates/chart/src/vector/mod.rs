//! Vectors of weights, one for each origin in a block of eight, and the arithmetic on them.
//!
//! No product is fused with its sum, so every set of instructions gives the same bits.

mod instructions;
#[cfg(target_arch = "x86_64")]
mod x86;

use prefixprob_solver::Wide;

pub(crate) use self::instructions::{Instructions, Vectorised};
use crate::number::Number;

/// The origins in a block.
pub(crate) const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(crate) struct Lanes<N>(pub(crate) [N; LANES]);

impl<N: Number> Lanes<N> {
    pub(crate) const ZERO: Self = Lanes([N::ZERO; LANES]);

    #[inline(always)]
    pub(crate) fn all(weight: N) -> Self {
        Lanes([weight; LANES])
    }

    #[inline(always)]
    pub(crate) fn sum(&self) -> N {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    pub(crate) fn to_wide(self) -> Lanes<Wide> {
        Lanes(self.0.map(N::to_wide))
    }
}

impl<N: Number> Default for Lanes<N> {
    fn default() -> Self {
        Lanes::ZERO
    }
}

/// Asks for the memory at `address` to be brought into the cache, and does not wait for it.
#[inline(always)]
fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    x86::prefetch(address.cast());
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Asks for all of `items`.
pub(crate) fn prefetch_all<T>(items: &[T]) {
    for offset in (0..size_of_val(items)).step_by(64) {
        prefetch(items.as_ptr().wrapping_byte_add(offset));
    }
}

/// Asks for the vector that a loop will reach some steps after this one.
#[inline(always)]
pub(crate) fn prefetch_after<N>(vector: &Lanes<N>) {
    prefetch(std::ptr::from_ref(vector).wrapping_add(8));
}

/// Arithmetic lane by lane. A value of such a type proves that the machine can do it.
pub(crate) trait Simd<N>: Copy {
    /// Runs `kernel`, which is `#[inline(always)]`, as a function of its own with these
    /// instructions. Its loop then has all registers to itself.
    fn apart<T>(self, kernel: impl FnOnce() -> T) -> T;

    fn add(self, left: Lanes<N>, right: Lanes<N>) -> Lanes<N>;

    fn mul(self, left: Lanes<N>, right: Lanes<N>) -> Lanes<N>;

    /// `vector` where `mask` is not zero, and zero elsewhere.
    fn masked(self, vector: Lanes<N>, mask: Lanes<N>) -> Lanes<N>;

    fn is_zero(self, vector: Lanes<N>) -> bool;

    /// The lanes that are [too small](Number::is_too_small) to multiply, and zero elsewhere.
    fn too_small(self, vector: Lanes<N>) -> Lanes<N>;

    /// Bytes that are 0 or 255, as bits.
    #[inline(always)]
    fn packed(self, bytes: &[u8; 64]) -> u64 {
        // The product gathers the top bit of each of eight bytes in its top byte.
        let eight = |bytes: &[u8; 8]| {
            (u64::from_le_bytes(*bytes) & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081)
                >> 56
        };
        bytes
            .as_chunks::<8>()
            .0
            .iter()
            .rev()
            .fold(0, |bits, bytes| bits << 8 | eight(bytes))
    }

    /// `sum += left · right`.
    #[inline(always)]
    fn add_product(self, sum: &mut Lanes<N>, left: Lanes<N>, right: Lanes<N>)
    where
        N: Copy,
    {
        *sum = self.add(*sum, self.mul(left, right));
    }
}

/// Plain loops, which the compiler vectorises with what its target has on every machine.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

#[inline(always)]
fn zip<N: Copy>(mut left: Lanes<N>, right: Lanes<N>, combine: impl Fn(N, N) -> N) -> Lanes<N> {
    for lane in 0..LANES {
        left.0[lane] = combine(left.0[lane], right.0[lane]);
    }
    left
}

impl<N: Number> Simd<N> for Portable {
    #[inline(never)]
    fn apart<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }

    #[inline(always)]
    fn add(self, left: Lanes<N>, right: Lanes<N>) -> Lanes<N> {
        zip(left, right, N::add)
    }

    #[inline(always)]
    fn mul(self, left: Lanes<N>, right: Lanes<N>) -> Lanes<N> {
        zip(left, right, N::mul)
    }

    #[inline(always)]
    fn masked(self, vector: Lanes<N>, mask: Lanes<N>) -> Lanes<N> {
        zip(
            vector,
            mask,
            |weight, mask| if mask == N::ZERO { N::ZERO } else { weight },
        )
    }

    #[inline(always)]
    fn is_zero(self, vector: Lanes<N>) -> bool {
        vector.sum().is_zero()
    }

    #[inline(always)]
    fn too_small(self, vector: Lanes<N>) -> Lanes<N> {
        zip(vector, vector, |weight, _| {
            if weight.is_too_small() {
                weight
            } else {
                N::ZERO
            }
        })
    }
}
