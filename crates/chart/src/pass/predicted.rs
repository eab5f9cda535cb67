//! Forward weights by block of origins, kept from one pass to the next.
//!
//! A column lists its forward weights, and a pass needs them as vectors over eight columns. The
//! same blocks come up in pass after pass, so each lane is rewritten only when its step changes.

use std::sync::Arc;

use crate::number::Number;
use crate::step::{Precision, Step};
use crate::vector::{LANES, Lanes};

/// Up to this many blocks are kept, while they hold no more than `VECTORS` together.
const BLOCKS: usize = 16;
const VECTORS: usize = 1 << 15;

#[derive(Default)]
struct Lane {
    /// The identity of the step whose weights it holds, if any.
    step: u64,
    variables: Vec<u32>,
}

struct Block<N> {
    vectors: Vec<Lanes<N>>,
    lanes: [Lane; LANES],
}

pub(crate) struct Predicted<N> {
    blocks: [Block<N>; BLOCKS],
}

impl<N> Default for Predicted<N> {
    fn default() -> Self {
        Predicted {
            blocks: std::array::from_fn(|_| Block {
                vectors: Vec::new(),
                lanes: Default::default(),
            }),
        }
    }
}

impl<N: Precision> Predicted<N> {
    /// By variable: its forward weight at each origin of the block. Lanes after the last step
    /// hold weights of other prefixes, which do no harm, since no rule has begun there.
    #[inline(always)]
    pub(crate) fn of(&mut self, block: u32, steps: &[Arc<Step>], variables: usize) -> &[Lanes<N>] {
        let kept = (VECTORS / variables.next_power_of_two()).clamp(1, BLOCKS);
        let Block { vectors, lanes } = &mut self.blocks[block as usize & (kept - 1)];
        if vectors.len() < variables {
            vectors.resize(variables, Lanes::ZERO);
        }
        let steps = &steps[block as usize * LANES..];
        for (at, (lane, step)) in lanes.iter_mut().zip(steps).enumerate() {
            if lane.step != step.identity {
                lane.rewrite(step, at, vectors);
            }
        }
        vectors
    }
}

impl Lane {
    fn rewrite<N: Precision>(&mut self, step: &Step, at: usize, vectors: &mut [Lanes<N>]) {
        for variable in self.variables.drain(..) {
            vectors[variable as usize].0[at] = <N as Number>::ZERO;
        }
        let forward = N::column(step).forward.iter();
        self.variables.extend(forward.map(|&(variable, weight)| {
            vectors[variable as usize].0[at] = weight;
            variable
        }));
        self.step = step.identity;
    }
}
