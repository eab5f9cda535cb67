//! The incremental state.

use prefixprob_engine::{END, Model, Terminal, Wide};
use prefixprob_text::clean;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::errors::Raised;
use crate::interrupt::interruptibly;
use crate::{Prob, prob};

#[pyclass(module = "prefixprob._native")]
#[derive(Clone)]
pub struct Prefix {
    model: Model,
    known: prefixprob_engine::Prefix,
    /// How many words have been pushed from the first unknown one on.
    beyond: usize,
}

impl Prefix {
    pub fn new(model: &Model) -> Prefix {
        Prefix {
            model: model.clone(),
            known: model.start(),
            beyond: 0,
        }
    }

    fn if_known(&self, value: Wide) -> Prob {
        prob(if self.beyond == 0 { value } else { Wide::ZERO })
    }

    /// Asks something of the next word's distribution, unless an unknown word has left none.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(prefixprob_engine::NextWords) -> T + Send + 'static,
    ) -> Result<Option<T>, Raised> {
        if self.beyond > 0 {
            return Ok(None);
        }
        let known = self.known.clone();
        interruptibly(py, self.model.chart().is_some(), move |_| {
            Ok(Some(question(known.next_distribution()?)))
        })
    }
}

/// Candidates for the next word, by name. A `top` of 0 stands for all.
pub fn named(model: &Model, next: &prefixprob_engine::NextWords, top: usize) -> Vec<(String, f64)> {
    let name = |word: Option<Terminal>| word.map_or(END, |word| model.grammar().name(word));
    let likeliest = next
        .top(if top == 0 { usize::MAX } else { top })
        .into_iter();
    likeliest
        .map(|(word, prob)| (name(word).to_owned(), prob.to_f64()))
        .collect()
}

#[pymethods]
impl Prefix {
    fn push(&mut self, py: Python<'_>, word: &str) -> Result<f64, Raised> {
        let terminal = self.model.vocabulary().terminal(&clean(word));
        let Some(terminal) = terminal.filter(|_| self.beyond == 0) else {
            self.beyond += 1;
            return Ok(f64::NEG_INFINITY);
        };
        if self.model.chart().is_some() {
            return Ok(prob(py.detach(|| self.known.push(terminal))?).1);
        }
        // The prover may take long, and an interrupt must leave the prefix as it was.
        let mut longer = self.known.clone();
        let conditional;
        (conditional, self.known) =
            interruptibly(py, false, move |_| Ok((longer.push(terminal)?, longer)))?;
        Ok(prob(conditional).1)
    }

    fn pop(&mut self) {
        match self.beyond {
            0 => drop(self.known.pop()),
            _ => self.beyond -= 1,
        }
    }

    fn copy(&self) -> Prefix {
        self.clone()
    }

    fn prefix_prob(&self) -> Prob {
        self.if_known(self.known.prefix_prob())
    }

    fn sentence_prob(&self) -> Prob {
        self.if_known(self.known.sentence_prob())
    }

    fn next_words(&self, py: Python<'_>, top: usize) -> Result<Vec<(String, f64)>, Raised> {
        let model = self.model.clone();
        Ok(self
            .ask(py, move |next| named(&model, &next, top))?
            .unwrap_or_default())
    }

    /// The bytes of an array of doubles, which NumPy takes over without a copy.
    fn next_distribution<'py>(
        &self,
        py: Python<'py>,
        logarithms: bool,
    ) -> Result<Bound<'py, PyByteArray>, Raised> {
        let terminals = self.model.grammar().terminals();
        let len = terminals.len() + 1;
        let bytes =
            move |prob: Wide| if logarithms { prob.ln() } else { prob.to_f64() }.to_ne_bytes();
        let array = self.ask(py, move |next| {
            let words = terminals.map(Some).chain([None]);
            words.map(|word| bytes(next.prob(word))).collect()
        })?;
        let array: Vec<[u8; 8]> = array.unwrap_or_else(|| vec![bytes(Wide::ZERO); len]);
        Ok(PyByteArray::new(py, array.as_flattened()))
    }

    fn entropy(&self, py: Python<'_>) -> Result<f64, Raised> {
        Ok(self.ask(py, |next| next.entropy())?.unwrap_or(f64::NAN))
    }
}
