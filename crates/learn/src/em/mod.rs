//! Expectation maximisation for PCFGs and PLCGs, from whole sentences or from prefixes.
//!
//! A round turns the grammar into one without empty rules (`derived`, `empties`), finds the
//! expected counts of its rules by differentiating each line's probability (`chart`, `jobs`),
//! carries them back (`expect`) and normalises them (`estimate`). The cycles are solved once a
//! round. No round lowers the likelihood, or with a pseudo-count the posterior.

mod chart;
mod corpus;
mod critical;
mod derived;
mod empties;
mod error;
mod estimate;
mod expect;
mod jobs;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use prefixprob_grammar::{AnyGrammar, Wide};

pub use corpus::{Corpus, Observed};
pub use error::{TrainError, Unparsed};

use corpus::Line;
use estimate::Estimate;
use expect::{Expectation, expect};
use jobs::Watch;

/// How to train.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TrainOptions {
    /// What part of a sentence each line shows. Default: all.
    pub observed: Observed,
    /// Added to the count of every rule, or of every outcome of a switch. Default 0.
    pub pseudo_count: Wide,
    /// Training has converged when a round gains no more than this part of the log-likelihood.
    /// Default 1e-8.
    pub tolerance: f64,
    /// The threads to parse on, which never change a result. Default 1.
    pub threads: usize,
    /// The bytes that the chart of a line may take. Default 4 GiB.
    pub max_memory: u64,
}

impl Default for TrainOptions {
    fn default() -> TrainOptions {
        TrainOptions {
            observed: Observed::Complete,
            pseudo_count: Wide::ZERO,
            tolerance: 1e-8,
            threads: 1,
            max_memory: 4 << 30,
        }
    }
}

/// What a round of EM found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// The log-likelihood of the lines that parse, under the grammar that the round began with.
    pub log_likelihood: f64,
    /// Whether the round before gained so little that there is no point in going on.
    pub converged: bool,
    /// The lines that did not parse, by their numbers in the [`Corpus`]. They take no further part.
    pub unparsed: Vec<(usize, Unparsed)>,
}

/// Trains a grammar's probabilities on a corpus, a round at a time.
///
/// ```
/// use prefixprob_grammar::{AnyGrammar, Grammar};
/// use prefixprob_learn::{Corpus, TrainOptions, Trainer};
///
/// let grammar: Grammar = "s -> a s | a".parse()?;
/// let mut corpus = Corpus::new();
/// corpus.add(&[grammar.terminal("a").unwrap(); 4]);
/// let mut trainer = Trainer::new(AnyGrammar::Pcfg(grammar), corpus, TrainOptions::default())?;
/// while !trainer.round()?.converged {}
/// let AnyGrammar::Pcfg(trained) = trainer.grammar() else { unreachable!() };
/// assert!((trained.rule(0).weight.to_f64() - 0.75).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Trainer {
    estimate: Estimate,
    lines: Vec<Line>,
    options: TrainOptions,
    /// The E-step of `estimate`, if the last round had to try it out.
    tried: Option<Expectation>,
    rounds: usize,
    last_objective: f64,
}

impl Trainer {
    /// Training that starts from `grammar`, whose terminals `corpus` is made of.
    pub fn new(
        grammar: AnyGrammar,
        corpus: Corpus,
        options: TrainOptions,
    ) -> Result<Trainer, TrainError> {
        Ok(Trainer {
            estimate: Estimate::new(grammar, &options)?,
            lines: corpus.into_lines(),
            options,
            tried: None,
            rounds: 0,
            last_objective: f64::NEG_INFINITY,
        })
    }

    /// The grammar after the last finished round.
    pub fn grammar(&self) -> AnyGrammar {
        self.estimate.grammar()
    }

    /// Runs one round. After an error the grammar is as it was.
    pub fn round(&mut self) -> Result<Round, TrainError> {
        self.round_watched(|_| ControlFlow::Continue(()))
    }

    /// As [`round`](Trainer::round). `watch` is told many times a second what share of the lines'
    /// work is done, and can end the round with [`TrainError::Interrupted`].
    pub fn round_watched(
        &mut self,
        mut watch: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Round, TrainError> {
        let expectation = match self.tried.take() {
            Some(expectation) => expectation,
            None => self.expect(&self.estimate, &mut watch)?,
        };
        let answers = self.lines.iter().zip(&expectation.answers);
        let failure = |(line, answer): (&Line, &Result<_, _>)| Some((line.number, answer.err()?));
        let mut unparsed: Vec<(usize, Unparsed)> = answers.filter_map(failure).collect();
        unparsed.sort_unstable_by_key(|&(number, _)| number);
        if unparsed.len() == self.lines.len() {
            return Err(TrainError::NothingParses { unparsed });
        }
        let log_likelihood = expectation.log_likelihood(&self.lines);
        let objective = self.objective(&self.estimate, &expectation);
        self.step(&expectation, objective, &mut watch)?;
        if !unparsed.is_empty() {
            let mut answers = expectation.answers.iter();
            self.lines
                .retain(|_| answers.next().is_some_and(Result::is_ok));
            self.tried = None;
        }
        // Raw weights are no probabilities, so the first round may seem to lose.
        let gain = objective - self.last_objective;
        let gain = if self.rounds == 1 { gain.abs() } else { gain };
        (self.rounds, self.last_objective) = (self.rounds + 1, objective);
        Ok(Round {
            log_likelihood,
            converged: gain <= self.options.tolerance * objective.abs(),
            unparsed,
        })
    }

    fn expect(&self, estimate: &Estimate, watch: Watch) -> Result<Expectation, TrainError> {
        expect(estimate.weighted(), &self.lines, &self.options, watch)
    }

    fn objective(&self, estimate: &Estimate, expectation: &Expectation) -> f64 {
        expectation.log_likelihood(&self.lines) + estimate.log_prior(self.options.pseudo_count)
    }

    fn step(&mut self, now: &Expectation, objective: f64, watch: Watch) -> Result<(), TrainError> {
        if critical::stalls(now) {
            for damping in critical::DAMPINGS {
                let proposal =
                    critical::propose(&self.estimate, &now.seen, damping, &self.options)?;
                let then = self.expect(&proposal, watch)?;
                let mut answers = now.answers.iter().zip(&then.answers);
                if answers.all(|(now, then)| now.is_ok() == then.is_ok())
                    && self.objective(&proposal, &then) > objective
                {
                    (self.estimate, self.tried) = (proposal, Some(then));
                    return Ok(());
                }
            }
        }
        let counts: Vec<f64> = match &now.unseen {
            Some(unseen) => now.seen.iter().zip(unseen).map(|(a, b)| a + b).collect(),
            None => return Ok(()),
        };
        if !counts.iter().all(|count| count.is_finite()) {
            return Err(TrainError::Overflow);
        }
        self.estimate = self.estimate.next(&counts, &self.options)?;
        Ok(())
    }
}
