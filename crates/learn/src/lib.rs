//! Grammars from treebanks and corpora, and sentences from grammars.
//!
//! - [`Treebank`] reads Penn Treebank brackets, and induces a PCFG or a PLCG from them.
//! - [`Trainer`] fits a grammar's probabilities to a [`Corpus`] of sentences or prefixes, by EM.
//! - [`Sampler`] draws sentences.

mod em;
mod induce;
mod rename;
mod sample;
mod support;
mod tally;
#[cfg(test)]
mod testing;
mod treebank;

pub use em::{Corpus, Observed, Round, TrainError, TrainOptions, Trainer, Unparsed};
pub use induce::{InduceError, InduceOptions};
pub use rename::rename_labels;
pub use sample::{SampleError, Sampler};
pub use treebank::{TreeOptions, Treebank};
