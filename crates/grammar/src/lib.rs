//! Probabilistic context-free and left-corner grammars, and their file formats.

mod grammar;
mod mass;
mod names;
mod plcg;
mod unknown;

pub use grammar::{Grammar, Nonterminal, Rule, Symbol, Terminal};
pub use mass::*;
pub use plcg::*;
pub use prefixprob_solver::Wide;
pub use unknown::*;
