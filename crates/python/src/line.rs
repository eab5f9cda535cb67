//! A line as Python gives it: one text, or a sequence of words.

use prefixprob_engine::{Error, Model, Scorer, Words};
use prefixprob_text::{clean, words};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::interrupt::Stop;

/// A line of at most this many words takes the chart no time that a person would notice.
const BRIEF_WORDS: usize = 64;
/// How often a longer line looks whether it is still wanted.
const LOOKS: usize = 64;

pub enum Line {
    Text(String),
    /// These words may hold spaces, as the actions of a log do.
    Words(Vec<String>),
}

impl Line {
    pub fn of(line: &Bound<'_, PyAny>) -> PyResult<Line> {
        let cleaned = |text: &Bound<'_, PyAny>| -> PyResult<String> {
            Ok(clean(text.cast::<PyString>()?.to_str()?).into_owned())
        };
        if line.is_instance_of::<PyString>() {
            return cleaned(line).map(Line::Text);
        }
        let words = line.try_iter()?.map(|word| cleaned(&word?));
        words.collect::<PyResult<_>>().map(Line::Words)
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        let (text, listed) = match self {
            Line::Text(text) => (text.as_str(), &[][..]),
            Line::Words(listed) => ("", &listed[..]),
        };
        words(text).chain(listed.iter().map(String::as_str))
    }
}

pub fn is_brief(model: &Model, words: usize) -> bool {
    model.chart().is_some() && words <= BRIEF_WORDS
}

/// Parses a long line in stages, which the scorer keeps, so that an interrupt ends the work soon.
/// It says whether the line is still wanted.
pub fn approach(model: &Model, scorer: &mut Scorer, words: &Words, stop: &Stop) -> Result<bool, Error> {
    let terminals = words.terminals().filter(|_| model.chart().is_some()).unwrap_or(&[]);
    for len in (BRIEF_WORDS..terminals.len()).step_by(terminals.len() / LOOKS + 1) {
        if stop.is_raised() {
            break;
        }
        scorer.prefix_prob(&terminals[..len])?;
    }
    Ok(!stop.is_raised())
}
