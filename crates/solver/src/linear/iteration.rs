//! Gauss–Seidel iteration between an upper and a lower bound, in memory linear in the rows.
//!
//! The solution is the sum of the increments `d, G d, G² d, …`, where a sweep applies `G ≥ 0`.
//! What is still to come is bounded in two ways:
//!
//! - If `λ d ≤ G d ≤ Λ d`, it lies between two geometric series.
//! - Had the right-hand side been the exits, the increments `e` would sum to 1, and their rest
//!   after `k` sweeps would be `Gᵏ 1`. If `l e ≤ d ≤ h e`, it lies between `l` and `h` times that.
//!
//! Both close in as fast as the chain *mixes*, however slowly it is left, and the second subtracts
//! nothing. So stiffness costs neither time nor accuracy.

use super::Breakdown;
use super::matrix::Matrix;
use crate::Wide;

/// The relative gap at which the bounds have met.
pub(super) const MET: f64 = 1e-13;
/// The relative gap that will do when no sweeps are left.
pub(super) const NEAR: f64 = 1e-10;
/// The sweeps between two looks at the bounds.
const BATCH: usize = 8;
/// The allowance for rounding in a ratio of increments.
const RATIO_ROUNDING: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy)]
struct Flow {
    increment: Wide,
    exit: Wide,
    /// `Gᵏ 1`.
    rest: Wide,
}

/// The least and the greatest of some ratios; `None` stands for infinity.
#[derive(Clone, Copy)]
struct Spread {
    low: Option<Wide>,
    high: Option<Wide>,
}

impl Spread {
    fn of(pairs: impl Iterator<Item = (Wide, Wide)>) -> Spread {
        let (mut low, mut high) = (None, Some(Wide::ZERO));
        for (part, whole) in pairs {
            if !whole.is_zero() {
                let ratio = part / whole;
                low = Some(low.map_or(ratio, |low: Wide| low.min(ratio)));
                high = high.map(|high| high.max(ratio));
            } else if !part.is_zero() {
                high = None;
            }
        }
        Spread { low, high }
    }
}

fn least(a: Option<Wide>, b: Option<Wide>) -> Option<Wide> {
    a.into_iter().chain(b).min()
}

pub(super) struct Iteration<'a> {
    matrix: &'a Matrix,
    /// The reciprocal of each pivot.
    scales: Vec<Wide>,
    flows: Vec<Flow>,
    sums: Vec<Wide>,
    /// `l` and `h`, which once true stay true. Neither is known for a matrix with excess.
    per_exit: Option<(Wide, Option<Wide>)>,
    /// `λ / (1 − λ)` and `Λ / (1 − Λ)` of the last sweep.
    per_increment: (Wide, Option<Wide>),
}

