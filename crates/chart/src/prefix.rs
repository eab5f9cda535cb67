//! The words read so far, and what the chart knows after them.

use std::fmt;
use std::sync::{Arc, OnceLock};

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;

use crate::column::Column;
use crate::compile::Compiled;
use crate::compile::lookahead::Next;
use crate::pass::{self, Outcome};
use crate::step::Step;
use crate::{Error, NextWords};

/// The beginning of a sentence, to which words are pushed and from which they are popped.
///
/// A clone shares the work done so far, and costs a pointer a word. Results depend on the words
/// alone, to the last bit, and not on what was pushed and popped before.
///
/// ```
/// use prefixprob_chart::Model;
///
/// let model = Model::compile(&"s -> s s : 0.4 | a : 0.3 | b : 0.3".parse()?)?;
/// let mut prefix = model.start();
/// prefix.push("a")?;
/// assert!((prefix.prefix_prob().to_f64() - 0.5).abs() < 1e-12);
/// assert!((prefix.sentence_prob().to_f64() - 0.3).abs() < 1e-12);
///
/// let mut longer = prefix.clone();
/// let surprisal = -longer.push("b")? / 2f64.ln();
/// assert!((surprisal - 5f64.log2()).abs() < 1e-12);
/// assert_eq!((prefix.len(), longer.len()), (1, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Prefix {
    compiled: Arc<Compiled>,
    /// One for each word, as far as the prefix has a probability.
    steps: Vec<Arc<Step>>,
    /// The words from the first impossible one on.
    impossible: Vec<Terminal>,
    /// The memory of popped columns, the next to be needed last.
    #[allow(clippy::vec_box, reason = "steps hold them boxed")]
    spare: Vec<Box<Column<f64>>>,
}

/// The outcome of a pass, in the kind of number that it needed.
enum Either {
    Narrow(Outcome<f64>),
    Wide(Outcome<Wide>),
}

