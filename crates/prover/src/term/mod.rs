//! Terms: their cells, their symbols, and the store in which equal terms are one.

mod cell;
mod number;
mod store;
pub(crate) mod symbols;
mod view;

pub(crate) use cell::{Cell, Tag};
pub(crate) use number::Number;
pub(crate) use store::{Store, hash_cells};
pub(crate) use symbols::Symbol;
pub use view::Term;
