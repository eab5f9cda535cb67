//! Plan recognition on a model's grammar.

use std::sync::{Arc, Mutex, PoisonError};

use prefixprob_engine::Model;
use prefixprob_plan::{Noise, Observed, Options, Recognizer};
use prefixprob_text::clean;
use pyo3::prelude::*;

use crate::errors::Raised;
use crate::interrupt::interruptibly;
use crate::line::{Line, looks};
use crate::prob;

/// A plan's name, its joint probability and the logarithm of that, and its posterior.
pub type RankedPlan = (String, f64, f64, f64);

/// What a recognizer is compiled for: `observed`, `noise` and `plans_of`.
type Question = (Observed, f64, Option<String>);

/// Keeps the last recognizer, since callers ask the same question of many cases.
#[derive(Clone, Default)]
pub struct Plans(Arc<Mutex<Option<Compiled>>>);

type Compiled = (Question, Arc<Recognizer>);

impl Plans {
    pub fn rank(
        &self,
        py: Python<'_>,
        model: &Model,
        actions: Line,
        observed: &str,
        noise: f64,
        plans_of: Option<String>,
    ) -> Result<Vec<RankedPlan>, Raised> {
        let observed = match observed {
            "prefix" => Observed::Prefix,
            "complete" => Observed::Complete,
            "infix" => Observed::Infix,
            _ => {
                return Err(Raised::new(
                    "observed must be prefix, complete or infix",
                    false,
                ));
            }
        };
        let (plans, model) = (self.clone(), model.clone());
        interruptibly(py, false, move |stop| {
            let recognizer = plans.recognizer(&model, (observed, noise, plans_of))?;
            let mut run = recognizer.start();
            // An infix is parsed afresh at each question.
            let staged = if observed == Observed::Infix {
                0
            } else {
                actions.words().count()
            };
            let mut looks = looks(&model, staged).peekable();
            for action in actions.words() {
                run.push(action);
                if looks.next_if_eq(&run.len()).is_some() {
                    stop.check()?;
                    run.ranking()?;
                }
            }
            let ranked = run.ranking()?.plans.into_iter().map(|ranked| {
                let (joint, joint_logprob) = prob(ranked.joint);
                let name = recognizer.plans()[ranked.plan].clone();
                (name, joint, joint_logprob, ranked.posterior.to_f64())
            });
            Ok(ranked.collect())
        })
    }

    fn recognizer(&self, model: &Model, question: Question) -> Result<Arc<Recognizer>, Raised> {
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, recognizer)) = last().as_ref().filter(|(asked, _)| *asked == question) {
            return Ok(Arc::clone(recognizer));
        }
        let mut options = Options::default();
        options.model = model.options().clone();
        options.observed = question.0;
        options.noise = Noise::new(question.1).map_err(|error| Raised::new(error, false))?;
        options.plans_of = question.2.as_deref().map(|name| clean(name).into_owned());
        let recognizer = Arc::new(Recognizer::new(model.any_grammar(), &options)?);
        *last() = Some((question, Arc::clone(&recognizer)));
        Ok(recognizer)
    }
}
