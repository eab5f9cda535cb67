//! The two kinds of number that a dense block may hold, and their products of matrices.

use std::ops::{Add, AddAssign, Mul, Range};

use ndarray::linalg::general_mat_mul;
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis};

use crate::Wide;

/// Any product of two numbers in this range is a normal `f64`, and so is a sum of many.
const SAFE: Range<f64> = 1e-150..1e140;

pub(super) trait Number:
    Copy + Default + Add<Output = Self> + Mul<Output = Self> + AddAssign
{
    /// `None` if this type cannot safely hold `value`.
    fn narrow(value: Wide) -> Option<Self>;
    fn widen(self) -> Wide;
    fn is_zero(self) -> bool;
    /// Whether this can be a factor without underflow or overflow.
    fn is_safe(self) -> bool;
    /// `c += a · b`.
    fn add_product(c: ArrayViewMut2<Self>, a: ArrayView2<Self>, b: ArrayView2<Self>);
}

impl Number for f64 {
    #[inline]
    fn narrow(value: Wide) -> Option<f64> {
        let narrow = value.to_f64();
        (value.is_zero() || SAFE.contains(&narrow)).then_some(narrow)
    }

    #[inline]
    fn widen(self) -> Wide {
        Wide::new(self)
    }

    #[inline]
    fn is_zero(self) -> bool {
        self == 0.0
    }

    #[inline]
    #[allow(
        clippy::manual_range_contains,
        reason = "no branch, for vectorised loops"
    )]
    fn is_safe(self) -> bool {
        (self == 0.0) | (self >= SAFE.start) & (self < SAFE.end)
    }

    fn add_product(mut c: ArrayViewMut2<f64>, a: ArrayView2<f64>, b: ArrayView2<f64>) {
        general_mat_mul(1.0, &a, &b, 1.0, &mut c);
    }
}

impl Number for Wide {
    #[inline]
    fn narrow(value: Wide) -> Option<Wide> {
        Some(value)
    }

    #[inline]
    fn widen(self) -> Wide {
        self
    }

    #[inline]
    fn is_zero(self) -> bool {
        Wide::is_zero(self)
    }

    #[inline]
    fn is_safe(self) -> bool {
        true
    }

    fn add_product(c: ArrayViewMut2<Wide>, a: ArrayView2<Wide>, b: ArrayView2<Wide>) {
        // The extra columns do not scale as the others do, and would spoil the choice of scales.
        let edge = b.ncols() - super::dense::EXTRA;
        let ((mut c, c_extra), (b, b_extra)) =
            (c.split_at(Axis(1), edge), b.split_at(Axis(1), edge));
        add_product_by_rows(c_extra, a, b_extra);
        if add_scaled_product(c.view_mut(), a, b).is_none() {
            add_product_by_rows(c, a, b);
        }
    }
}

fn add_product_by_rows(mut c: ArrayViewMut2<Wide>, a: ArrayView2<Wide>, b: ArrayView2<Wide>) {
    for (mut target, factors) in c.rows_mut().into_iter().zip(a.rows()) {
        for (&factor, source) in factors.iter().zip(b.rows()).filter(|(f, _)| !f.is_zero()) {
            target.zip_mut_with(&source, |target, &source| *target += factor * source);
        }
    }
}

/// The product in `f64`, if scaling rows and columns brings both factors into its range. That is
/// the usual case: the entries are far apart because the variables are.
fn add_scaled_product(
    mut c: ArrayViewMut2<Wide>,
    a: ArrayView2<Wide>,
    b: ArrayView2<Wide>,
) -> Option<()> {
    let inner = column_scales(a);
    let (left, rows) = narrowed((&a / &inner).t())?;
    let (right, columns) = narrowed((&b * &inner.insert_axis(Axis(1))).view())?;
    let product = left.t().dot(&right);
    for ((mut target, source), &row) in c.rows_mut().into_iter().zip(product.rows()).zip(&rows) {
        for ((target, &source), &column) in target.iter_mut().zip(&source).zip(&columns) {
            *target += Wide::new(source) * row * column;
        }
    }
    Some(())
}

/// The largest entry of each column, or 1 for a column of zeros.
fn column_scales(matrix: ArrayView2<Wide>) -> Array1<Wide> {
    let largest = matrix.fold_axis(Axis(0), Wide::ZERO, |&a, &b| a.max(b));
    largest.mapv(|scale| if scale.is_zero() { Wide::ONE } else { scale })
}

/// The matrix with each column divided by its scale, and the scales.
fn narrowed(matrix: ArrayView2<Wide>) -> Option<(Array2<f64>, Array1<Wide>)> {
    let scales = column_scales(matrix);
    let narrow = (&matrix / &scales).mapv(|entry| f64::narrow(entry).unwrap_or(f64::NAN));
    narrow
        .iter()
        .all(|entry| !entry.is_nan())
        .then_some((narrow, scales))
}
