//! The model, and its answers for one line at a time.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use prefixprob_engine::{self as engine, END, Scorer, Source, Status, Terminal, Wide, Words};
use prefixprob_grammar::WordCounts;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::batch::{self, Request};
use crate::errors::{Raised, warn};
use crate::interrupt::interruptibly;
use crate::line::{Line, approach, is_brief, stages};
use crate::options::options;
use crate::plans::{Plans, RankedPlan};
use crate::prefix::{Prefix, named};
use crate::{Prob, prob};

/// A file's name and its text.
type Text<S> = (S, S);

#[pyfunction]
pub fn read_text(
    py: Python<'_>,
    path: PathBuf,
    options: &Bound<'_, PyDict>,
) -> Result<Text<String>, Raised> {
    let limits = self::options(options)?.limits;
    let source = interruptibly(py, false, move |_| Ok(Source::read(path, &limits)?))?;
    source
        .warning()
        .into_iter()
        .try_for_each(|warning| warn(py, warning))?;
    Ok((source.name().to_owned(), source.text().to_owned()))
}

#[pyclass(frozen, module = "prefixprob._native")]
pub struct Model {
    model: engine::Model,
    /// Kept for pickles.
    source: Source,
    /// A scorer between calls. It keeps its memory, and its work on the last line's beginning.
    spare: Arc<Mutex<Option<Scorer>>>,
    plans: Plans,
    /// Single lines warn of unknown words once, and not at each call.
    warned: AtomicBool,
}

impl Model {
    fn warn_once(&self, py: Python<'_>, counts: &WordCounts) -> PyResult<()> {
        if !self.warned.load(Ordering::Relaxed) {
            for warning in counts.warnings(self.model.vocabulary()) {
                self.warned.store(true, Ordering::Relaxed);
                warn(
                    py,
                    format!("{warning}\n  note: later calls on this model will not say so"),
                )?;
            }
        }
        Ok(())
    }

    fn words(&self, line: &Line, py: Python<'_>) -> Result<Words, Raised> {
        let words = self.model.words(line.words())?;
        self.warn_once(py, words.counts())?;
        Ok(words)
    }

    /// Answers a question that the scorer's parse of the line settles.
    fn ask<T: Send + 'static>(
        &self,
        line: &Bound<'_, PyAny>,
        question: impl FnOnce(&mut Scorer, &Words) -> Result<T, engine::Error> + Send + 'static,
    ) -> Result<T, Raised> {
        let words = self.words(&Line::of(line)?, line.py())?;
        let (model, spare) = (self.model.clone(), Arc::clone(&self.spare));
        let brief = is_brief(&model, words.readings().len());
        interruptibly(line.py(), brief, move |stop| {
            let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
            let mut scorer = spare().take().unwrap_or_else(|| model.scorer());
            approach(&model, &mut scorer, &words, stop)?;
            stop.check()?;
            let answer = question(&mut scorer, &words)?;
            // A long line's chart is too large to keep.
            *spare() = brief.then_some(scorer);
            Ok(answer)
        })
    }
}

fn zero_unless_known(
    words: &Words,
    prob: impl FnOnce(&[Terminal]) -> Result<Wide, engine::Error>,
) -> Result<Prob, engine::Error> {
    words
        .terminals()
        .map_or(Ok(Wide::ZERO), prob)
        .map(crate::prob)
}

#[pymethods]
impl Model {
    #[new]
    fn new(
        grammar: Text<String>,
        lexicon: Option<Text<String>>,
        options: &Bound<'_, PyDict>,
    ) -> Result<Model, Raised> {
        let (py, mut options) = (options.py(), self::options(options)?);
        interruptibly(py, false, move |_| {
            options.read.lexicon = lexicon.map(|(name, text)| Source::from_text(name, text));
            let source = Source::from_text(grammar.0, grammar.1);
            Ok(Model {
                model: engine::Model::read(&source, &options)?,
                source,
                spare: Arc::default(),
                plans: Plans::default(),
                warned: AtomicBool::new(false),
            })
        })
    }

    fn texts(&self) -> (Text<&str>, Option<Text<&str>>) {
        let lexicon = self.model.options().read.lexicon.as_ref();
        let grammar = (self.source.name(), self.source.text());
        (
            grammar,
            lexicon.map(|lexicon| (lexicon.name(), lexicon.text())),
        )
    }

