//! Grammars from treebanks, by relative frequency.

mod derivations;
mod left_corner;
#[cfg(test)]
mod tests;

use prefixprob_grammar::{Format, Grammar, Plcg, PlcgError, Wide};

use crate::Treebank;
use derivations::Derivations;

/// How trees are transformed before their rules are counted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InduceOptions {
    /// Annotate each phrase's label with its parent's, as in `NP^S`. Tags are left alone.
    pub parents: bool,
    /// Generate a phrase's children one by one, each given this many of the sisters before it.
    pub markov: Option<usize>,
    /// Replace the words that occur at most this often.
    pub rare: u64,
    /// Replace them by classes of shape and suffix, and not by `<unk>`.
    pub classes: bool,
    /// The format that must be able to hold the nonterminals' names.
    pub format: Format,
    /// The bytes that a smoothed PLCG may take. Default 4 GiB.
    pub max_memory: u64,
}

impl Default for InduceOptions {
    fn default() -> InduceOptions {
        InduceOptions {
            parents: false,
            markov: None,
            rare: 0,
            classes: false,
            format: Format::Nltk,
            max_memory: 4 << 30,
        }
    }
}

/// Why no grammar could be induced.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InduceError {
    /// The treebank is empty.
    #[error("there are no trees to read a grammar from")]
    NoTrees,
    /// The PLCG is too large, say.
    #[error(transparent)]
    Plcg(#[from] PlcgError),
}

impl Treebank {
    /// The PCFG under which the trees are likeliest. Its rules are grouped by left-hand side,
    /// the most frequent first.
    ///
    /// ```
    /// use prefixprob_learn::{InduceOptions, TreeOptions, Treebank};
    /// use prefixprob_text::{Limits, Source};
    ///
    /// let trees = Source::from_text("trees", "(S a (S a (S a (S b))))");
    /// let mut treebank = Treebank::new(TreeOptions::default());
    /// treebank.read(&trees, &Limits::default())?;
    /// let pcfg = treebank.induce_pcfg(&InduceOptions::default())?;
    /// let weights: Vec<f64> = pcfg.rules().map(|rule| rule.weight.to_f64()).collect();
    /// assert_eq!(weights, [0.75, 0.25]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn induce_pcfg(&self, options: &InduceOptions) -> Result<Grammar, InduceError> {
        Ok(Derivations::of(self, options)?.pcfg)
    }

    /// The PLCG under which the trees are likeliest, if `smoothing` is zero.
    ///
    /// Otherwise each switch is drawn toward that of the PCFG's own PLCG, by `smoothing`
    /// observations for each distinct outcome that it was seen to take (1 is Witten and Bell's
    /// estimate). The PLCG then derives all that the PCFG does.
    pub fn induce_plcg(
        &self,
        options: &InduceOptions,
        smoothing: Wide,
    ) -> Result<Plcg, InduceError> {
        let derivations = Derivations::of(self, options)?;
        Ok(left_corner::estimate(
            &derivations,
            smoothing,
            options.max_memory,
        )?)
    }
}
