//! Scores of whole lines.

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;

use crate::{Error, Prefix};

/// Scores one line after another. It keeps its memory, and its work on the words that a line
/// shares with the one before. Make one for each thread.
///
/// ```
/// use prefixprob_chart::Model;
///
/// let model = Model::compile(&"s -> s s : 0.4 | a : 0.3 | b : 0.3".parse()?)?;
/// let a = model.grammar().terminal("a").unwrap();
/// let score = model.scorer().score(&[a, a])?;
/// assert!((score.prefix_probs()[2].to_f64() - 0.1).abs() < 1e-12);
/// assert!((score.sentence_prob().to_f64() - 0.036).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scorer {
    prefix: Prefix,
}

/// The probabilities of one line.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    prefix_probs: Vec<Wide>,
    sentence_prob: Wide,
}

impl Scorer {
    pub(crate) fn new(prefix: Prefix) -> Scorer {
        Scorer { prefix }
    }

    /// Scores a line.
    ///
    /// # Errors
    /// If its chart would pass the memory limit.
    pub fn score(&mut self, words: &[Terminal]) -> Result<Score, Error> {
        self.prefix.set_terminals(words)?;
        Ok(Score {
            prefix_probs: (0..=words.len())
                .map(|len| self.prefix.prob_of_first(len))
                .collect(),
            sentence_prob: self.prefix.sentence_prob(),
        })
    }
}

impl Score {
    /// The prefix probability of the line's first 0, 1, … n words.
    pub fn prefix_probs(&self) -> &[Wide] {
        &self.prefix_probs
    }

    /// The probability of the line as a whole sentence.
    pub fn sentence_prob(&self) -> Wide {
        self.sentence_prob
    }
}
