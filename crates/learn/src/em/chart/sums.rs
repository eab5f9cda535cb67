//! Runs a tape forwards for inside weights, and backwards for outside weights.

use std::ops::Range;

use prefixprob_grammar::Wide;

use super::lanes::{Lanes, Mask};
use super::tables::Tables;
use super::tape::{Closing, Mark, Slot, Step, Tape};

/// The numbers in a tape's slots. The outside weights of the rules' own slots add up from batch
/// to batch.
pub(in crate::em) struct Sums<'a, L> {
    tables: &'a Tables,
    inside: Vec<L>,
    outside: Vec<L>,
}

impl<'a, L: Lanes> Sums<'a, L> {
    pub(in crate::em) fn new(tables: &'a Tables) -> Sums<'a, L> {
        let constant = |&value| L::masked(value, Mask::MAX);
        Sums {
            tables,
            inside: tables.constants.iter().map(constant).collect(),
            outside: vec![L::ZERO; tables.constants.len()],
        }
    }

    /// Moves the expected uses of each weight into `counts`.
    pub(in crate::em) fn drain_counts(&mut self, counts: &mut [f64]) {
        for (slot, count) in counts.iter_mut().enumerate() {
            let outside = std::mem::replace(&mut self.outside[slot], L::ZERO);
            *count += outside.times(self.inside[slot]).sum();
        }
    }

    /// Begins a batch, whose `tape` has slots for the words alone.
    pub(super) fn begin(&mut self, tape: &Tape) {
        let constants = self.tables.constants.len();
        self.outside.truncate(constants);
        self.inside.truncate(constants);
        let words = tape.masks[constants..].iter();
        self.inside
            .extend(words.map(|&mask| L::masked(Wide::ONE, mask)));
    }

    pub(super) fn begin_outside(&mut self) {
        self.outside.resize(self.inside.len(), L::ZERO);
    }

    /// Makes the backward run count the line in `lane`, whose probability is in the slot `root`.
    pub(super) fn seed(&mut self, root: Slot, lane: usize, repeats: f64) -> Option<Wide> {
        let probability = self.inside[root as usize].probability(lane)?;
        self.outside[root as usize].set(lane, Wide::new(repeats) / probability);
        Some(probability)
    }

    /// Gives the slots from `copy` on the outside weights of `slots`.
    pub(super) fn copy_outside(&mut self, slots: Range<usize>, copy: usize) {
        self.begin_outside();
        self.outside.copy_within(slots, copy);
    }

    /// As [`Tape::keep_only`].
    pub(super) fn keep_only(&mut self, mark: Mark, kept: Range<usize>) {
        let end = mark.slots + kept.len();
        self.inside.copy_within(kept, mark.slots);
        self.inside.truncate(end);
        self.outside.truncate(end);
    }

    pub(super) fn forward(&mut self, tape: &Tape, from: Mark) {
        vectorised(
            #[inline(always)]
            || {
                self.inside.resize(tape.masks.len(), L::ZERO);
                let mut done = from.steps;
                for closing in &tape.closings[from.closings..] {
                    forward(&tape.steps[done..closing.after], &mut self.inside);
                    self.close(closing);
                    done = closing.after;
                }
                forward(&tape.steps[done..], &mut self.inside);
            },
        );
    }

    pub(super) fn backward(&mut self, tape: &Tape, to: Mark) {
        vectorised(
            #[inline(always)]
            || {
                let mut left = tape.steps.len();
                for closing in tape.closings[to.closings..].iter().rev() {
                    backward(
                        &tape.steps[closing.after..left],
                        &self.inside,
                        &mut self.outside,
                    );
                    self.close_backward(closing);
                    left = closing.after;
                }
                backward(&tape.steps[to.steps..left], &self.inside, &mut self.outside);
            },
        );
    }

    /// `x = b + U x`, where the slots hold `b` before and `x` after.
    #[inline(always)]
    fn close(&mut self, closing: &Closing) {
        let (constants, x) = self.inside.split_at_mut(closing.first as usize);
        for step in &self.tables.cycles[closing.cycle as usize].program {
            apply(x, step.to, constants[step.left as usize], step.right);
        }
    }

    /// The transposed solve gives the outside weight of `b`, which is also that of `U x`.
    #[inline(always)]
    fn close_backward(&mut self, closing: &Closing) {
        let cycle = &self.tables.cycles[closing.cycle as usize];
        let (constants, x) = self.inside.split_at(closing.first as usize);
        let (of_weights, outside) = self.outside.split_at_mut(closing.first as usize);
        for step in cycle.program.iter().rev() {
            apply(outside, step.right, constants[step.left as usize], step.to);
        }
        for rule in &cycle.rules {
            let uses = outside[rule.to as usize].times(x[rule.right as usize]);
            of_weights[rule.left as usize] = of_weights[rule.left as usize].plus(uses);
        }
    }
}

/// One step of a cycle's program.
#[inline(always)]
fn apply<L: Lanes>(x: &mut [L], to: Slot, factor: L, from: Slot) {
    let product = factor.times(x[from as usize]);
    x[to as usize] = match to == from {
        true => product,
        false => x[to as usize].plus(product),
    };
}

#[inline(always)]
fn forward<L: Lanes>(steps: &[Step], inside: &mut [L]) {
    for step in steps {
        let product = inside[step.left as usize].times(inside[step.right as usize]);
        inside[step.to as usize] = inside[step.to as usize].plus(product);
    }
}

#[inline(always)]
fn backward<L: Lanes>(steps: &[Step], inside: &[L], outside: &mut [L]) {
    let inside = &inside[..outside.len()];
    for step in steps.iter().rev() {
        let (left, right) = (step.left as usize, step.right as usize);
        let above = outside[step.to as usize];
        outside[left] = outside[left].plus(above.times(inside[right]));
        outside[right] = outside[right].plus(above.times(inside[left]));
    }
}

/// Runs `kernel`, which must be inlined, with the widest vector instructions that the CPU has.
#[inline(always)]
#[allow(unsafe_code)]
fn vectorised(kernel: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn with_avx512(kernel: impl FnOnce()) {
            kernel();
        }
        #[target_feature(enable = "avx")]
        fn with_avx(kernel: impl FnOnce()) {
            kernel();
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the CPU has just been found to have these instructions.
            return unsafe { with_avx512(kernel) };
        }
        if is_x86_feature_detected!("avx") {
            // SAFETY: the CPU has just been found to have these instructions.
            return unsafe { with_avx(kernel) };
        }
    }
    kernel();
}
