//! Sweeps until no cell moves, then checks that the result is the least solution.
//!
//! A rare infix settles in three sweeps. A frequent or periodic one has strong feedback, and its
//! sweeps are accelerated.

use prefixprob_solver::Wide;

use super::anderson::Anderson;
use super::matcher::Matcher;
use super::number::Number;
use super::sweep::{Stop, Sweeper};
use super::tables::Tables;

/// The largest relative change of a sweep that has settled.
const SETTLED: f64 = 2e-14;
/// The same, where further sweeps only stir the rounding errors.
const SETTLED_IN_NOISE: f64 = 2e-12;
/// Sweeps that shrink the change by less than this are accelerated.
const FAST: f64 = 0.01;
/// How many sweeps may pass without halving the change.
const PATIENCE: usize = 60;
/// The share of each sweep's change that is taken, in each attempt. Feedback that overshoots can
/// carry whole steps far from any solution.
const STRIDES: [f64; 3] = [1.0, 0.25, 0.03];
const MOST_DIRECTIONS: usize = 30;

/// The bytes that sweeps in the type `N` need at the least, and for each remembered direction.
pub(super) fn memory<N>(tables: &Tables, n: usize) -> (f64, f64) {
    let cells = tables.circuit.symbols as f64 * (n * (n + 1)) as f64;
    let rows = tables.circuit.len() as f64 * (n + 3) as f64;
    let direction = 2.0 * cells * size_of::<f64>() as f64;
    (
        (3.0 * cells + rows) * size_of::<N>() as f64 + 3.0 * direction,
        direction,
    )
}

/// For each of `roots`, the weight of reaching the end of the first occurrence.
pub(super) fn solve<N: Number>(
    tables: &Tables,
    matcher: &Matcher,
    roots: &[u32],
    max_memory: usize,
) -> Result<Vec<Wide>, Stop> {
    let mut attempts = STRIDES
        .iter()
        .map(|&stride| attempt::<N>(tables, matcher, roots, max_memory, stride));
    attempts
        .find(|outcome| *outcome != Err(Stop::Unsettled))
        .unwrap_or(Err(Stop::Unsettled))
}

fn attempt<N: Number>(
    tables: &Tables,
    matcher: &Matcher,
    roots: &[u32],
    max_memory: usize,
    stride: f64,
) -> Result<Vec<Wide>, Stop> {
    let (least, direction) = memory::<N>(tables, matcher.len());
    let most_directions = MOST_DIRECTIONS.min(((max_memory as f64 - least) / direction) as usize);
    let mut sweeper = Sweeper::<N>::new(tables, matcher);
    sweeper.sweep()?;
    let gauge = Gauge::new(&sweeper, tables.circuit.symbols, matcher.len());
    let mut progress = Progress::default();
    let mut accelerator = None;
    let mut before = vec![N::ZERO; sweeper.columns.entries.len()];
    shorten(&before, &mut sweeper.columns.entries, stride);
    loop {
        before.copy_from_slice(&sweeper.columns.entries);
        sweeper.sweep()?;
        let now = &mut sweeper.columns.entries;
        progress.record(gauge.largest_change(&before, now))?;
        if sweeper.is_steady && progress.has_settled() {
            break;
        }
        shorten(&before, now, stride);
        if progress.is_slow {
            accelerator
                .get_or_insert_with(|| Accelerator::new(&gauge, now))
                .improve(&before, now);
            accelerator.take_if(|accelerator| accelerator.anderson.len() >= most_directions);
        }
    }
    if !(0..tables.circuit.symbols as u32).all(|symbol| is_stochastic(&sweeper, matcher, symbol)) {
        return Err(Stop::Unsettled);
    }
    let answers = roots
        .iter()
        .map(|&root| sweeper.get(root, 0, sweeper.width).positive_part());
    Ok(answers
        .map(|answer| {
            if tables.assumed.is_some() {
                answer
            } else {
                answer.min(Wide::ONE)
            }
        })
        .collect())
}

/// Goes only `stride` of the way from `before` to `now`.
fn shorten<N: Number>(before: &[N], now: &mut [N], stride: f64) {
    if stride < 1.0 {
        for (now, &before) in now.iter_mut().zip(before) {
            *now = before + N::from_f64(stride) * (*now - before);
        }
    }
}

/// What a change in each cell is measured against.
///
/// An error in cell `(p, q)` does no harm while it is small beside the chance of beginning with
/// `w[p..]` or of ending with `w[..q]`: any context that makes it count turns those texts into
/// occurrences too. The first sweep gives both chances.
struct Gauge<N> {
    n: usize,
    width: usize,
    /// By symbol, then row; by symbol, then column. Zero for row 0 and from column `n` on.
    begins: Vec<N>,
    ends: Vec<N>,
    /// As `begins`, for column `n + 1`.
    assumed_begins: Vec<N>,
}

