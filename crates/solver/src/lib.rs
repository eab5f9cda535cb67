//! The least solution of polynomial equations with non-negative coefficients.
//!
//! | Type | For |
//! |---|---|
//! | [`System`] | any such equations, solved once |
//! | [`Closure`] | one linear system with many right-hand sides |
//! | [`Components`] | the strongly connected components of a graph |
//! | [`Wide`] | numbers that do not underflow |
//!
//! Every value has a small *relative* error, because next to nothing is subtracted. A value that
//! has not converged is never returned.

mod closure;
mod components;
mod cyclic;
mod double;
mod equations;
mod error;
mod known;
mod linear;
mod lists;
mod newton;
mod options;
mod slack;
mod solution;
mod solve;
mod system;
mod wide;

pub use closure::{Closure, Operation};
pub use components::Components;
pub use error::{Cause, Error, Warning};
pub use options::Options;
pub use solution::{Method, Share, Solution, Stats};
pub use system::{System, Variable};
pub use wide::{ParseWideError, Wide};
