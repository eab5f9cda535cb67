//! The likeliest derivation of a text, whole or partial, as a tree.
//!
//! A prefix probability is a sum over partial derivations: those that expand the grammar just far
//! enough to reach the last word. Each weighs the product of its rules and of the masses of the
//! symbols that it leaves bare. This module finds the greatest term of that sum, by a
//! max-product parser over the original rules.
//!
//! The cost is cubic in the length of the text, and linear for a left- or right-linear grammar.

mod draw;
mod gaps;
mod labelled;
mod nodes;
mod search;
mod tails;
#[cfg(test)]
mod tests;
mod trace;
mod trie;

use std::cmp::Ordering;

use prefixprob_grammar::{MassError, Masses, Nonterminal, Terminal, Wide};

use gaps::Gaps;
pub use labelled::LabelledGrammar;
use labelled::Role;
pub use nodes::{Tree, TreeNode, TreeNodeKind};
use search::Search;
use trie::Trie;

/// Which part of a sentence a text shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observed {
    /// Its beginning.
    #[default]
    Prefix,
    /// All of it.
    Complete,
    /// A stretch from anywhere in it.
    Infix,
}

/// Why no tree could be given.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// The masses of the symbols could not be computed.
    #[error(transparent)]
    Mass(#[from] MassError),
    /// Going round a cycle of rules makes a derivation heavier.
    #[error("no derivation is the likeliest: a cycle of rules through {0} weighs more than 1")]
    Unbounded(String),
    /// The search or the tree outgrew the limit, in bytes.
    #[error("the likeliest tree needs more than {0} bytes of memory")]
    Memory(usize),
}

/// How a [`TreeParser`] weighs derivations, and what it may spend.
#[derive(Clone, Debug)]
pub struct TreeOptions {
    assume_consistent: bool,
    max_memory: usize,
    noise: Option<Noise>,
}

impl Default for TreeOptions {
    fn default() -> TreeOptions {
        TreeOptions {
            assume_consistent: false,
            max_memory: usize::try_from(4u64 << 30).unwrap_or(usize::MAX),
            noise: None,
        }
    }
}

impl TreeOptions {
    /// Counts a bare symbol as 1, and not as its mass.
    pub fn assume_consistent(mut self, assume: bool) -> TreeOptions {
        self.assume_consistent = assume;
        self
    }

    /// The most bytes that one text may take. The default is 4 GiB.
    pub fn max_memory(mut self, bytes: usize) -> TreeOptions {
        self.max_memory = bytes;
        self
    }

    /// Reads the text through a noisy channel. A word of the derivation is seen as it is with
    /// weight `kept` and not at all with weight `missed`. With weight `random`, any one word is
    /// seen in its place, and with the same weight before it.
    pub fn noise(mut self, kept: Wide, missed: Wide, random: Wide) -> TreeOptions {
        self.noise = Some(Noise {
            kept,
            missed,
            random,
        });
        self
    }
}

#[derive(Clone, Copy, Debug)]
struct Noise {
    kept: Wide,
    missed: Wide,
    random: Wide,
}

/// Finds likeliest derivations in one grammar. Threads can share it.
///
/// ```
/// use prefixprob_chart::{LabelledGrammar, Observed, TreeOptions, TreeParser};
/// use prefixprob_grammar::Grammar;
///
/// let grammar: Grammar = "s -> a s b : 0.4 | c : 0.6".parse()?;
/// let words = ["a", "c"].map(|word| grammar.terminal(word).unwrap());
/// let parser = TreeParser::new(LabelledGrammar::from(grammar), &TreeOptions::default())?;
/// let tree = parser.likeliest(&words, Observed::Prefix)?.unwrap();
/// assert_eq!(tree.to_string(), "(s a (s c) b)");
/// assert!((tree.prob().to_f64() - 0.4 * 0.6).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct TreeParser {
    labelled: LabelledGrammar,
    trie: Trie,
    /// How symbols cover no words between two words of the text.
    inner: Gaps,
    /// How symbols lie beyond an open end of the text.
    outer: Gaps,
    tails: tails::Tails,
    options: TreeOptions,
}

impl TreeParser {
    /// Prepares a grammar, in time near-linear in its size.
    pub fn new(labelled: LabelledGrammar, options: &TreeOptions) -> Result<TreeParser, TreeError> {
        let grammar = labelled.grammar();
        let masses: Vec<Wide> = if options.assume_consistent {
            vec![Wide::ONE; grammar.nonterminals().len()]
        } else {
            let masses = Masses::of(grammar)?;
            grammar.nonterminals().map(|n| masses.total(n)).collect()
        };
        let trie = Trie::of(grammar, &masses);
        let missed = options.noise.map_or(Wide::ZERO, |noise| noise.missed);
        let inner = Gaps::of(grammar, &trie, missed, |_| None)?;
        let outer = Gaps::of(grammar, &trie, Wide::ONE, |nonterminal| {
            matches!(labelled.role(nonterminal), Role::Phrase(_))
                .then(|| masses[nonterminal.index()])
        })?;
        let tails = tails::Tails::of(grammar, &trie, [&inner, &outer], options.noise.is_some());
        Ok(TreeParser {
            labelled,
            trie,
            inner,
            outer,
            tails,
            options: options.clone(),
        })
    }

    /// The likeliest derivation of `words` from the start symbol, if there is any.
    pub fn likeliest(
        &self,
        words: &[Terminal],
        observed: Observed,
    ) -> Result<Option<Tree>, TreeError> {
        self.likeliest_from(self.labelled.grammar().start(), words, observed)
    }

    /// The likeliest derivation of `words` from `root`, if there is any.
    pub fn likeliest_from(
        &self,
        root: Nonterminal,
        words: &[Terminal],
        observed: Observed,
    ) -> Result<Option<Tree>, TreeError> {
        let text = Text {
            parser: self,
            words,
            observed,
        };
        if words.is_empty() {
            return trace::of_gap(text, root);
        }
        let Some((records, last)) = Search::run(text, root)? else {
            return Ok(None);
        };
        trace::of_records(text, &records, last).map(Some)
    }
}

/// The question being answered.
#[derive(Clone, Copy)]
struct Text<'a> {
    parser: &'a TreeParser,
    words: &'a [Terminal],
    observed: Observed,
}

impl<'a> Text<'a> {
    /// Whether the sentence may go on beyond the text at this position.
    fn is_open_at(&self, position: usize) -> bool {
        match self.observed {
            Observed::Complete => false,
            Observed::Prefix => position == self.words.len(),
            Observed::Infix => position == self.words.len() || position == 0,
        }
    }

    fn gaps_at(&self, position: usize) -> &'a Gaps {
        if self.is_open_at(position) {
            &self.parser.outer
        } else {
            &self.parser.inner
        }
    }
}

const IMPOSSIBLE: f64 = f64::NEG_INFINITY;

/// With weights of at most 1, a best-first search settles everything once. Larger weights reopen
/// what was settled, and a cycle that weighs more than 1 does so for ever.
const MAX_REOPENINGS: u32 = 1000;

/// Whether a log weight beats another by more than rounding, so that ties end cycles.
#[inline]
fn beats(new: f64, old: f64) -> bool {
    new > old + 1e-13 + 1e-15 * new.abs()
}

/// A log weight as a key in a heap.
#[derive(Clone, Copy, PartialEq)]
struct Priority(f64);

impl Eq for Priority {}

impl Ord for Priority {
    fn cmp(&self, other: &Priority) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Priority {
    fn partial_cmp(&self, other: &Priority) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
