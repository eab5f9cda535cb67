//! Reversible systems through the symmetric factorisation of sprs-ldl.
//!
//! The factorisation subtracts, so nothing is taken on its word. Its answer is refined with
//! residuals of 106 bits, and is returned only with a proof of its accuracy: for `A = I − M`, a
//! vector `z > 0` with `A z ≥ |residual|` bounds the error by `z`, because `A⁻¹ ≥ 0`.

use sprs::{CsMatI, PermOwnedI, SymmetryCheck};
use sprs_ldl::{LdlNumeric, LdlSymbolic};

use super::matrix::Matrix;
use super::number::Number;
use super::ordering::Ordering;
use crate::double::Double;
use crate::{Options, Wide};

/// Beyond so many multiplications, the dense kernels of elimination are much the faster.
const MAX_WORK: f64 = 1e9;
const MAX_REFINEMENTS: usize = 6;
/// The relative error that must be proved.
const ACCURACY: f64 = 1e-15;
/// The relative rounding of a residual.
const RESIDUAL_ROUNDING: f64 = 1e-31;
/// How far the flows along an edge and against it may differ. Refinement makes up for it.
const IMBALANCE: f64 = 1e-10;

pub(super) struct Ldl<'a> {
    matrix: &'a Matrix,
    /// The scale of each row that makes the matrix symmetric.
    scales: Vec<f64>,
    /// `1 − M[i][i]`.
    pivots: Vec<f64>,
    factors: LdlNumeric<f64, u32>,
}

impl<'a> Ldl<'a> {
    /// `None` unless the matrix is reversible, within the range of `f64`, and cheap to factor.
    pub fn new(matrix: &'a Matrix, options: &Options) -> Option<Ldl<'a>> {
        if !options.ldl || matrix.len() < 3 || matrix.has_excess() {
            return None;
        }
        let (scales, mut vertices) = balance(matrix)?;
        if matrix.entries.nnz() == 2 * (matrix.len() - 1) {
            // A tree has no fill if its leaves go first.
            vertices.reverse();
        } else {
            let order = Ordering::of(matrix);
            if order.work > MAX_WORK || order.bytes(size_of::<f64>()) > options.max_memory {
                return None;
            }
            vertices = order.vertices;
        }
        let pivot = |row| {
            let others: Wide = matrix.row(row).map(|(_, weight)| weight).sum();
            let exit = f64::narrow(matrix.rims[row].exit)?;
            Some(others.to_f64() + exit)
        };
        let pivots: Vec<f64> = (0..matrix.len()).map(pivot).collect::<Option<_>>()?;
        let symmetric = symmetric(matrix, &scales, &pivots);
        let (order, check) = (PermOwnedI::new(vertices), SymmetryCheck::DontCheckSymmetry);
        let symbolic = LdlSymbolic::new_perm(symmetric.view(), order, check);
        Some(Ldl {
            matrix,
            scales,
            pivots,
            factors: symbolic.factor(symmetric.view()).ok()?,
        })
    }

    /// `(I − M)⁻¹ b`, if it can be shown to be accurate.
    pub fn solve(&self, b: &[Wide]) -> Option<Vec<Wide>> {
        let b: Vec<f64> = b.iter().map(|&b| f64::narrow(b)).collect::<Option<_>>()?;
        let first = self.approximate(&b);
        let units: Vec<f64> = first.iter().zip(&self.pivots).map(|(x, p)| x * p).collect();
        if !units.iter().all(|&unit| unit > 0.0 && unit.is_safe()) {
            return None;
        }
        let (z, gain) = (self.approximate(&units), 2.0);
        let z: Vec<Double> = z.into_iter().map(Double::from).collect();
        // Now A z ≥ units / 2, so a residual of ρ · units means an error of at most 2 ρ z.
        if largest_ratio(&self.residual(&units, &z), &units) > 1.0 / gain {
            return None;
        }
        let mut x: Vec<Double> = first.into_iter().map(Double::from).collect();
        for _ in 0..MAX_REFINEMENTS {
            let residual = self.residual(&b, &x);
            let size = gain * (largest_ratio(&residual, &units) + RESIDUAL_ROUNDING);
            if x.iter()
                .zip(&z)
                .all(|(x, z)| size * z.high <= ACCURACY * x.high)
            {
                return Some(x.iter().map(|x| Wide::new(x.high)).collect());
            }
            let corrections = x.iter_mut().zip(self.approximate(&residual));
            corrections.for_each(|(x, correction)| *x = *x + correction.into());
        }
        None
    }

    fn approximate(&self, b: &[f64]) -> Vec<f64> {
        let scaled: Vec<f64> = b
            .iter()
            .zip(&self.scales)
            .map(|(b, scale)| b * scale)
            .collect();
        self.factors.solve(scaled)
    }

    /// `b − (I − M) x`, from the exits and not from the diagonal.
    fn residual(&self, b: &[f64], x: &[Double]) -> Vec<f64> {
        let of_row = |row: usize| {
            let (own, exit) = (-x[row], self.matrix.rims[row].exit.to_f64());
            let flows = self
                .matrix
                .row(row)
                .map(|(to, w)| (x[to] + own) * w.to_f64().into());
            flows
                .fold(own * exit.into() + b[row].into(), |sum, flow| sum + flow)
                .high
        };
        (0..x.len()).map(of_row).collect()
    }
}

/// Infinite if any part is not a number.
fn largest_ratio(parts: &[f64], wholes: &[f64]) -> f64 {
    let ratios = parts
        .iter()
        .zip(wholes)
        .map(|(part, whole)| (part / whole).abs());
    ratios.fold(0.0, |largest, ratio| ratio.min(f64::INFINITY).max(largest))
}

/// Scales with `scale[i] · M[i][j] = scale[j] · M[j][i]`, and the vertices in breadth-first order.
fn balance(matrix: &Matrix) -> Option<(Vec<f64>, Vec<u32>)> {
    let mut scales = vec![0.0; matrix.len()];
    scales[0] = 1.0;
    let mut reached = vec![0u32];
    for next in 0..matrix.len() {
        let row = *reached.get(next)? as usize;
        for (column, weight) in matrix.row(row) {
            let back = f64::narrow(matrix.get(column, row)?)?;
            let scale = scales[row] * f64::narrow(weight)? / back;
            if scales[column] == 0.0 && scale > 0.0 && scale.is_safe() {
                scales[column] = scale;
                reached.push(column as u32);
            } else if (scales[column] - scale).abs() >= IMBALANCE * scale {
                return None;
            }
        }
    }
    Some((scales, reached))
}

/// `diag(scales) · (I − M)`.
fn symmetric(matrix: &Matrix, scales: &[f64], pivots: &[f64]) -> CsMatI<f64, u32> {
    let count = matrix.entries.nnz() + matrix.len();
    let (mut starts, mut columns) = (vec![0], Vec::with_capacity(count));
    let mut values = Vec::with_capacity(count);
    for (row, scale) in scales.iter().enumerate() {
        let others = matrix
            .row(row)
            .map(|(column, weight)| (column, -weight.to_f64()));
        let before = others.clone().take_while(|&(column, _)| column < row);
        let after = others.skip_while(|&(column, _)| column < row);
        before
            .chain([(row, pivots[row])])
            .chain(after)
            .for_each(|(column, value)| {
                columns.push(column as u32);
                values.push(scale * value);
            });
        starts.push(columns.len() as u32);
    }
    CsMatI::new((matrix.len(), matrix.len()), starts, columns, values)
}
