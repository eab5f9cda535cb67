//! A batch's results as Python lists, one for each of `prefixprob`'s fields.
//!
//! A number that is undefined is NaN and a missing text is `None`, as pandas has them.

use prefixprob_engine::{END, LineScore, Model, TOO_LONG, WordScore, Words};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};

use crate::batch::{Answer, Request};
use crate::line::Line;
use crate::prob;

const BY_LINE: [&str; 8] = [
    "line",
    "text",
    "prefix_prob",
    "prefix_logprob",
    "sentence_prob",
    "sentence_logprob",
    "status",
    "note",
];
const BY_WORD: [&str; 8] = [
    "line",
    "position",
    "word",
    "logprob",
    "surprisal",
    "entropy",
    "status",
    "read_as",
];
const NAN: f64 = f64::NAN;

pub struct Columns<'py> {
    py: Python<'py>,
    model: Model,
    per_word: bool,
    entropy: bool,
    lists: [Bound<'py, PyList>; 8],
}

impl<'py> Columns<'py> {
    pub fn new(py: Python<'py>, request: &Request) -> Columns<'py> {
        Columns {
            py,
            model: request.model.clone(),
            per_word: request.per_word,
            entropy: request.entropy,
            lists: std::array::from_fn(|_| PyList::empty(py)),
        }
    }

    pub fn add(&self, number: usize, line: &Line, words: &Words, answer: &Answer) -> PyResult<()> {
        match answer {
            Answer::Line(score) => self.add_line(number, line, score),
            Answer::PerWord(scores) => self.add_words(number, line, words, scores),
        }
    }

    fn add_line(&self, number: usize, line: &Line, score: &LineScore) -> PyResult<()> {
        let (prefix, sentence) = (prob(score.prefix_prob), prob(score.sentence_prob));
        let status = PyString::intern(self.py, score.status.name());
        let note = score
            .status
            .failed_at()
            .and_then(|index| line.words().nth(index));
        self.row((
            number,
            text(line),
            prefix.0,
            prefix.1,
            sentence.0,
            sentence.1,
            status,
            note,
        ))
    }

    fn add_words(
        &self,
        number: usize,
        line: &Line,
        words: &Words,
        scores: &[WordScore],
    ) -> PyResult<()> {
        for (index, (word, score)) in line.words().chain([END]).zip(scores).enumerate() {
            self.row((
                number,
                index + 1,
                word,
                score.logprob().unwrap_or(NAN),
                score.surprisal().unwrap_or(NAN),
                score.entropy.unwrap_or(NAN),
                PyString::intern(self.py, score.status.name()),
                words
                    .stand_in(index)
                    .map(|terminal| self.model.grammar().name(terminal)),
            ))?;
        }
        Ok(())
    }

    /// Adds the row of a line that is past a limit.
    pub fn refuse(&self, number: usize, line: &Line, cause: &str) -> PyResult<()> {
        let none = None::<&str>;
        match self.per_word {
            true => self.row((number, none, none, NAN, NAN, NAN, TOO_LONG, none)),
            false => self.row((number, text(line), NAN, NAN, NAN, NAN, TOO_LONG, cause)),
        }
    }

    fn row(
        &self,
        cells: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error = PyErr>,
    ) -> PyResult<()> {
        let cells = cells.into_pyobject(self.py)?;
        self.lists
            .iter()
            .zip(cells)
            .try_for_each(|(list, cell)| list.append(cell))
    }

    pub fn into_dict(self) -> PyResult<Bound<'py, PyDict>> {
        let dict = PyDict::new(self.py);
        let names = if self.per_word { BY_WORD } else { BY_LINE };
        for (name, list) in names.into_iter().zip(self.lists) {
            if name != "entropy" || self.entropy {
                dict.set_item(name, list)?;
            }
        }
        Ok(dict)
    }
}

fn text(line: &Line) -> String {
    line.words().collect::<Vec<_>>().join(" ")
}
