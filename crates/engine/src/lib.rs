//! One model behind the chart and the prover, loaded from a grammar in any format.
//!
//! This is what the programs and the Python package stand on. It adds to `prefixprob-chart` what
//! they share: files and their formats, left-corner grammars, unknown words, limits, and messages
//! that name the file and the way on.
//!
//! ```
//! use prefixprob_engine::{Model, Options, Source};
//!
//! let source = Source::from_text("g0", "s -> s s : 0.4 | a : 0.3 | b : 0.3");
//! let model = Model::read(&source, &Options::default())?;
//! let score = model.scorer().line(&model.words(["a", "b"])?)?;
//! assert!((score.prefix_prob.to_f64() - 0.1).abs() < 1e-15);
//! assert!((score.sentence_prob.to_f64() - 0.036).abs() < 1e-15);
//! # Ok::<(), prefixprob_engine::Error>(())
//! ```

mod error;
mod model;
mod next;
mod options;
mod prefix;
mod read;
mod scorer;
mod words;

pub use error::Error;
pub use model::{Model, mass_warning};
pub use next::NextWords;
pub use options::{Engine, Options};
pub use prefix::Prefix;
pub use prefixprob_chart::Tree;
pub use prefixprob_grammar::{AnyGrammar, Format, ReadOptions, Terminal, Weights, Wide};
pub use prefixprob_text::{Diagnostic, Limits, Source};
pub use read::read_grammar;
pub use scorer::{LineScore, Scorer, WordScore};
pub use words::{END, Status, TOO_LONG, Words};
