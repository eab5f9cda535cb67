//! The least solution of polynomial equations with non-negative coefficients.

mod wide;

pub use wide::Wide;
