//! The file formats of grammars, and what each says about weights and the start symbol.

use std::fmt;
use std::str::FromStr;

/// A file format for grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `S -> NP 'runs' [0.7] | 'go' [0.3]`
    Nltk,
    /// `s -> s s : 0.4 | a : 0.6`
    Paper,
    /// `values(s,[[s,s],[a]]).` and `set_sw` lines, which `prefixprob-compiler` reads and writes.
    Prism,
    /// `0.7: NP → kim`
    Genlm,
    /// `NP->[_kim] : 0.7`
    Earleyx,
    /// `S_0 -> NP_1 VP_0 2.5E-4`, with a lexicon of `NN dog [0.01, 3.0E-5]`
    Berkeley,
    /// `0.7 NP --> Kim`
    Johnson,
    /// `1 ROOT NP runs`, with a tab after the count and after the left-hand side
    Eisner,
    /// `12 S NP VP`, with a lexicon of `run NN 2 VB 7`
    Bitpar,
    /// A left-corner grammar: rules as in `nltk` or `paper`, then its switches.
    Plcg,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Format::Nltk,
        Format::Paper,
        Format::Prism,
        Format::Genlm,
        Format::Earleyx,
        Format::Berkeley,
        Format::Johnson,
        Format::Eisner,
        Format::Bitpar,
        Format::Plcg,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Format::Nltk => "nltk",
            Format::Paper => "paper",
            Format::Prism => "prism",
            Format::Genlm => "genlm",
            Format::Earleyx => "earleyx",
            Format::Berkeley => "berkeley",
            Format::Johnson => "johnson",
            Format::Eisner => "eisner",
            Format::Bitpar => "bitpar",
            Format::Plcg => "plcg",
        }
    }

    /// Whether it keeps its words in a second file.
    pub fn has_lexicon(self) -> bool {
        matches!(self, Format::Berkeley | Format::Bitpar)
    }

    /// Whether its rules are those of `nltk` and `paper`, where words may be in quotes.
    pub(crate) fn has_quotes(self) -> bool {
        matches!(self, Format::Nltk | Format::Paper | Format::Plcg)
    }

    /// Whether its weights are counts, which are normalised, and not probabilities.
    pub(crate) fn has_counts(self) -> bool {
        matches!(self, Format::Johnson | Format::Eisner | Format::Bitpar)
    }

    /// The start symbol of every grammar in this format.
    pub(crate) fn start(self) -> Option<&'static str> {
        match self {
            Format::Earleyx | Format::Eisner => Some("ROOT"),
            Format::Berkeley => Some("ROOT_0"),
            _ => None,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is none of those that an option takes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected one of {expected}")]
pub struct UnknownName {
    expected: String,
}

/// The one of `all` that is called `text`, in any letter case.
pub(crate) fn by_name<T: Copy>(
    all: &[T],
    name: fn(T) -> &'static str,
    text: &str,
) -> Result<T, UnknownName> {
    let found = all
        .iter()
        .find(|&&item| name(item).eq_ignore_ascii_case(text));
    found.copied().ok_or_else(|| UnknownName {
        expected: all
            .iter()
            .map(|&item| name(item))
            .collect::<Vec<_>>()
            .join(", "),
    })
}

impl FromStr for Format {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Format, UnknownName> {
        by_name(Format::ALL, Format::name, text)
    }
}
