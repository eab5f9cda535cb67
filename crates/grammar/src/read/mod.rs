//! Grammars from text, in every format.
//!
//! Each reader cuts its lines into rules and hands them to a [`Draft`], which does what all
//! formats share: the start symbol, repeated rules, the checks on weights and the warnings.
//! Time and memory are linear in the text, and nothing is allocated per symbol or per rule.

mod alternative;
mod detect;
mod draft;
mod foreign;
mod lexicon;
mod rules;
mod slips;
mod syntax;
mod weights;

use std::borrow::Cow;
use std::str::FromStr;

use prefixprob_text::{Diagnostic, Source};

pub(crate) use detect::detect;
pub use draft::Draft;
pub(crate) use foreign::is_hash_tag;
pub(crate) use slips::is_broken_weight;
pub(crate) use syntax::{is_arrow, unquote};
pub use weights::Weights;
pub(crate) use weights::{is_off_one, rounded, sums};

use crate::{Format, Grammar, Plcg, PlcgError};

/// A grammar of either kind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AnyGrammar {
    /// A probabilistic, or weighted, context-free grammar.
    Pcfg(Grammar),
    /// A probabilistic left-corner grammar.
    Plcg(Plcg),
}

impl AnyGrammar {
    /// Its symbols and its context-free rules, whose weights mean nothing for a PLCG.
    pub fn cfg(&self) -> &Grammar {
        match self {
            AnyGrammar::Pcfg(grammar) => grammar,
            AnyGrammar::Plcg(plcg) => plcg.cfg(),
        }
    }

    /// The left-corner grammar, if it is one.
    pub fn as_plcg(&self) -> Option<&Plcg> {
        match self {
            AnyGrammar::Pcfg(_) => None,
            AnyGrammar::Plcg(plcg) => Some(plcg),
        }
    }

    /// The weighted CFG with its distribution, unless that would take over `max_memory` bytes.
    pub fn weighted(&self, max_memory: u64) -> Result<Cow<'_, Grammar>, PlcgError> {
        Ok(match self {
            AnyGrammar::Pcfg(pcfg) => Cow::Borrowed(pcfg),
            AnyGrammar::Plcg(plcg) => {
                Cow::Owned(plcg.to_weighted_within(max_memory)?.into_grammar())
            }
        })
    }
}

impl From<Grammar> for AnyGrammar {
    fn from(grammar: Grammar) -> AnyGrammar {
        AnyGrammar::Pcfg(grammar)
    }
}

impl From<Plcg> for AnyGrammar {
    fn from(plcg: Plcg) -> AnyGrammar {
        AnyGrammar::Plcg(plcg)
    }
}

/// How a grammar is read. By default, the file says everything.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, in place of the one that the content shows.
    pub format: Option<Format>,
    /// The start symbol, in place of the file's.
    pub start: Option<String>,
    /// How the weights are taken.
    pub weights: Weights,
    /// The file of words that goes with a `berkeley` or `bitpar` grammar.
    pub lexicon: Option<Source>,
    /// Whether a word may hold a space without a warning, as the actions of an event log do.
    pub spaces_in_words: bool,
}

impl ReadOptions {
    /// The format in which `source` is read under these options.
    pub fn format_of(&self, source: &Source) -> Format {
        self.format
            .unwrap_or_else(|| detect(source.name(), source.text(), self.lexicon.is_some()))
    }
}

/// Reads a grammar in any format but `prism`. With it come warnings of likely slips.
///
/// ```
/// use prefixprob_grammar::{ReadOptions, Source, read};
///
/// let source = Source::from_text("g.lt", "3 S --> S S\n7 S --> a");
/// let (grammar, warnings) = read(&source, &ReadOptions::default())?;
/// assert_eq!(grammar.cfg().rule(0).weight.to_f64(), 0.3);
/// assert!(warnings.is_empty());
/// # Ok::<(), prefixprob_grammar::Diagnostic>(())
/// ```
pub fn read(
    source: &Source,
    options: &ReadOptions,
) -> Result<(AnyGrammar, Vec<Diagnostic>), Diagnostic> {
    let format = options.format_of(source);
    let mut draft = Draft::new(source, format, options)?;
    match format {
        Format::Nltk | Format::Paper => rules::read(&mut draft)?,
        Format::Genlm => foreign::read_genlm(&mut draft)?,
        Format::Earleyx => foreign::read_earleyx(&mut draft)?,
        Format::Johnson => foreign::read_johnson(&mut draft)?,
        Format::Eisner => foreign::read_eisner(&mut draft)?,
        Format::Berkeley => lexicon::read_berkeley(&mut draft)?,
        Format::Bitpar => lexicon::read_bitpar(&mut draft)?,
        Format::Plcg => {
            return Plcg::read(source, options).map(|(plcg, warnings)| (plcg.into(), warnings));
        }
        Format::Prism => {
            let message = "this is a PRISM program, which the crate prefixprob-compiler reads";
            return Err(source.diagnostic(message));
        }
    }
    draft
        .finish()
        .map(|(grammar, warnings)| (grammar.into(), warnings))
}

/// Rules in the syntax of `nltk` or `paper`, whose weights the caller has no use for.
pub(crate) struct BareRules {
    /// Repeated rules are merged, and the weights are unchecked.
    pub(crate) grammar: Grammar,
    pub(crate) has_weights: bool,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// Reads the rules of a `.plcg` file.
pub(crate) fn read_rules(source: &Source, options: &ReadOptions) -> Result<BareRules, Diagnostic> {
    let mut draft = Draft::new(source, Format::Plcg, options)?;
    rules::read(&mut draft)?;
    let has_weights = draft.origins.iter().any(|origin| origin.has_weight);
    let (grammar, warnings) = draft.finish()?;
    Ok(BareRules {
        grammar,
        has_weights,
        warnings,
    })
}

/// Reads a PCFG in any format that is one file, and drops the warnings.
///
/// ```
/// let grammar: prefixprob_grammar::Grammar = "s -> s s : 0.4 | a : 0.6".parse()?;
/// assert!(grammar.terminal("a").is_some());
/// # Ok::<(), prefixprob_grammar::Diagnostic>(())
/// ```
impl FromStr for Grammar {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Grammar, Diagnostic> {
        let source = Source::from_text("grammar", text);
        match read(&source, &ReadOptions::default())?.0 {
            AnyGrammar::Pcfg(grammar) => Ok(grammar),
            AnyGrammar::Plcg(_) => {
                Err(source.diagnostic("this is a left-corner grammar, not a PCFG"))
            }
        }
    }
}
