//! A prefix that grows and shrinks a word at a time, on either engine.
//!
//! The chart keeps its columns, so a push costs one column. The prover proves each prefix anew.

use std::sync::{Arc, Mutex, PoisonError};

use prefixprob_grammar::{Terminal, Wide};

use crate::model::Backend;
use crate::words::too_many_words;
use crate::{Error, Model, NextWords, Status, Words};

/// The words read so far, from [`Model::start`]. A clone is cheap, as beam search needs.
///
/// ```
/// use prefixprob_engine::{Model, Options, Source};
///
/// let source = Source::from_text("g0", "s -> s s : 0.4 | a : 0.3 | b : 0.3");
/// let model = Model::read(&source, &Options::default())?;
/// let mut prefix = model.start();
/// prefix.push(model.vocabulary().terminal("a").unwrap())?;
/// let end = prefix.next_distribution()?.prob(None);
/// assert!((end.to_f64() - 0.6).abs() < 1e-15);
/// # Ok::<(), prefixprob_engine::Error>(())
/// ```
#[derive(Clone)]
pub struct Prefix {
    terminals: Vec<Terminal>,
    max_words: usize,
    state: State,
}

#[derive(Clone)]
enum State {
    Chart(prefixprob_chart::Prefix),
    Prover {
        scorer: Arc<Mutex<prefixprob_compiler::Scorer>>,
        /// The prefix and sentence probabilities after 0, 1, ... words.
        probs: Vec<(Wide, Wide)>,
    },
}

impl Prefix {
    pub(crate) fn new(model: &Model) -> Prefix {
        let state = match model.backend() {
            Backend::Chart(chart) => State::Chart(chart.start()),
            Backend::Prover { model, empty, .. } => State::Prover {
                scorer: Arc::new(Mutex::new(model.scorer())),
                probs: vec![*empty],
            },
        };
        Prefix {
            terminals: Vec::new(),
            max_words: model.options().limits.max_words,
            state,
        }
    }

    /// The words so far.
    pub fn terminals(&self) -> &[Terminal] {
        &self.terminals
    }

    /// Adds a word, and gives P(word | prefix). Zero is an answer, and can be popped.
    /// After an error the prefix is as it was.
    pub fn push(&mut self, word: Terminal) -> Result<Wide, Error> {
        if self.terminals.len() >= self.max_words {
            return Err(too_many_words(self.max_words + 1, self.max_words));
        }
        let prob = match &mut self.state {
            State::Chart(prefix) => prefix.push_terminal(word)?,
            State::Prover { scorer, probs } => {
                let words = [&self.terminals[..], &[word]].concat();
                let mut scorer = scorer.lock().unwrap_or_else(PoisonError::into_inner);
                let (before, _) = probs[probs.len() - 1];
                let (after, sentence) = scorer.prefix_and_sentence(&words)?;
                probs.push((after, sentence));
                if before.is_zero() {
                    before
                } else {
                    after / before
                }
            }
        };
        self.terminals.push(word);
        Ok(prob)
    }

    /// Takes the last word back.
    pub fn pop(&mut self) -> Option<Terminal> {
        let last = self.terminals.last().copied()?;
        self.truncate(self.terminals.len() - 1);
        Some(last)
    }

    /// Takes back all but the first `len` words.
    pub fn truncate(&mut self, len: usize) {
        self.terminals.truncate(len);
        match &mut self.state {
            State::Chart(prefix) => prefix.truncate(self.terminals.len()),
            State::Prover { probs, .. } => probs.truncate(self.terminals.len() + 1),
        }
    }

    /// Moves to another line, keeping the work on the beginning that the two share.
    /// It stops before the word at which the line fails, if there is one.
    pub fn seek(&mut self, words: &Words) -> Result<Status, Error> {
        self.set_terminals(words.known())?;
        let impossible = self.prefix_prob().is_zero();
        while self.prefix_prob().is_zero() && self.pop().is_some() {}
        Ok(words.status(impossible.then_some(self.terminals.len())))
    }

    fn set_terminals(&mut self, words: &[Terminal]) -> Result<(), Error> {
        let pairs = self.terminals.iter().zip(words);
        let shared = pairs.take_while(|(old, new)| old == new).count();
        if let State::Chart(prefix) = &mut self.state {
            // The chart is faster when it sees the words to come.
            let outcome = prefix.set_terminals(words);
            self.terminals.truncate(shared.min(prefix.len()));
            self.terminals
                .extend(&words[self.terminals.len()..prefix.len()]);
            return Ok(outcome?);
        }
        self.truncate(shared);
        words[shared..]
            .iter()
            .try_for_each(|&word| self.push(word).map(drop))
    }

    /// The total probability of the sentences that begin with these words.
    pub fn prefix_prob(&self) -> Wide {
        match &self.state {
            State::Chart(prefix) => prefix.prefix_prob(),
            State::Prover { probs, .. } => probs[probs.len() - 1].0,
        }
    }

    /// The probability that these words are the whole sentence.
    pub fn sentence_prob(&self) -> Wide {
        match &self.state {
            State::Chart(prefix) => prefix.sentence_prob(),
            State::Prover { probs, .. } => probs[probs.len() - 1].1,
        }
    }

    /// What may come next. After an impossible prefix, nothing may.
    pub fn next_distribution(&self) -> Result<NextWords, Error> {
        match &self.state {
            State::Chart(prefix) => Ok(NextWords::from_chart(prefix.next_distribution())),
            State::Prover { scorer, .. } => {
                let mut scorer = scorer.lock().unwrap_or_else(PoisonError::into_inner);
                let (words, end) = scorer.next_words(&self.terminals)?;
                Ok(NextWords::from_joint(words, end, self.prefix_prob()))
            }
        }
    }
}
