//! Probabilistic context-free and left-corner grammars, and their file formats.

mod grammar;
mod names;

pub use grammar::{Grammar, Nonterminal, Rule, Symbol, Terminal};
pub use prefixprob_solver::Wide;
