//! The inner loops.
//!
//! Those that run most do not test their indices, which saves a tenth of their time. Every
//! index in a column or a lookahead is a number that the compiled grammar gave out, a pass reads
//! only those of its own grammar, and it has made room for all such numbers. Debug builds, and so
//! all tests, check each index nonetheless.
#![allow(unsafe_code)]

use crate::column::{Inner, Last};
use crate::compile::closure::Operation;
use crate::compile::lookahead::UNUSED;
use crate::compile::panels::{Row, WIDTH};
use crate::number::Number;
use crate::pass::accumulator::Sums;
use crate::vector::{LANES, Lanes, Simd, prefetch_after};

/// Where the inside weights from one origin stand: in a lane of the vectors from `first` on.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub(super) first: usize,
    pub(super) lane: usize,
}

impl Origin {
    #[inline(always)]
    fn weight<N: Number>(self, inside: &[Lanes<N>], symbol: u32) -> N {
        // SAFETY: an active block has a vector for every symbol.
        unsafe { inside.get_unchecked(self.first + symbol as usize) }.0[self.lane % LANES]
    }
}

/// [`Sums::touch`] for a symbol of an active block, or for a local number.
#[inline(always)]
fn touch<'a, N: Number>(sums: &'a mut Sums<N>, index: usize) -> &'a mut Lanes<N> {
    // SAFETY: the pass has reserved a vector for each of those.
    unsafe { std::hint::assert_unchecked(index < sums.vectors.len()) };
    sums.touch(index)
}

/// inside(lhs) += inside(symbol, origin) · vector, where the left-hand sides' vectors begin at
/// `first`. Returns the sum of all that was added.
#[inline(always)]
pub(super) fn complete<N: Number>(
    simd: impl Simd<N>,
    (entries, vectors): (&[Last], &[Lanes<N>]),
    origin: Origin,
    first: usize,
    mut inside: Sums<N>,
) -> Lanes<N> {
    let (mut total, mut run) = (Lanes::ZERO, Lanes::ZERO);
    let Some(&Last { mut lhs, .. }) = entries.first() else {
        return total;
    };
    // The entries of a left-hand side stand together, so their sum stays in registers.
    for (entry, vector) in entries.iter().zip(vectors) {
        prefetch_after(vector);
        if entry.lhs != lhs {
            let sum = touch(&mut inside, first + lhs as usize);
            (*sum, total) = (simd.add(*sum, run), simd.add(total, run));
            (run, lhs) = (Lanes::ZERO, entry.lhs);
        }
        let factor = origin.weight(inside.vectors, entry.symbol);
        simd.add_product(&mut run, Lanes::all(factor), *vector);
    }
    let sum = touch(&mut inside, first + lhs as usize);
    *sum = simd.add(*sum, run);
    simd.add(total, run)
}

/// `sums[local[target]] += inside(symbol, origin) · vector`, for the entries whose symbol has a
/// weight from `origin`, and whose target has a local number.
#[inline(always)]
pub(super) fn advance<N: Number>(
    simd: impl Simd<N>,
    (entries, vectors): (&[Inner], &[Lanes<N>]),
    origin: Origin,
    inside: &[Lanes<N>],
    local: &[u32],
    mut sums: Sums<N>,
) {
    // SAFETY: `local` has a place for every node and slot.
    let target = |entry: &Inner| *unsafe { local.get_unchecked(entry.target as usize) };
    for entries in entries.chunks(u64::BITS as usize) {
        // No pattern predicts which entries count, so they are first noted without a branch.
        let mut picked = entries.iter().rev().fold(0, |picked, entry| {
            let is_found = !origin.weight(inside, entry.symbol).is_zero();
            2 * picked + u64::from(is_found & (target(entry) != UNUSED))
        });
        while picked != 0 {
            // SAFETY: each bit stands for an entry, and an entry's vector is in the entry's list.
            let (entry, vector) = unsafe {
                let entry = entries.get_unchecked(picked.trailing_zeros() as usize);
                (entry, vectors.get_unchecked(entry.vector as usize))
            };
            picked &= picked - 1;
            let factor = Lanes::all(origin.weight(inside, entry.symbol));
            simd.add_product(touch(&mut sums, target(entry) as usize), factor, *vector);
        }
    }
}

/// `sums[target] += weight · vector` for each feed.
#[inline(always)]
pub(super) fn feed<N: Number>(
    simd: impl Simd<N>,
    feeds: &[(u32, N)],
    vector: Lanes<N>,
    sums: &mut Sums<N>,
) {
    for &(target, weight) in feeds {
        simd.add_product(touch(sums, target as usize), Lanes::all(weight), vector);
    }
}

/// `sums[target] += Σ weight · vector` for each row of a panel.
#[inline(always)]
pub(super) fn feed_panel<N: Number>(
    simd: impl Simd<N>,
    rows: &[Row<N>],
    vectors: [Lanes<N>; WIDTH],
    mut sums: Sums<N>,
) {
    for &(target, weights) in rows {
        let sum = sums.touch(target as usize);
        for (weight, vector) in weights.into_iter().zip(vectors) {
            simd.add_product(sum, Lanes::all(weight), vector);
        }
    }
}

/// `wanted[to] += predicted[from] · vector` for each link. Returns `vector` without the origins
/// at which no link's source is predicted.
#[inline(always)]
pub(super) fn want<N: Number>(
    simd: impl Simd<N>,
    links: &[(u32, u32)],
    vector: Lanes<N>,
    predicted: &[Lanes<N>],
    wanted: &mut Sums<N>,
) -> Lanes<N> {
    let Some((&(from, to), others)) = links.split_first() else {
        return Lanes::ZERO;
    };
    let mut origins = predicted[from as usize];
    simd.add_product(wanted.touch(to as usize), origins, vector);
    // Of many roots, most have been ruled out. The first link has shown any overflow.
    for &(from, to) in others {
        let forward = predicted[from as usize];
        if !simd.is_zero(forward) {
            simd.add_product(wanted.touch(to as usize), forward, vector);
            origins = simd.add(origins, forward);
        }
    }
    simd.masked(vector, origins)
}

/// Runs a closure's program. Says whether all its products were safe.
#[inline(always)]
pub(super) fn close<N: Number>(program: &[Operation<N>], weights: &mut [N]) -> bool {
    let mut safe = true;
    for operation in program {
        let source = weights[operation.from as usize];
        safe &= !source.is_too_small();
        weights[operation.to as usize] += operation.factor * source;
    }
    safe
}

/// Runs a closure's program on the weights from one origin. Says whether all its products were safe.
#[inline(always)]
pub(super) fn close_origin<N: Number>(
    program: &[Operation<N>],
    origin: Origin,
    mut inside: Sums<N>,
) -> bool {
    let mut safe = true;
    for operation in program {
        let source = origin.weight(inside.vectors, operation.from);
        safe &= !source.is_too_small();
        touch(&mut inside, origin.first + operation.to as usize).0[origin.lane % LANES] +=
            operation.factor * source;
    }
    safe
}
