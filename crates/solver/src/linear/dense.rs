//! Elimination in a dense block, nearly all of it as products of matrices.
//!
//! A block of `n` rows has `n + 2` columns: the last two are the rows' exits and excesses, which
//! are updated like any other column. It runs in `f64` while no product can leave its range, which
//! is checked for each pivot, and otherwise in [`Wide`].

use std::ops::Range;

use ndarray::{ArrayView2, ArrayViewMut2, Axis, s};

use super::Breakdown;
use super::matrix::Rim;
use super::number::Number;
use crate::Wide;

/// The number of pivots that are applied to the rest of a block at once, at each level.
const PANELS: [usize; 3] = [96, 12, 1];

/// The columns after those of the matrix.
pub(super) const EXTRA: usize = 2;

fn all_safe<N: Number>(numbers: &[N]) -> Result<(), Breakdown> {
    // No early exit, so that the loop is vectorised.
    let safe = numbers
        .iter()
        .fold(true, |safe, number| safe & number.is_safe());
    safe.then_some(()).ok_or(Breakdown::Range)
}

/// A square block by rows, with its extra columns.
pub(super) struct Block<'a, N> {
    pub cells: &'a mut [N],
    pub size: usize,
    /// The rows of the whole matrix that are not yet eliminated, this block's included.
    pub left: usize,
}

impl<N: Number> Block<'_, N> {
    /// Eliminates the first `count` rows. Each is left with the reciprocal of its pivot on the
    /// diagonal and is scaled by it from there on; the column under it holds the multipliers.
    pub fn eliminate(&mut self, count: usize) -> Result<(), Breakdown> {
        self.eliminate_by(&PANELS, 0..count, self.size)
    }

    /// Eliminates `pivots` from the rows before `end`, a panel at a time.
    fn eliminate_by(
        &mut self,
        panels: &[usize],
        pivots: Range<usize>,
        end: usize,
    ) -> Result<(), Breakdown> {
        let Some((&step, finer)) = panels.split_first() else {
            return self.scale_row(pivots.start);
        };
        for first in pivots.clone().step_by(step) {
            let panel = first..(first + step).min(pivots.end);
            self.eliminate_by(finer, panel.clone(), panel.end)?;
            self.apply(panel, end)?;
        }
        Ok(())
    }

    fn scale_row(&mut self, pivot: usize) -> Result<(), Breakdown> {
        let width = self.size + EXTRA;
        let row = &mut self.cells[pivot * width..][pivot..width];
        all_safe(row)?;
        let [diagonal, others @ .., exit, excess] = &*row else {
            unreachable!("a row has its diagonal and the extra columns")
        };
        let rim = Rim {
            exit: exit.widen(),
            excess: excess.widen(),
            diagonal: diagonal.widen(),
        };
        let others = others.iter().fold(N::default(), |sum, &other| sum + other);
        let divisor = rim.pivot(others.widen());
        let divisor = divisor.map_err(|singular| Breakdown::at(singular, self.left - pivot - 1))?;
        let scale = N::narrow(Wide::ONE / divisor).ok_or(Breakdown::Range)?;
        row.iter_mut().for_each(|cell| *cell = *cell * scale);
        row[0] = scale;
        all_safe(row)
    }

    /// Adds the finished rows `panel` into the rows from there to `end`.
    fn apply(&mut self, panel: Range<usize>, end: usize) -> Result<(), Breakdown> {
        let width = self.size + EXTRA;
        let (above, below) = self.cells[..end * width].split_at_mut(panel.end * width);
        // A small product is done sooner in place than packed for the vector kernel.
        let at_once = panel.len() < 4 || below.len() * panel.len() < 4096;
        let reach = if at_once { width } else { panel.end };
        for row in below.chunks_exact_mut(width) {
            for pivot in panel.clone() {
                let factor = row[pivot];
                if !factor.is_zero() {
                    let source = &above[pivot * width..][pivot + 1..reach];
                    let targets = row[pivot + 1..reach].iter_mut();
                    targets
                        .zip(source)
                        .for_each(|(target, &source)| *target += factor * source);
                }
            }
            all_safe(&row[panel.clone()])?;
        }
        if !at_once {
            let above = ArrayView2::from_shape((panel.end, width), above).expect("whole rows");
            let below =
                ArrayViewMut2::from_shape((end - panel.end, width), below).expect("whole rows");
            let (factors, targets) = below.split_at(Axis(1), panel.end);
            let sources = above.slice(s![panel.start.., panel.end..]);
            N::add_product(targets, factors.slice(s![.., panel.start..]), sources);
        }
        Ok(())
    }
}
