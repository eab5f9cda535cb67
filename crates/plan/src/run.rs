//! One case, followed action by action.
//!
//! Actions are parsed when a question is asked, and only those that are new: on the chart, an
//! answer after every action costs that one action. Infixes, trees and the prover start afresh.

use prefixprob_chart::Tree;
use prefixprob_grammar::{Reading, Terminal, Wide};

use crate::backend::State;
use crate::{Error, Ranking, Recognizer, Unexplained};

/// The actions seen so far of one case.
#[derive(Clone)]
pub struct Run<'a> {
    recognizer: &'a Recognizer,
    /// The actions as terminals, up to the first unknown one or the limit.
    words: Vec<Terminal>,
    len: usize,
    /// Beyond `parsed` words, its chart may hold an earlier case.
    state: State<'a>,
    parsed: usize,
    /// The first action that no plan allows, once that has been found.
    impossible: Option<usize>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(recognizer: &'a Recognizer) -> Run<'a> {
        Run {
            recognizer,
            words: Vec::new(),
            len: 0,
            state: recognizer.backend.start(),
            parsed: 0,
            impossible: None,
        }
    }

    /// Adds the next action, and says which terminal it was read as.
    pub fn push(&mut self, action: &str) -> Reading {
        let reading = self.recognizer.vocabulary().read(action);
        if self.words.len() == self.len && self.len < self.limit() {
            self.words.extend(reading.terminal());
        }
        self.len += 1;
        reading
    }

    /// Begins another case. The work on the actions that it shares with this one is kept.
    pub fn clear(&mut self) {
        self.words.clear();
        (self.len, self.parsed, self.impossible) = (0, 0, None);
    }

    /// How many actions have been seen.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no action has been seen.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The plans that explain the actions so far.
    pub fn ranking(&mut self) -> Result<Ranking, Error> {
        if self.is_readable()? {
            let joints = self.state.joints(self.recognizer, &self.words)?;
            if let Some(ranking) = Ranking::of(&joints) {
                return Ok(ranking);
            }
        }
        if self.impossible.is_none() {
            self.impossible = self.state.first_impossible(self.recognizer, &self.words)?;
        }
        Ok(Ranking::failed(match self.impossible {
            Some(action) => Unexplained::Impossible(action),
            None if self.words.len() < self.len => Unexplained::Unknown(self.words.len()),
            None => Unexplained::Unfinished,
        }))
    }

    /// The `count` likeliest next actions over all plans, each with its probability given the
    /// actions so far. `None` is the end of the case.
    pub fn next_actions(&mut self, count: usize) -> Result<Vec<(Option<&'a str>, Wide)>, Error> {
        if !self.is_readable()? {
            return Ok(Vec::new());
        }
        let grammar = self.recognizer.grammar();
        let next = self
            .state
            .next_actions(self.recognizer, &self.words, count)?;
        let named =
            |(action, prob): (Option<Terminal>, Wide)| (action.map(|a| grammar.name(a)), prob);
        Ok(next.into_iter().map(named).collect())
    }

    /// The likeliest derivation of the actions so far under a plan, given by its place in
    /// [`Recognizer::plans`].
    ///
    /// # Panics
    /// If there is no such plan.
    pub fn tree(&mut self, plan: usize) -> Result<Option<Tree>, Error> {
        if !self.is_readable()? {
            return Ok(None);
        }
        let (root, observed) = (
            self.recognizer.roots[plan],
            self.recognizer.options.observed,
        );
        self.recognizer
            .trees()?
            .likeliest_from(root, &self.words, observed)
            .map_err(Error::engine)
    }

    /// About how many bytes it holds.
    pub(crate) fn memory(&self) -> usize {
        let chart = match &self.state {
            State::Chart(prefix) => prefix.memory(),
            _ => 0,
        };
        size_of::<Run>() + 32 * self.words.len() + chart
    }

    fn limit(&self) -> usize {
        self.recognizer.options.model.limits.max_words
    }

    /// Brings the chart up to date, and says whether some plan may yet explain all the actions.
    fn is_readable(&mut self) -> Result<bool, Error> {
        if self.len > self.limit() {
            return Err(Error::TooLong {
                limit: self.limit(),
            });
        }
        if let (State::Chart(prefix), None) = (&mut self.state, self.impossible) {
            if self.parsed == 0 {
                prefix.set_terminals(&self.words).map_err(Error::engine)?;
                self.parsed = self.words.len();
            }
            for &word in &self.words[self.parsed..] {
                prefix.push_terminal(word).map_err(Error::engine)?;
                self.parsed += 1;
            }
        }
        Ok(self.impossible.is_none() && self.words.len() == self.len)
    }
}
