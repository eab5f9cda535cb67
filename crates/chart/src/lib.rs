//! Exact prefix probabilities, word by word, on a vectorised chart.
//!
//! The prefix probability of some words is the sum over all finite sentences that begin with
//! them. A [`Model`] solves the cycles of that sum once, when it compiles a grammar. A [`Prefix`]
//! then reads words one at a time. Empty rules, unit cycles, left recursion, useless symbols and
//! weights that do not sum to 1 are all allowed, and nothing underflows.
//!
//! ```
//! use prefixprob_chart::Model;
//!
//! let grammar = "
//!     day   -> games : 0.4 | chores : 0.6
//!     games -> play games : 0.5 | play : 0.5
//!     chores -> clean : 0.75 | games chores : 0.25
//! ";
//! let model = Model::compile(&grammar.parse()?)?;
//!
//! let mut prefix = model.start();
//! let logprob = prefix.push("play")?;
//! assert!((logprob.exp() - (0.4 + 0.6 * 0.25)).abs() < 1e-12);
//!
//! let (likeliest, _) = prefix.next_words(1)[0];
//! assert_eq!(likeliest, Some("play"));
//!
//! prefix.pop();
//! assert!(prefix.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod buffer;
mod column;
mod compile;
mod error;
mod infix;
mod lists;
mod model;
mod next_words;
mod number;
mod options;
mod pass;
mod prefix;
mod ranking;
mod scorer;
mod step;
mod tree;
mod vector;

pub use error::Error;
pub use infix::{InfixError, Infixes};
pub use model::Model;
pub use next_words::NextWords;
pub use options::Options;
pub use prefix::Prefix;
pub use prefixprob_grammar::{Grammar, Nonterminal, Terminal, Wide};
pub use scorer::{Score, Scorer};
pub use tree::{
    LabelledGrammar, Observed, Tree, TreeError, TreeNode, TreeNodeKind, TreeOptions, TreeParser,
};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;
