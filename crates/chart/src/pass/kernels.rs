//! The inner loops. None has a branch that depends on a weight.

use crate::column::Entry;
use crate::compile::closure::Operation;
use crate::compile::lookahead::UNUSED;
use crate::lanes::Lanes;
use crate::number::Number;
use crate::pass::accumulator::Accumulator;

/// An entry whose symbol was found, with the weight `factor`.
#[derive(Clone, Copy)]
pub(crate) struct Pick<N> {
    target: u32,
    vector: u32,
    factor: N,
}

/// Picks the entries whose symbol has a weight in `lane` of `inside`, and whose target, as
/// `renumber` gives it, is of use.
#[inline(always)]
pub(crate) fn pick<'a, N: Number>(
    entries: &[Entry],
    inside: &[Lanes<N>],
    lane: usize,
    renumber: impl Fn(u32) -> u32,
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
    let picks = &mut picks[..entries.len()];
    let mut count = 0;
    for entry in entries {
        let (target, factor) = (
            renumber(entry.target),
            inside[entry.symbol as usize].0[lane],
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

/// `sums[target] += factor · vectors[vector]` for each pick. Returns a vector that is not zero
/// in just the lanes that were added to.
#[inline(always)]
pub(crate) fn add_picks<N: Number>(
    picks: &[Pick<N>],
    vectors: &[Lanes<N>],
    sums: &mut Accumulator<N>,
) -> Lanes<N> {
    let (sums, touched) = sums.parts();
    let mut lanes = Lanes::ZERO;
    for pick in picks {
        let vector = vectors[pick.vector as usize];
        sums[pick.target as usize].add_scaled(pick.factor, vector);
        touched[pick.target as usize] = 1;
        lanes.add(vector);
    }
    lanes
}

/// `sums[target] += weight · vector` for each feed.
#[inline(always)]
pub(crate) fn add_feeds<N: Number>(
    feeds: &[(u32, N)],
    vector: Lanes<N>,
    sums: &mut Accumulator<N>,
) {
    let (sums, touched) = sums.parts();
    for &(target, weight) in feeds {
        sums[target as usize].add_scaled(weight, vector);
        touched[target as usize] = 1;
    }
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

/// Runs a closure's program on one lane. Says whether all its products were safe.
#[inline(always)]
pub(crate) fn close_lane<N: Number>(
    program: &[Operation<N>],
    sums: &mut Accumulator<N>,
    lane: usize,
) -> bool {
    let (sums, touched) = sums.parts();
    let mut safe = true;
    for operation in program {
        let source = sums[operation.from as usize].0[lane];
        safe &= source.is_safe();
        sums[operation.to as usize].0[lane] += operation.factor * source;
        touched[operation.to as usize] |= u8::from(!source.is_zero());
    }
    safe
}
