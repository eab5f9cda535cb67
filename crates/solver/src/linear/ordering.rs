//! A fill-reducing order (approximate minimum degree), and what elimination in it will cost.

use super::matrix::Matrix;

pub(super) struct Ordering {
    /// The vertices, in the order of their elimination.
    pub vertices: Vec<u32>,
    /// The place of each vertex in that order.
    pub places: Vec<u32>,
    /// The entries of one triangular factor.
    pub fill: u64,
    /// The size of the largest dense block.
    pub widest: u64,
    /// The multiplications of an unsymmetric elimination.
    pub work: f64,
}

impl Ordering {
    pub fn of(matrix: &Matrix) -> Ordering {
        let columns: Vec<usize> = matrix
            .entries
            .indices()
            .iter()
            .map(|&c| c as usize)
            .collect();
        let starts = matrix.entries.proper_indptr();
        let (vertices, places, info) =
            amd::order(matrix.len(), &starts, &columns, &amd::Control::default())
                .expect("sprs has checked the structure of the matrix");
        let narrow = |numbers: Vec<usize>| numbers.into_iter().map(|n| n as u32).collect();
        Ordering {
            vertices: narrow(vertices),
            places: narrow(places),
            fill: info.lnz as u64,
            widest: info.d_max as u64,
            work: info.n_mult_subs_lu as f64,
        }
    }

    /// The memory for both factors and the dense blocks at work, with numbers of this size.
    pub fn bytes(&self, number_size: usize) -> u64 {
        (2 * self.fill + 2 * self.widest.pow(2)) * number_size as u64
    }
}
