//! `prefixprob --summary`: one row for the whole input.

use prefixprob_engine::{Error, Model, Scorer, Wide, Words};

use crate::Failure;
use crate::input::Line;
use crate::output::{Column, Rows};
use crate::scoring::{Mode, Run};

struct Summary;

impl Mode for Summary {
    type Workspace = Scorer;
    /// The line's words, and its probability as a sentence.
    type Result = (usize, Wide);

    fn columns(&self) -> Vec<Column> {
        ["lines", "failed", "words", "logprob", "perplexity"]
            .map(Column::number)
            .into()
    }

    fn workspace(&self, model: &Model) -> Scorer {
        model.scorer()
    }

    fn answer(
        &self,
        scorer: &mut Scorer,
        _: &Line,
        words: &Words,
        _: &mut Rows,
    ) -> Result<(usize, Wide), Error> {
        Ok(match words.terminals() {
            Some(terminals) => (terminals.len(), scorer.sentence_prob(terminals)?),
            None => (0, Wide::ZERO),
        })
    }

    fn refuse(&self, _: &Line, _: &str, _: &mut Rows) {}
}

pub fn run(run: Run) -> Result<(), Failure> {
    let (mut lines, mut sentences, mut words) = (0usize, 0, 0);
    // A product loses less to rounding than a sum of logarithms, and is taken in input order.
    let mut prob = Wide::ONE;
    let mut answered = run.answer(&Summary, |result| {
        lines += 1;
        if let Some((len, sentence_prob)) = result.filter(|(_, prob)| !prob.is_zero()) {
            sentences += 1;
            words += len;
            prob *= sentence_prob;
        }
    })?;
    let perplexity = (sentences > 0).then(|| (-prob.ln() / (words + sentences) as f64).exp());
    (answered.writer.row()?)
        .cell(lines)
        .cell(lines - sentences)
        .cell(words)
        .cell(prob.ln())
        .cell(perplexity);
    answered.finish()
}
