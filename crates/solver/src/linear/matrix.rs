//! The matrix `M` of `x = M x + b`, held so that `1 − M[k][k]` need not be formed.

use sprs::CsMatI;

use crate::Wide;
use crate::slack::{ROUNDING, Signed};

/// What a row has beside its entries off the diagonal. It sums to `1 − exit + excess`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rim {
    pub exit: Wide,
    pub excess: Wide,
    pub diagonal: Wide,
}

/// A pivot that is not above zero: the powers of the matrix have no finite sum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Singular {
    /// Whether it is zero within rounding.
    pub barely: bool,
}

impl Rim {
    /// `1 − diagonal`, given the sum of the row's other entries.
    ///
    /// Without excess it is the sum of all that leaves the row (Grassmann, Taksar and Heyman).
    /// With it something must be subtracted, and the smaller of the two candidates is.
    #[inline]
    pub fn pivot(&self, others: Wide) -> Result<Wide, Singular> {
        let (plus, minus) = if self.excess <= self.diagonal {
            (others + self.exit, self.excess)
        } else {
            (Wide::ONE, self.diagonal)
        };
        let (pivot, noise) = (plus.saturating_sub(minus), minus * Wide::new(ROUNDING));
        if pivot > noise {
            Ok(pivot)
        } else {
            let barely = minus.saturating_sub(plus) <= noise;
            Err(Singular { barely })
        }
    }
}

/// A square matrix without negative entries.
pub(crate) struct Matrix {
    /// The entries off the diagonal that are not zero, by rows.
    pub entries: CsMatI<Wide, u32, usize>,
    pub rims: Vec<Rim>,
}

impl Matrix {
    pub fn len(&self) -> usize {
        self.rims.len()
    }

    pub fn has_excess(&self) -> bool {
        self.rims.iter().any(|rim| !rim.excess.is_zero())
    }

    #[inline]
    pub fn columns(&self, row: usize) -> &[u32] {
        &self.entries.indices()[self.entries.indptr().outer_inds_sz(row)]
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, Wide)> + Clone {
        let weights = &self.entries.data()[self.entries.indptr().outer_inds_sz(row)];
        let columns = self.columns(row).iter().map(|&column| column as usize);
        columns.zip(weights.iter().copied())
    }

    #[cfg(feature = "ldl")]
    pub fn get(&self, row: usize, column: usize) -> Option<Wide> {
        self.entries.get(row, column).copied()
    }

    /// Whether the graph is large, and all that its first vertex reaches lies a few edges from it.
    pub fn is_shallow(&self) -> bool {
        if self.len() < 500 {
            return false;
        }
        let mut seen = vec![false; self.len()];
        let mut level = vec![0];
        for _ in 0..3 * self.len().ilog2() {
            let next = level
                .iter()
                .flat_map(|&row| self.columns(row as usize))
                .copied();
            level = next
                .filter(|&v| !std::mem::replace(&mut seen[v as usize], true))
                .collect();
        }
        level.is_empty()
    }

    /// Whether most entries have one opposite them.
    pub fn is_mostly_symmetric(&self) -> bool {
        let mirrored = |row: usize| {
            let columns = self.columns(row).iter();
            let opposite = |&&c: &&u32| {
                self.columns(c as usize)
                    .binary_search(&(row as u32))
                    .is_ok()
            };
            columns.filter(opposite).count()
        };
        2 * (0..self.len()).map(mirrored).sum::<usize>() > self.entries.nnz()
    }
}

/// Builds a [`Matrix`] row by row, from entries in any order and with repeats.
pub(crate) struct MatrixBuilder {
    starts: Vec<usize>,
    columns: Vec<u32>,
    weights: Vec<Wide>,
    rims: Vec<Rim>,
    /// The row at hand, in full.
    row: Vec<Wide>,
}

impl MatrixBuilder {
    pub fn new(len: usize) -> MatrixBuilder {
        let mut starts = Vec::with_capacity(len + 1);
        starts.push(0);
        MatrixBuilder {
            starts,
            columns: Vec::with_capacity(2 * len),
            weights: Vec::with_capacity(2 * len),
            rims: Vec::with_capacity(len),
            row: vec![Wide::ZERO; len],
        }
    }

    #[inline]
    pub fn add(&mut self, column: u32, weight: Wide) {
        let entry = &mut self.row[column as usize];
        if entry.is_zero() && !weight.is_zero() && column as usize != self.rims.len() {
            self.columns.push(column);
        }
        *entry += weight;
    }

    /// Ends the row at hand, whose entries sum to `1 − slack`.
    pub fn end_row(&mut self, slack: Signed) {
        let columns = &mut self.columns[self.weights.len()..];
        columns.sort_unstable();
        let mut take = |column: usize| std::mem::take(&mut self.row[column]);
        self.weights
            .extend(columns.iter().map(|&column| take(column as usize)));
        self.starts.push(self.columns.len());
        self.rims.push(Rim {
            exit: slack.plus,
            excess: slack.minus,
            diagonal: take(self.rims.len()),
        });
    }

    pub fn finish(self) -> Matrix {
        let shape = (self.rims.len(), self.rims.len());
        Matrix {
            entries: CsMatI::new(shape, self.starts, self.columns, self.weights),
            rims: self.rims,
        }
    }
}
