//! The choices that are made when a model is loaded. Each is named after its flag.

use std::fmt;
use std::str::FromStr;

use prefixprob_grammar::ReadOptions;
use prefixprob_text::{Diagnostic, Limits};

/// What computes the probabilities. The two share no parsing code, and give the same numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The chart, specialised to the grammar.
    #[default]
    Chart,
    /// The grammar as a logic program, on the tabled prover.
    Prover,
}

impl FromStr for Engine {
    type Err = Diagnostic;

    fn from_str(name: &str) -> Result<Engine, Diagnostic> {
        match name {
            "chart" => Ok(Engine::Chart),
            "prover" => Ok(Engine::Prover),
            _ => Err(Diagnostic::new("the engines are `chart` and `prover`")),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Engine::Chart => "chart",
            Engine::Prover => "prover",
        })
    }
}

/// How to load a model. Begin with `Options::default()`, and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How to read the grammar's file: its format, start symbol, weights and lexicon.
    pub read: ReadOptions,
    /// What computes the probabilities.
    pub engine: Engine,
    /// Whether all that follows a prefix counts as 1, in place of the mass of its finite endings.
    pub assume_consistent: bool,
    /// The terminal that unknown words are read as, in place of `<unk>` and the word classes.
    pub unk: Option<String>,
    /// Whether words are put in lower case.
    pub lowercase: bool,
    /// The limits on files, lines and memory.
    pub limits: Limits,
}

impl Options {
    pub(crate) fn max_memory(&self) -> usize {
        usize::try_from(self.limits.max_memory).unwrap_or(usize::MAX)
    }

    /// Those that concern the chart.
    pub fn for_chart(&self) -> prefixprob_chart::Options {
        prefixprob_chart::Options::default()
            .assume_consistent(self.assume_consistent)
            .max_memory(self.max_memory())
    }

    pub(crate) fn for_prover(&self) -> prefixprob_compiler::Options {
        prefixprob_compiler::Options::default()
            .assume_consistent(self.assume_consistent)
            .max_memory(self.max_memory())
    }
}
