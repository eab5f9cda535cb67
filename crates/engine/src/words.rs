//! A line's words as the grammar reads them, and how far they got.

use prefixprob_grammar::{Reading, Terminal, Vocabulary, WordCounts};

use crate::Error;

/// The word that stands for the end of the sentence.
pub const END: &str = "</s>";

/// The status of a line whose [`Error`] is a limit.
pub const TOO_LONG: &str = "too-long";

/// Whether some sentence begins with a line, and if none does, where the line fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Some sentence begins with it.
    Ok,
    /// No sentence goes on with the word at this index, from 0.
    Impossible(usize),
    /// The grammar lacks the word at this index, from 0, and nothing stands in for it.
    UnknownWord(usize),
}

impl Status {
    /// Its spelling in a row of results.
    pub fn name(self) -> &'static str {
        match self {
            Status::Ok => "ok",
            Status::Impossible(_) => "impossible",
            Status::UnknownWord(_) => "unknown-word",
        }
    }

    /// The index of the word at which the line fails.
    pub fn failed_at(self) -> Option<usize> {
        match self {
            Status::Ok => None,
            Status::Impossible(index) | Status::UnknownWord(index) => Some(index),
        }
    }
}

/// The words of one line, from [`Model::words`](crate::Model::words).
#[derive(Clone, Debug)]
pub struct Words {
    readings: Vec<Reading>,
    /// The terminals of the words before the first unknown one.
    known: Vec<Terminal>,
    counts: WordCounts,
}

impl Words {
    pub(crate) fn read<'a>(
        words: impl Iterator<Item = &'a str>,
        vocabulary: &Vocabulary,
        max_words: usize,
    ) -> Result<Words, Error> {
        let mut words = words;
        let mut readings = Vec::with_capacity(32);
        let mut counts = WordCounts::default();
        for word in words.by_ref().take(max_words) {
            let reading = vocabulary.read(word);
            counts.count(word, reading);
            readings.push(reading);
        }
        match words.count() {
            0 => {}
            more => return Err(too_many_words(max_words + more, max_words)),
        }
        let mut known = Vec::with_capacity(readings.len());
        known.extend(readings.iter().map_while(|reading| reading.terminal()));
        Ok(Words {
            readings,
            known,
            counts,
        })
    }

    /// What each word is read as.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// The terminal that stands in for the word at `index`, if the grammar lacks that word.
    pub fn stand_in(&self, index: usize) -> Option<Terminal> {
        match self.readings.get(index) {
            Some(&Reading::Substituted(terminal)) => Some(terminal),
            _ => None,
        }
    }

    /// Every word's terminal, unless some word has none.
    pub fn terminals(&self) -> Option<&[Terminal]> {
        (self.known.len() == self.readings.len()).then_some(&self.known)
    }

    /// The count of words that the grammar lacks, to be merged with other lines'.
    pub fn counts(&self) -> &WordCounts {
        &self.counts
    }

    pub(crate) fn known(&self) -> &[Terminal] {
        &self.known
    }

    /// The line's status, given the first of its known words that is impossible.
    pub(crate) fn status(&self, impossible: Option<usize>) -> Status {
        match (impossible, self.terminals()) {
            (Some(index), _) => Status::Impossible(index),
            (None, Some(_)) => Status::Ok,
            (None, None) => Status::UnknownWord(self.known.len()),
        }
    }
}

pub(crate) fn too_many_words(words: usize, limit: usize) -> Error {
    Error::new(
        format!("the line has {words} words, more than {limit}"),
        true,
    )
    .with_help("--max-words moves the limit")
}
