//! A tabled prover for PRISM programs, with cyclic explanation graphs.
//!
//! A [`Program`] is loaded once. A [`Prover`] finds all the proofs of a goal under tabling, reads
//! the resulting explanation graph as equations, and solves them. Where the graph has cycles, the
//! result is a sum over infinitely many explanations.
//!
//! ```
//! use prefixprob_prover::{Program, Prover};
//! use prefixprob_text::Source;
//!
//! // A cell splits in two with probability 3/4. Does its line die out?
//! let program = Program::load(&Source::from_text(
//!     "cells.psm",
//!     "values(fate, [split, stop], [0.75, 0.25]).
//!      dies :- msw(fate, Fate), ( Fate = split -> dies, dies ; true ).",
//! ))?;
//! let mut prover = Prover::new(&program);
//! let proof = prover.prove("dies")?;
//! assert!((proof.probability().to_f64() - 1.0 / 3.0).abs() < 1e-14);
//! assert!(proof.is_cyclic() && !proof.is_linear());
//! # Ok::<(), prefixprob_prover::Error>(())
//! ```

mod builtins;
mod database;
mod error;
mod graph;
mod load;
mod machine;
mod options;
mod program;
mod proof;
mod prover;
mod syntax;
mod term;

pub use error::{Error, Limit};
pub use graph::View;
pub use options::Options;
pub use program::Program;
pub use proof::Proof;
pub use prover::Prover;
pub use syntax::{Clause, Reader, quote_atom};
pub use term::Term;
