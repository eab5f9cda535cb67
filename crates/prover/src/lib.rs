//! A tabled prover for PRISM programs, with cyclic explanation graphs.
#![allow(dead_code, unused_imports)]

mod syntax;
mod term;

pub use syntax::{Clause, Reader, quote_atom};
pub use term::Term;