impl Prefix {
    pub(crate) fn new(compiled: Arc<Compiled>) -> Prefix {
        Prefix {
            compiled,
            steps: Vec::new(),
            impossible: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Reads a word, and returns ln P(word | prefix), which is minus infinity if it cannot come.
    ///
    /// # Errors
    /// If the grammar lacks the word, or the chart would pass its memory limit. The prefix then
    /// stays as it was.
    pub fn push(&mut self, word: &str) -> Result<f64, Error> {
        let terminal = self
            .compiled
            .grammar
            .terminal(word)
            .ok_or_else(|| Error::UnknownWord(word.to_owned()))?;
        self.push_terminal(terminal).map(Wide::ln)
    }

    /// Reads a word, and returns P(word | prefix). From an impossible word on, all
    /// probabilities are zero until it is popped.
    ///
    /// # Errors
    /// If the chart would pass its memory limit. The prefix then stays as it was.
    pub fn push_terminal(&mut self, word: Terminal) -> Result<Wide, Error> {
        let before = self.prefix_prob();
        if before.is_zero() || self.compiled.lexicon.of(word).is_empty() {
            self.impossible.push(word);
            return Ok(Wide::ZERO);
        }
        let spare = self.spare.pop();
        let mut bytes = self.memory() + size_of::<Step>();
        let (prob, scratch_bytes, narrow, wide) = match self.pass(Next::Word(word), spare) {
            Either::Narrow(Outcome {
                column,
                word_prob,
                scratch_bytes,
                ..
            }) => {
                bytes += column.bytes();
                (word_prob, scratch_bytes, Some(column), OnceLock::new())
            }
            Either::Wide(Outcome {
                column,
                word_prob,
                scratch_bytes,
                ..
            }) => {
                // Narrow steps get wide copies, of twice their size.
                bytes += column.bytes()
                    + if self.is_narrow() {
                        2 * self.memory()
                    } else {
                        0
                    };
                (word_prob, scratch_bytes, None, OnceLock::from(column))
            }
        };
        let limit = self.compiled.options.max_memory;
        if prob.is_zero() {
            self.impossible.push(word);
            self.spare.extend(narrow);
        } else if bytes + scratch_bytes > limit {
            return Err(Error::MemoryLimit { limit });
        } else {
            self.steps.push(Arc::new(Step {
                identity: Step::new_identity(),
                word,
                prefix_prob: before * prob,
                bytes,
                narrow,
                wide,
            }));
        }
        Ok(prob)
    }

    /// Takes back the last word, and returns it.
    pub fn pop(&mut self) -> Option<Terminal> {
        self.impossible.pop().or_else(|| {
            let step = self.steps.pop()?;
            let word = step.word;
            self.spare
                .extend(Arc::into_inner(step).and_then(|step| step.narrow));
            Some(word)
        })
    }

    /// Takes back all words but the first `len`.
    pub fn truncate(&mut self, len: usize) {
        while self.len() > len {
            self.pop();
        }
    }

    /// Makes this the prefix of `words`, and keeps the work on the words that it begins with.
    ///
    /// # Errors
    /// If the chart would pass its memory limit. The prefix then holds the words that fitted.
    pub fn set_terminals(&mut self, words: &[Terminal]) -> Result<(), Error> {
        let common = self
            .terminals()
            .zip(words)
            .take_while(|(old, new)| old == *new)
            .count();
        self.truncate(common);
        words[common..]
            .iter()
            .try_for_each(|&word| self.push_terminal(word).map(drop))
    }

    /// The words read so far.
    pub fn terminals(&self) -> impl Iterator<Item = Terminal> {
        self.steps
            .iter()
            .map(|step| step.word)
            .chain(self.impossible.iter().copied())
    }

    /// How many words have been read.
    pub fn len(&self) -> usize {
        self.steps.len() + self.impossible.len()
    }

    /// Whether no word has been read.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes that its chart takes, with what it shares with clones.
    pub fn memory(&self) -> usize {
        self.steps.last().map_or(0, |step| step.bytes)
    }

    /// The sum over the finite sentences that begin with these words.
    pub fn prefix_prob(&self) -> Wide {
        self.prob_of_first(self.len())
    }

    pub(crate) fn prob_of_first(&self, len: usize) -> Wide {
        match len.checked_sub(1) {
            None => self.compiled.start_prob,
            Some(last) => self
                .steps
                .get(last)
                .map_or(Wide::ZERO, |step| step.prefix_prob),
        }
    }

    /// The probability of these words as a whole sentence. It costs less than a push.
    pub fn sentence_prob(&self) -> Wide {
        self.sentence_shares().into_iter().sum()
    }

    /// The probability of every next word and of the end, in one pass. After an impossible
    /// prefix all are zero.
    pub fn next_distribution(&self) -> NextWords {
        let mut forward = vec![Wide::ZERO; self.compiled.symbols];
        let mut ends = Vec::new();
        if !self.prefix_prob().is_zero() {
            let outcome = self.pass(Next::Any, None);
            let mut add = |variable: u32, weight| {
                forward[self.compiled.variables.symbol(variable as usize) as usize] += weight
            };
            match &outcome {
                Either::Narrow(narrow) => narrow
                    .column
                    .forward
                    .iter()
                    .for_each(|&(at, weight)| add(at, Wide::new(weight))),
                Either::Wide(wide) => wide
                    .column
                    .forward
                    .iter()
                    .for_each(|&(at, weight)| add(at, weight)),
            }
            ends = outcome.into_ends();
        }
        NextWords::new(Arc::clone(&self.compiled), forward, ends.into_iter().sum())
    }

    /// The `count` likeliest next words, each with P(word | prefix). `None` ends the sentence.
    ///
    /// ```
    /// use prefixprob_chart::Model;
    ///
    /// let model = Model::compile(&"s -> wake eat : 0.7 | wake run : 0.2 | wake : 0.1".parse()?)?;
    /// let mut prefix = model.start();
    /// prefix.push("wake")?;
    /// let words: Vec<_> = prefix.next_words(5).into_iter().map(|(word, _)| word).collect();
    /// assert_eq!(words, [Some("eat"), Some("run"), None]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn next_words(&self, count: usize) -> Vec<(Option<&str>, f64)> {
        let named = |(word, prob): (Option<Terminal>, Wide)| {
            (
                word.map(|word| self.compiled.grammar.name(word)),
                prob.to_f64(),
            )
        };
        self.next_distribution()
            .top(count)
            .into_iter()
            .map(named)
            .collect()
    }

    /// For each of [`Options::roots`](crate::Options::roots), the prefix probability if it were
    /// the start symbol. A root that the start symbol never chooses has zero.
    pub fn prefix_probs_by_root(&self) -> Vec<Wide> {
        let Compiled {
            roots,
            variables,
            lexicon,
            ..
        } = &*self.compiled;
        let mut shares = vec![Wide::ZERO; roots.len()];
        match self.steps.last() {
            _ if !self.impossible.is_empty() => {}
            None => {
                shares = roots
                    .iter()
                    .map(|root| root.prior * root.mass.total())
                    .collect()
            }
            Some(step) => {
                let before = self.prob_of_first(self.len() - 1);
                for &(symbol, weight) in lexicon.of(step.word) {
                    for variable in variables.of(symbol) {
                        shares[variables.root(variable)] +=
                            before * step.forward(variable, variables) * weight;
                    }
                }
            }
        }
        self.without_priors(shares)
    }

    /// For each of [`Options::roots`](crate::Options::roots), the sentence probability if it
    /// were the start symbol. A root that the start symbol never chooses has zero.
    pub fn sentence_probs_by_root(&self) -> Vec<Wide> {
        self.without_priors(self.sentence_shares())
    }

    /// What each root adds to the sentence probability.
    fn sentence_shares(&self) -> Vec<Wide> {
        let prob = self.prefix_prob();
        if prob.is_zero() {
            return vec![Wide::ZERO; self.compiled.roots.len()];
        }
        self.pass(Next::End, None)
            .into_ends()
            .into_iter()
            .map(|end| end * prob)
            .collect()
    }

    fn without_priors(&self, mut shares: Vec<Wide>) -> Vec<Wide> {
        for (share, root) in shares
            .iter_mut()
            .zip(&self.compiled.roots)
            .filter(|(share, _)| !share.is_zero())
        {
            *share /= root.prior;
        }
        shares
    }

    fn is_narrow(&self) -> bool {
        self.steps.last().is_none_or(|step| step.narrow.is_some())
    }

    fn pass(&self, next: Next, spare: Option<Box<Column<f64>>>) -> Either {
        if self.is_narrow()
            && let Ok(outcome) = pass::run(&self.compiled, &self.steps, next, spare)
        {
            return Either::Narrow(outcome);
        }
        Either::Wide(
            pass::run(&self.compiled, &self.steps, next, None)
                .expect("wide numbers are never out of range"),
        )
    }
}

impl Either {
    fn into_ends(self) -> Vec<Wide> {
        match self {
            Either::Narrow(outcome) => outcome.ends,
            Either::Wide(outcome) => outcome.ends,
        }
    }
}

impl Clone for Prefix {
    fn clone(&self) -> Prefix {
        Prefix {
            steps: self.steps.clone(),
            impossible: self.impossible.clone(),
            ..Prefix::new(Arc::clone(&self.compiled))
        }
    }
}

impl fmt::Debug for Prefix {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<Terminal> = self.terminals().collect();
        formatter
            .debug_struct("Prefix")
            .field("words", &words)
            .field("prob", &self.prefix_prob())
            .finish()
    }
}
