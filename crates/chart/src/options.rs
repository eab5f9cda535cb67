//! The choices that are made when a grammar is compiled.

use prefixprob_grammar::Nonterminal;

use crate::vector::Instructions;

/// How to compile a grammar.
///
/// ```
/// use prefixprob_chart::{Model, Options};
///
/// // A third of this grammar's derivations never end.
/// let grammar = "s -> s s : 0.6 | a : 0.4".parse()?;
/// let exact = Model::compile(&grammar)?;
/// assert!((exact.start().push("a")?.exp() - 1.0).abs() < 1e-12);
/// assert!((exact.total_mass().to_f64() - 2.0 / 3.0).abs() < 1e-12);
///
/// let assumed = Model::compile_with(&grammar, &Options::default().assume_consistent(true))?;
/// assert_eq!(assumed.start().prefix_prob().to_f64(), 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) assume_consistent: bool,
    pub(crate) max_memory: usize,
    pub(crate) roots: Vec<Nonterminal>,
    pub(crate) instructions: Instructions,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            assume_consistent: false,
            max_memory: usize::try_from(4u64 << 30).unwrap_or(usize::MAX),
            roots: Vec::new(),
            instructions: Instructions::allowed(),
        }
    }
}

impl Options {
    /// Counts all that follows a prefix as 1, as Sato and Meyer, PRISM and Earleyx do. By
    /// default a prefix probability is the sum over finite sentences only.
    #[must_use]
    pub fn assume_consistent(mut self, assume: bool) -> Options {
        self.assume_consistent = assume;
        self
    }

    /// The most memory that the chart of one prefix may take, in bytes. The default is 4 GiB.
    #[must_use]
    pub fn max_memory(mut self, bytes: usize) -> Options {
        self.max_memory = bytes;
        self
    }

    /// Follows each of these nonterminals as if it were the start symbol, all in one pass: see
    /// [`Prefix::prefix_probs_by_root`](crate::Prefix::prefix_probs_by_root). The start symbol's
    /// rules must be unit rules to them. By default the only root is the start symbol itself.
    #[must_use]
    pub fn roots(mut self, roots: Vec<Nonterminal>) -> Options {
        self.roots = roots;
        self
    }
}