impl<N: Number> Gauge<N> {
    fn new(sweeper: &Sweeper<N>, symbols: usize, n: usize) -> Gauge<N> {
        let width = sweeper.width;
        let cell = |symbol, p, q, counts: bool| {
            if counts {
                sweeper.get(symbol, p, q).abs()
            } else {
                N::ZERO
            }
        };
        let symbols = 0..symbols as u32;
        let begins = |q| {
            symbols
                .clone()
                .flat_map(|symbol| (0..n).map(move |p| cell(symbol, p, q, p > 0)))
                .collect()
        };
        let ends = symbols
            .clone()
            .flat_map(|symbol| (1..=width).map(move |q| cell(symbol, 0, q, q < n)));
        Gauge {
            n,
            width,
            begins: begins(n),
            ends: ends.collect(),
            assumed_begins: begins(width),
        }
    }

    fn scales(&self, cells: &[N]) -> impl Iterator<Item = N> {
        cells
            .chunks(self.n)
            .zip(&self.ends)
            .enumerate()
            .flat_map(|(column, (cells, &ends))| {
                let begins = if column % self.width < self.n {
                    &self.begins
                } else {
                    &self.assumed_begins
                };
                let begins = &begins[column / self.width * self.n..];
                cells
                    .iter()
                    .zip(begins)
                    .map(move |(cell, &begins)| cell.abs() + begins + ends)
            })
    }

    /// Not a number, if any cell is not.
    fn largest_change(&self, before: &[N], now: &[N]) -> f64 {
        let changes = self
            .scales(now)
            .zip(before.iter().zip(now))
            .filter(|(_, (before, now))| before != now);
        let changes = changes.map(|(scale, (&before, &now))| {
            if scale == N::ZERO {
                1.0
            } else {
                (now - before).over(scale).abs()
            }
        });
        changes.max_by(f64::total_cmp).unwrap_or(0.0)
    }
}

#[derive(Default)]
struct Progress {
    last: Option<f64>,
    /// The change when it was last halved, and the number of sweeps since.
    best: Option<f64>,
    idle: usize,
    is_slow: bool,
}

impl Progress {
    fn record(&mut self, change: f64) -> Result<(), Stop> {
        self.is_slow |= self.last.is_some_and(|last| change > FAST * last);
        self.last = Some(change);
        if self.best.is_none_or(|best| change < best / 2.0) {
            (self.best, self.idle) = (Some(change), 0);
        } else {
            self.idle += 1;
        }
        if change.is_finite() && self.idle <= PATIENCE {
            Ok(())
        } else {
            Err(Stop::Unsettled)
        }
    }

    fn has_settled(&self) -> bool {
        let enough = if self.idle >= 3 {
            SETTLED_IN_NOISE
        } else {
            SETTLED
        };
        self.last.is_some_and(|change| change <= enough)
    }
}

/// Anderson's method on the cells, each divided by a fixed scale.
struct Accelerator<N> {
    scales: Vec<N>,
    anderson: Anderson,
}

impl<N: Number> Accelerator<N> {
    fn new(gauge: &Gauge<N>, cells: &[N]) -> Accelerator<N> {
        Accelerator {
            scales: gauge.scales(cells).collect(),
            anderson: Anderson::default(),
        }
    }

    fn improve(&mut self, before: &[N], now: &mut [N]) {
        let scaled = |value: N, scale: N| {
            if scale == N::ZERO {
                0.0
            } else {
                value.over(scale)
            }
        };
        let cells = || now.iter().zip(&self.scales);
        let residual = cells()
            .zip(before)
            .map(|((&now, &scale), &before)| scaled(now - before, scale));
        let image = cells().map(|(&now, &scale)| scaled(now, scale));
        let correction = self
            .anderson
            .correction(residual.collect(), image.collect());
        for ((cell, &scale), correction) in now.iter_mut().zip(&self.scales).zip(correction) {
            *cell = *cell + scale * N::from_f64(correction);
        }
    }
}

/// Whether the symbol's matrix, back in the basis of states, holds probabilities. A consistent
/// PCFG's equations have only one solution that does, and it is the least.
fn is_stochastic<N: Number>(sweeper: &Sweeper<N>, matcher: &Matcher, symbol: u32) -> bool {
    let (n, one) = (matcher.len(), N::from_f64(1.0));
    let mut matrix = vec![0.0; n * (n + 1)];
    for p in 0..n {
        let (earlier, row) = matrix.split_at_mut(p * (n + 1));
        if p == 0 {
            row[0] = 1.0;
        } else {
            row[..=n].copy_from_slice(&earlier[matcher.fallback(p) * (n + 1)..][..=n]);
        }
        for q in 1..=n {
            let difference = sweeper.get(symbol, p, q).over(one);
            row[q] += difference;
            row[if q < n { matcher.fallback(q) } else { 0 }] -= difference;
        }
    }
    let contains = sweeper.get(symbol, 0, n);
    contains == contains.abs() && matrix.iter().all(|&entry| entry > -1e-9)
}
