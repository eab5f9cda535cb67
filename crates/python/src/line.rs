//! A line as Python gives it: one text, or a sequence of words.

use prefixprob_engine::{Error, Model, Scorer, Terminal, Words};
use prefixprob_text::{clean, words};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::interrupt::Stop;

/// A line of at most this many words takes the chart no time that a person would notice.
const BRIEF_WORDS: usize = 64;
/// How often at most a longer line looks whether it is still wanted.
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

/// The lengths at which work on a line of `len` words looks whether it is still wanted.
/// Only the chart keeps its work from one to the next.
pub fn looks(model: &Model, len: usize) -> impl Iterator<Item = usize> + use<> {
    let end = if model.chart().is_some() { len } else { 0 };
    (BRIEF_WORDS..end).step_by(BRIEF_WORDS.max(len / LOOKS))
}

/// Ever longer beginnings of a line, one for each look.
pub fn stages<'a>(
    model: &Model,
    words: &'a Words,
) -> impl Iterator<Item = &'a [Terminal]> + use<'a> {
    let terminals = words.terminals().unwrap_or(&[]);
    looks(model, terminals.len()).map(|len| &terminals[..len])
}

/// Parses a long line in stages, which the scorer keeps, so that an interrupt ends the work soon.
/// It says whether the line is still wanted.
pub fn approach(
    model: &Model,
    scorer: &mut Scorer,
    words: &Words,
    stop: &Stop,
) -> Result<bool, Error> {
    for stage in stages(model, words).take_while(|_| !stop.is_raised()) {
        scorer.prefix_prob(stage)?;
    }
    Ok(!stop.is_raised())
}
