//! Terms: their cells, their symbols, and the store in which equal terms are one.

mod cell;
mod hashing;
mod number;
mod store;
pub(crate) mod symbols;
mod view;

pub(crate) use cell::{Cell, Tag};
pub(crate) use hashing::{ByHash, hash_cells};
pub(crate) use number::Number;
pub(crate) use store::Store;
pub(crate) use symbols::Symbol;
pub use view::Term;