impl<'a> Iteration<'a> {
    pub fn new(matrix: &'a Matrix, b: &[Wide]) -> Result<Iteration<'a>, Breakdown> {
        let scale = |row: usize| {
            let pivot = matrix.rims[row].pivot(matrix.row(row).map(|(_, w)| w).sum());
            pivot
                .map(|pivot| Wide::ONE / pivot)
                .map_err(|_| Breakdown::Supercritical)
        };
        let start = Flow {
            increment: Wide::ZERO,
            exit: Wide::ZERO,
            rest: Wide::ONE,
        };
        let per_exit = Spread::of(b.iter().zip(&matrix.rims).map(|(&b, rim)| (b, rim.exit)));
        let mut iteration = Iteration {
            matrix,
            scales: (0..matrix.len()).map(scale).collect::<Result<_, _>>()?,
            flows: vec![start; matrix.len()],
            sums: vec![Wide::ZERO; matrix.len()],
            per_exit: (!matrix.has_excess())
                .then(|| (per_exit.low.unwrap_or_default(), per_exit.high)),
            per_increment: (Wide::ZERO, None),
        };
        iteration.sweep(|row| (b[row], matrix.rims[row].exit));
        Ok(iteration)
    }

    /// Last row first, since states are mostly numbered in the order they were found.
    fn sweep(&mut self, source: impl Fn(usize) -> (Wide, Wide)) {
        for row in (0..self.matrix.len()).rev() {
            let ((mut increment, mut exit), mut rest) = (source(row), Wide::ZERO);
            for (column, weight) in self.matrix.row(row) {
                let flow = &self.flows[column];
                increment += weight * flow.increment;
                if self.per_exit.is_some() {
                    exit += weight * flow.exit;
                    rest += weight * flow.rest;
                }
            }
            let scale = self.scales[row];
            self.flows[row] = Flow {
                increment: increment * scale,
                exit: exit * scale,
                rest: rest * scale,
            };
            self.sums[row] += self.flows[row].increment;
        }
    }

    fn advance(&mut self) -> Result<(), Breakdown> {
        let nothing = |_| (Wide::ZERO, Wide::ZERO);
        (1..BATCH).for_each(|_| self.sweep(nothing));
        let before: Vec<Wide> = self.flows.iter().map(|flow| flow.increment).collect();
        self.sweep(nothing);
        let growth = Spread::of(self.flows.iter().map(|flow| flow.increment).zip(before));
        let series = |ratio: f64| (ratio < 1.0).then(|| Wide::new(ratio / (1.0 - ratio)));
        let low = growth.low.unwrap_or_default().to_f64() * (1.0 - RATIO_ROUNDING);
        let high = growth
            .high
            .map(|high| high.to_f64() * (1.0 + RATIO_ROUNDING));
        if low > 1.0 + NEAR {
            return Err(Breakdown::Supercritical);
        }
        self.per_increment = (series(low).unwrap_or_default(), high.and_then(series));
        if let Some((low, high)) = &mut self.per_exit {
            let spread = Spread::of(self.flows.iter().map(|flow| (flow.increment, flow.exit)));
            *low = spread.low.unwrap_or_default().max(*low);
            *high = least(spread.high, *high);
        }
        Ok(())
    }

    /// Sweeps until the bounds meet or `sweeps` are spent, and gives their largest relative gap.
    /// It also stops once they close too slowly to meet in time, even at thrice their pace.
    pub fn run(&mut self, sweeps: usize) -> Result<f64, Breakdown> {
        let batches = sweeps.div_ceil(BATCH);
        let (mut gap, mut earlier) = (f64::INFINITY, f64::INFINITY);
        for batch in 1..=batches {
            self.advance()?;
            gap = self.gap();
            if gap <= MET {
                break;
            } else if batch.is_power_of_two() {
                let laps = 6.0 * (batches - batch) as f64 / batch as f64;
                let in_time = gap * (gap / earlier).powf(laps) <= NEAR;
                if !in_time && batch >= (batches / 32).max(4) {
                    break;
                }
                earlier = gap;
            }
        }
        Ok(gap)
    }

    fn gap(&self) -> f64 {
        let gaps = self.bounds().map(|bounds| match bounds {
            (_, Some(upper)) if upper.is_zero() => 0.0,
            (lower, Some(upper)) if !lower.is_zero() => (upper / lower).to_f64() - 1.0,
            _ => f64::INFINITY,
        });
        gaps.fold(0.0, f64::max)
    }

    /// Whether the powers of `matrix` shrink or grow, if so many sweeps can tell.
    pub fn shrinks(matrix: &Matrix, sweeps: usize) -> Option<bool> {
        let mut iteration = Iteration::new(matrix, &vec![Wide::ONE; matrix.len()]).ok()?;
        (0..sweeps.div_ceil(BATCH)).find_map(|_| match iteration.advance() {
            Ok(()) => iteration.per_increment.1.map(|_| true),
            Err(_) => Some(false),
        })
    }

    pub fn bounds(&self) -> impl Iterator<Item = (Wide, Option<Wide>)> {
        let (low, high) = self.per_exit.unwrap_or_default();
        let (slow, fast) = self.per_increment;
        self.sums.iter().zip(&self.flows).map(move |(&sum, flow)| {
            let lower = (low * flow.rest).max(slow * flow.increment);
            let upper = least(
                high.map(|h| h * flow.rest),
                fast.map(|f| f * flow.increment),
            );
            (sum + lower, upper.map(|upper| sum + upper))
        })
    }

    /// The points halfway between the bounds.
    pub fn values(&self) -> Vec<Wide> {
        let middle = |(lower, upper): (Wide, Option<Wide>)| {
            (lower + upper.unwrap_or(lower)) * Wide::new(0.5)
        };
        self.bounds().map(middle).collect()
    }
}