    fn grammar_format(&self) -> &'static str {
        self.model.options().read.format_of(&self.source).name()
    }

    fn warnings(&self) -> Vec<String> {
        self.model
            .warnings()
            .iter()
            .map(ToString::to_string)
            .collect()
    }

    fn describe(&self) -> String {
        let grammar = self.model.grammar();
        format!(
            "<Model {}: {} rules, {} terminals, start {}>",
            self.source.name(),
            grammar.rules().len(),
            grammar.terminals().len(),
            grammar.name(grammar.start())
        )
    }

    fn total_mass(&self) -> f64 {
        self.model.total_mass().to_f64()
    }

    fn vocabulary(&self) -> Vec<&str> {
        let grammar = self.model.grammar();
        grammar
            .terminals()
            .map(|word| grammar.name(word))
            .chain([END])
            .collect()
    }

    fn prefix_prob(&self, words: &Bound<'_, PyAny>) -> Result<Prob, Raised> {
        self.ask(words, |scorer, words| {
            zero_unless_known(words, |all| scorer.prefix_prob(all))
        })
    }

    fn sentence_prob(&self, words: &Bound<'_, PyAny>) -> Result<Prob, Raised> {
        self.ask(words, |scorer, words| {
            zero_unless_known(words, |all| scorer.sentence_prob(all))
        })
    }

    fn surprisal(&self, words: &Bound<'_, PyAny>) -> Result<Vec<f64>, Raised> {
        let scores = self.ask(words, Scorer::per_word)?;
        Ok(scores
            .iter()
            .map(|score| score.surprisal().unwrap_or(f64::NAN))
            .collect())
    }

    fn infix_prob(&self, words: &Bound<'_, PyAny>) -> Result<Prob, Raised> {
        let (py, model) = (words.py(), self.model.clone());
        let words = self.words(&Line::of(words)?, py)?;
        interruptibly(py, false, move |_| {
            Ok(zero_unless_known(&words, |all| {
                model.scorer().infix_prob(all)
            })?)
        })
    }

    fn next_words(
        &self,
        words: &Bound<'_, PyAny>,
        top: usize,
    ) -> Result<Vec<(String, f64)>, Raised> {
        let (py, model) = (words.py(), self.model.clone());
        let words = self.words(&Line::of(words)?, py)?;
        interruptibly(py, is_brief(&model, words.readings().len()), move |stop| {
            let mut prefix = model.start();
            for stage in stages(&model, &words) {
                stop.check()?;
                for &word in &stage[prefix.terminals().len()..] {
                    prefix.push(word)?;
                }
            }
            Ok(match prefix.seek(&words)? {
                Status::Ok => named(&model, &prefix.next_distribution()?, top),
                _ => Vec::new(),
            })
        })
    }

    fn tree(&self, words: &Bound<'_, PyAny>) -> Result<Option<(String, f64)>, Raised> {
        let (py, model, line) = (words.py(), self.model.clone(), Line::of(words)?);
        let words = self.words(&line, py)?;
        interruptibly(py, false, move |_| {
            let tree = words
                .terminals()
                .map(|all| model.tree(all))
                .transpose()?
                .flatten();
            let tree = tree.map(|tree| tree.spelled(line.words()));
            Ok(tree.map(|tree| (tree.to_string(), prob(tree.prob()).1)))
        })
    }

    fn plans(
        &self,
        actions: &Bound<'_, PyAny>,
        observed: &str,
        noise: f64,
        plans_of: Option<String>,
    ) -> Result<Vec<RankedPlan>, Raised> {
        let line = Line::of(actions)?;
        // Under noise, an action that the grammar lacks is to be expected.
        if noise == 0.0 {
            self.words(&line, actions.py())?;
        }
        self.plans
            .rank(actions.py(), &self.model, line, observed, noise, plans_of)
    }

    fn score<'py>(
        &self,
        py: Python<'py>,
        lines: Vec<Bound<'py, PyAny>>,
        per_word: bool,
        entropy: bool,
        threads: Option<usize>,
    ) -> Result<Bound<'py, PyDict>, Raised> {
        let request = Request::new(&self.model, per_word, entropy, threads)?;
        let numbered = (1..)
            .zip(&lines)
            .map(|(number, line)| Ok((number, Line::of(line)?)));
        batch::score(py, request, None, numbered.collect::<PyResult<_>>()?)
    }

    fn score_file<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        per_word: bool,
        entropy: bool,
        threads: Option<usize>,
    ) -> Result<Bound<'py, PyDict>, Raised> {
        let request = Request::new(&self.model, per_word, entropy, threads)?;
        let limits = self.model.options().limits.clone();
        let (name, lines, warning) =
            interruptibly(py, false, move |stop| batch::read(&path, &limits, stop))?;
        warning
            .into_iter()
            .try_for_each(|warning| warn(py, warning))?;
        batch::score(py, request, Some(&name), lines)
    }

    fn start(&self) -> Prefix {
        Prefix::new(&self.model)
    }
}
