//! The inner loops. None has a branch that depends on a weight.

use crate::column::{Inner, Last};
use crate::compile::closure::Operation;
use crate::compile::lookahead::UNUSED;
use crate::number::Number;
use crate::pass::accumulator::Sums;
use crate::vector::{Lanes, Simd};

/// Where the inside weights from one origin stand: in a lane of the vectors from `first` on.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) first: usize,
    pub(crate) lane: usize,
}

/// inside(lhs) += inside(symbol, origin) · vector, where the left-hand sides' vectors begin at
/// `first`. Returns the sum of all that was added.
#[inline(always)]
pub(crate) fn complete<N: Number>(
    simd: impl Simd<N>,
    (entries, vectors): (&[Last], &[Lanes<N>]),
    origin: Origin,
    first: usize,
    mut inside: Sums<N>,
) -> Lanes<N> {
    let mut total = Lanes::ZERO;
    for (entry, &vector) in entries.iter().zip(vectors) {
        let factor = inside.vectors[origin.first + entry.symbol as usize].0[origin.lane];
        let product = simd.mul(Lanes::all(factor), vector);
        let sum = inside.touch(first + entry.lhs as usize);
        *sum = simd.add(*sum, product);
        total = simd.add(total, product);
    }
    total
}

/// An entry whose symbol was found, with the weight `factor`.
#[derive(Clone, Copy)]
pub(crate) struct Pick<N> {
    target: u32,
    vector: u32,
    factor: N,
}

/// Picks the entries whose symbol has a weight from `origin`, and whose target has a local number.
#[inline(always)]
pub(crate) fn pick<'a, N: Number>(
    entries: &[Inner],
    inside: &[Lanes<N>],
    origin: Origin,
    local: &[u32],
    picks: &'a mut Vec<Pick<N>>,
) -> &'a [Pick<N>] {
    if picks.len() < entries.len() {
        picks.resize(
            entries.len(),
            Pick {
                target: 0,
                vector: 0,
                factor: N::ZERO,
            },
        );
    }
    let (picks, inside) = (&mut picks[..], &inside[origin.first..]);
    let mut count = 0;
    for entry in entries {
        let (target, factor) = (
            local[entry.target as usize],
            inside[entry.symbol as usize].0[origin.lane],
        );
        picks[count] = Pick {
            target,
            vector: entry.vector,
            factor,
        };
        count += usize::from((target != UNUSED) & !factor.is_zero());
    }
    &picks[..count]
}

/// `sums[target] += factor · vectors[vector]` for each pick.
#[inline(always)]
pub(crate) fn add_picks<N: Number>(
    simd: impl Simd<N>,
    picks: &[Pick<N>],
    vectors: &[Lanes<N>],
    mut sums: Sums<N>,
) {
    for pick in picks {
        simd.add_product(
            sums.touch(pick.target as usize),
            Lanes::all(pick.factor),
            vectors[pick.vector as usize],
        );
    }
}

/// `sums[target] += weight · vector` for each feed.
#[inline(always)]
pub(crate) fn add_feeds<N: Number>(
    simd: impl Simd<N>,
    feeds: &[(u32, N)],
    vector: Lanes<N>,
    sums: &mut Sums<N>,
) {
    for &(target, weight) in feeds {
        simd.add_product(sums.touch(target as usize), Lanes::all(weight), vector);
    }
}

/// `wanted[to] += predicted[from] · vector` for each link. Returns `vector` without the origins
/// at which no link's source is predicted.
#[inline(always)]
pub(crate) fn want<N: Number>(
    simd: impl Simd<N>,
    links: &[(u32, u32)],
    vector: Lanes<N>,
    predicted: &[Lanes<N>],
    wanted: &mut Sums<N>,
) -> Lanes<N> {
    let mut origins = Lanes::ZERO;
    for &(from, to) in links {
        let forward = predicted[from as usize];
        simd.add_product(wanted.touch(to as usize), forward, vector);
        origins = simd.add(origins, forward);
    }
    simd.masked(vector, origins)
}

/// Runs a closure's program. Says whether all its products were safe.
#[inline(always)]
pub(crate) fn close<N: Number>(program: &[Operation<N>], weights: &mut [N]) -> bool {
    let mut safe = true;
    for operation in program {
        let source = weights[operation.from as usize];
        safe &= source.is_safe();
        weights[operation.to as usize] += operation.factor * source;
    }
    safe
}

/// Runs a closure's program on the weights from one origin. Says whether all its products were safe.
#[inline(always)]
pub(crate) fn close_origin<N: Number>(
    program: &[Operation<N>],
    origin: Origin,
    mut inside: Sums<N>,
) -> bool {
    let mut safe = true;
    for operation in program {
        let source = inside.vectors[origin.first + operation.from as usize].0[origin.lane];
        safe &= source.is_safe();
        inside.touch(origin.first + operation.to as usize).0[origin.lane] +=
            operation.factor * source;
    }
    safe
}
