//! Grammars as PRISM programs: the paper's route from a grammar to its probabilities.
//!
//! [`compile`] writes the program, and a [`Model`] runs it on the tabled prover. [`read_grammar`]
//! and [`write_grammar`] are the `prism` grammar format.
//!
//! ```
//! use prefixprob_compiler::{Model, Options};
//! use prefixprob_grammar::{AnyGrammar, Grammar};
//!
//! let grammar: Grammar = "s -> s s : 0.4 | a : 0.3 | b : 0.3".parse()?;
//! let a = grammar.terminal("a").unwrap();
//! let model = Model::compile(&AnyGrammar::Pcfg(grammar), &Options::default())?;
//! assert!((model.scorer().prefix_prob(&[a])?.to_f64() - 0.5).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod model;
mod options;
mod read;
mod write;

pub use error::Error;
pub use model::{Model, Scorer};
pub use options::Options;
pub use read::read_grammar;
pub use write::{compile, write_grammar};
