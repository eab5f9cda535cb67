//! Whole lines, scored on either engine.

use std::f64::consts::LN_2;

use prefixprob_grammar::{Terminal, Wide};

use crate::model::Backend;
use crate::{Error, Model, Status, Words};

/// The probabilities of a line.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LineScore {
    /// The total probability of the sentences that begin with the line.
    pub prefix_prob: Wide,
    /// The probability that the line is the whole sentence.
    pub sentence_prob: Wide,
    /// Where the line fails, if `prefix_prob` is zero.
    pub status: Status,
}

/// What one word of a line, or its end, was worth.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct WordScore {
    /// P(word | the words before it), which is undefined once those are impossible.
    pub prob: Option<Wide>,
    /// The entropy in bits of the distribution that the word was drawn from, if it was asked for.
    pub entropy: Option<f64>,
    /// The status of the line up to and including this word.
    pub status: Status,
}

impl WordScore {
    /// The natural logarithm of its probability.
    pub fn logprob(&self) -> Option<f64> {
        // A word that is certain may be rounded to just above 1.
        let at_most_zero = |ln: f64| if ln < 1e-12 { ln.min(0.0) } else { ln };
        self.prob.map(Wide::ln).map(at_most_zero)
    }

    /// Its surprisal in bits.
    pub fn surprisal(&self) -> Option<f64> {
        self.logprob().map(|ln| 0.0 - ln / LN_2)
    }
}

/// One thread's workspace for scoring lines, from [`Model::scorer`].
pub struct Scorer {
    model: Model,
    workspace: Workspace,
}

enum Workspace {
    Chart(Box<prefixprob_chart::Scorer>),
    Prover(Box<prefixprob_compiler::Scorer>),
}

impl Scorer {
    pub(crate) fn new(model: &Model) -> Scorer {
        let workspace = match model.backend() {
            Backend::Chart(chart) => Workspace::Chart(Box::new(chart.scorer())),
            Backend::Prover { model, .. } => Workspace::Prover(Box::new(model.scorer())),
        };
        Scorer {
            model: model.clone(),
            workspace,
        }
    }

    /// The prefix probabilities of 0, 1, ... words, and the sentence probability of all of them.
    pub fn score(&mut self, words: &[Terminal]) -> Result<(Vec<Wide>, Wide), Error> {
        match &mut self.workspace {
            Workspace::Chart(scorer) => {
                let score = scorer.score(words)?;
                Ok((score.prefix_probs().to_vec(), score.sentence_prob()))
            }
            Workspace::Prover(scorer) => Ok(scorer.prefix_probs(words)?),
        }
    }

    /// The total probability of the sentences that begin with these words.
    pub fn prefix_prob(&mut self, words: &[Terminal]) -> Result<Wide, Error> {
        match &mut self.workspace {
            Workspace::Chart(scorer) => Ok(scorer.score(words)?.prefix_probs()[words.len()]),
            Workspace::Prover(scorer) => Ok(scorer.prefix_prob(words)?),
        }
    }

    /// The probability that these words are the whole sentence.
    pub fn sentence_prob(&mut self, words: &[Terminal]) -> Result<Wide, Error> {
        match &mut self.workspace {
            Workspace::Chart(scorer) => Ok(scorer.score(words)?.sentence_prob()),
            Workspace::Prover(scorer) => Ok(scorer.sentence_prob(words)?),
        }
    }

    /// The total probability of the sentences that contain these words, each counted once.
    pub fn infix_prob(&mut self, words: &[Terminal]) -> Result<Wide, Error> {
        match &mut self.workspace {
            Workspace::Chart(_) => Ok(self.model.infixes()?.prob(words)?),
            Workspace::Prover(scorer) => Ok(scorer.infix_prob(words)?),
        }
    }

    /// The prefix and sentence probabilities of a line.
    pub fn line(&mut self, words: &Words) -> Result<LineScore, Error> {
        // The prover pays for each shorter prefix, which only a line that fails has need of.
        if let (Workspace::Prover(scorer), Some(all)) = (&mut self.workspace, words.terminals()) {
            let (prefix_prob, sentence_prob) = scorer.prefix_and_sentence(all)?;
            if !prefix_prob.is_zero() {
                return Ok(LineScore {
                    prefix_prob,
                    sentence_prob,
                    status: Status::Ok,
                });
            }
        }
        let (prefixes, sentence) = self.score(words.known())?;
        let status = status(words, &prefixes);
        let if_ok = |prob| {
            if status == Status::Ok {
                prob
            } else {
                Wide::ZERO
            }
        };
        Ok(LineScore {
            prefix_prob: if_ok(prefixes[prefixes.len() - 1]),
            sentence_prob: if_ok(sentence),
            status,
        })
    }

    /// A score for each word of a line, and then one for its end.
    pub fn per_word(&mut self, words: &Words) -> Result<Vec<WordScore>, Error> {
        let (prefixes, sentence) = self.score(words.known())?;
        Ok(word_scores(words, prefixes, sentence))
    }

    /// As [`Scorer::per_word`], with entropies. It costs a next-word distribution a word.
    pub fn per_word_with_entropy(&mut self, words: &Words) -> Result<Vec<WordScore>, Error> {
        let mut prefix = self.model.start();
        let (mut prefixes, mut entropies) = (vec![prefix.prefix_prob()], Vec::new());
        let mut rest = words.known().iter();
        while !prefix.prefix_prob().is_zero() {
            entropies.push(prefix.next_distribution()?.entropy());
            let Some(&word) = rest.next() else { break };
            prefix.push(word)?;
            prefixes.push(prefix.prefix_prob());
        }
        let mut scores = word_scores(words, prefixes, prefix.sentence_prob());
        for (score, entropy) in scores.iter_mut().zip(entropies) {
            score.entropy = Some(entropy);
        }
        Ok(scores)
    }
}

/// `prefixes` are of 0, 1, ... of the known words, at least as far as the first zero.
fn status(words: &Words, prefixes: &[Wide]) -> Status {
    let zero = prefixes.iter().position(|prob| prob.is_zero());
    words.status(zero.map(|words| words.saturating_sub(1)))
}

fn word_scores(words: &Words, mut prefixes: Vec<Wide>, sentence: Wide) -> Vec<WordScore> {
    let len = words.readings().len();
    let status = match status(words, &prefixes) {
        Status::Ok if sentence.is_zero() => Status::Impossible(len),
        status => status,
    };
    // The end of the sentence is one more word.
    prefixes.resize(len + 1, Wide::ZERO);
    prefixes.push(if status == Status::Ok {
        sentence
    } else {
        Wide::ZERO
    });
    let score = |pair: &[Wide]| WordScore {
        prob: (!pair[0].is_zero()).then(|| pair[1] / pair[0]),
        entropy: None,
        status: if pair[1].is_zero() {
            status
        } else {
            Status::Ok
        },
    };
    prefixes.windows(2).map(score).collect()
}
