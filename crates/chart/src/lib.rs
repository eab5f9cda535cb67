//! Exact prefix probabilities, word by word, on a vectorised chart.

mod infix;
mod tree;

pub use infix::*;
pub use tree::*;
