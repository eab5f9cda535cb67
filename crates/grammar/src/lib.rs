//! Probabilistic context-free and left-corner grammars, and their file formats.
//!
//! ```
//! use prefixprob_grammar::{Format, Grammar, write};
//!
//! let grammar: Grammar = "S -> S S [0.4] | 'a' [0.6]".parse()?;
//! assert_eq!(grammar.left_recursive(), [grammar.start()]);
//! assert_eq!(write(&grammar, Format::Johnson)?, "0.4 S --> S S\n0.6 S --> a\n");
//! # Ok::<(), prefixprob_grammar::Diagnostic>(())
//! ```

mod analysis;
mod format;
mod grammar;
mod mass;
mod names;
mod plcg;
mod read;
mod unknown;
mod write;

pub use format::{Format, UnknownName};
pub use grammar::{Grammar, Nonterminal, Rule, Symbol, Terminal};
pub use mass::{MassError, Masses};
pub use plcg::{Choice, Outcome, Plcg, PlcgError, Step, Switch, WeightedCfg};
pub use prefixprob_solver::Wide;
pub use prefixprob_text::{Diagnostic, Limits, Source};
pub use read::{AnyGrammar, Draft, ReadOptions, Weights, read};
pub use unknown::{Reading, UNK, UnknownToken, Vocabulary, WordCounts, word_class, word_classes};
pub use write::{write, write_with_lexicon};
