//! The end of a block's advance: its slots say what is wanted next, and become entries.

use crate::column::{Inner, Last, Waiting};
use crate::compile::lookahead::{Fate, LocalSlot, Lookahead};
use crate::number::Number;
use crate::pass::accumulator::Sums;
use crate::pass::{Pass, kernels};
use crate::step::Precision;
use crate::vector::{Lanes, Simd, prefetch_after};

impl<N: Precision> Pass<'_, N> {
    /// Each slot tells how much its symbol is wanted, and joins the list of its fate.
    #[inline(always)]
    pub(super) fn leave_slots(&mut self, simd: impl Simd<N>, block: u32) {
        let (workspace, lookahead) = (&mut *self.workspace, self.lookahead);
        let column = &mut *self.outcome.column;
        workspace.targets.list_touched(
            simd,
            lookahead.first_slot..lookahead.targets(),
            &mut workspace.touched,
        );
        let mut rest = &workspace.touched[..];
        if rest.is_empty() {
            return;
        }
        let predicted = workspace
            .predicted
            .of(block, self.steps, self.compiled.variables.len());
        for (fate, end) in Fate::ALL.into_iter().zip(lookahead.fate_ends) {
            let touched;
            (touched, rest) = rest.split_at(count_below(rest, end));
            if touched.is_empty() {
                continue;
            }
            let slots = Slots {
                lookahead,
                touched,
                targets: workspace.targets.sums(),
                predicted,
                wanted: workspace.wanted.sums(),
            };
            self.safe &= match fate {
                Fate::Dropped => simd.apart(
                    #[inline(always)]
                    || {
                        slots.take(
                            simd,
                            #[inline(always)]
                            |_, _| (),
                        )
                    },
                ),
                Fate::Last(span) => {
                    slots.keep(simd, &mut column.last[span as usize], |slot, _| Last {
                        symbol: slot.symbol,
                        lhs: slot.lhs,
                    })
                }
                Fate::Inner(span) => {
                    slots.keep(simd, &mut column.inner[span as usize], |slot, vector| {
                        Inner {
                            symbol: slot.symbol,
                            target: slot.target,
                            vector,
                        }
                    })
                }
            };
        }
    }
}

/// Counting has no branch to mispredict, and is faster than a search on lists this short.
#[inline(always)]
fn count_below(numbers: &[u32], end: u32) -> usize {
    numbers
        .iter()
        .map(|&number| u32::from(number < end))
        .sum::<u32>() as usize
}

/// The slots of one block and one fate that have weights.
struct Slots<'a, N> {
    lookahead: &'a Lookahead<N>,
    touched: &'a [u32],
    targets: Sums<'a, N>,
    predicted: &'a [Lanes<N>],
    wanted: Sums<'a, N>,
}

impl<N: Number> Slots<'_, N> {
    /// Takes each slot: wanted(X) += forward(A, i) · slot(A, X, i), for each root. Origins at which
    /// no root predicted A are dropped here, so no symbol is ever completed where it was not
    /// predicted. Says whether all products were safe.
    #[inline(always)]
    fn take(self, simd: impl Simd<N>, mut then: impl FnMut(LocalSlot, Lanes<N>)) -> bool {
        let Slots {
            lookahead,
            touched,
            mut targets,
            predicted,
            mut wanted,
        } = self;
        let (slots, first_slot, mut small) =
            (&lookahead.slots[..], lookahead.first_slot, Lanes::ZERO);
        let has_links = lookahead.links.len() > 0;
        for &local in touched {
            let (number, vector) = (local as usize - first_slot, targets.take(local as usize));
            let slot = slots[number];
            small = simd.add(small, simd.too_small(vector));
            let vector = match has_links {
                true => kernels::want(
                    simd,
                    &lookahead.links[number],
                    vector,
                    predicted,
                    &mut wanted,
                ),
                false => kernels::want(
                    simd,
                    &[(slot.lhs, slot.symbol)],
                    vector,
                    predicted,
                    &mut wanted,
                ),
            };
            then(slot, vector);
        }
        simd.is_zero(small)
    }

    /// Takes each slot, and keeps in `list` those that still have a weight.
    #[inline(always)]
    fn keep<E: Copy + Default>(
        self,
        simd: impl Simd<N>,
        list: &mut Waiting<E, N>,
        entry: impl Fn(LocalSlot, u32) -> E,
    ) -> bool {
        simd.apart(
            #[inline(always)]
            || {
                let (first, mut count) = (list.vectors.len(), 0);
                let entries = list.entries.room(self.touched.len());
                let vectors = list.vectors.room(self.touched.len());
                // Writing and perhaps overwriting is faster than a branch that no pattern predicts.
                let safe = self.take(
                    simd,
                    #[inline(always)]
                    |slot, vector| {
                        prefetch_after(&vectors[count]);
                        (entries[count], vectors[count]) =
                            (entry(slot, (first + count) as u32), vector);
                        count += usize::from(!simd.is_zero(vector));
                    },
                );
                list.entries.keep(count);
                list.vectors.keep(count);
                safe
            },
        )
    }
}
