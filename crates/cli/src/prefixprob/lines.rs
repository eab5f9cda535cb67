//! `prefixprob`'s usual mode: a row for each line, with its infix probability and tree if asked.

use prefixprob_engine::{Error, Model, Scorer, TOO_LONG, Tree, Wide, Words};

use crate::input::Line;
use crate::output::{Column, Rows};
use crate::scoring::{Mode, failing_word};

/// A line that is too long to answer is also too long to repeat.
const REFUSED_TEXT_CHARS: usize = 200;

pub struct Lines<'a> {
    pub model: &'a Model,
    pub infix: bool,
    pub tree: bool,
    /// Whether a tree is drawn under its row, in place of its brackets.
    pub draws: bool,
}

impl Mode for Lines<'_> {
    type Workspace = Scorer;
    type Result = ();

    fn columns(&self) -> Vec<Column> {
        let prob_and_log = |prob, log| [Column::number(prob), Column::number(log).spare()];
        let mut columns = vec![Column::number("line"), Column::text("text").elastic()];
        columns.extend(prob_and_log("prefix_prob", "prefix_logprob"));
        columns.extend(prob_and_log("sentence_prob", "sentence_logprob"));
        if self.infix {
            columns.extend(prob_and_log("infix_prob", "infix_logprob"));
        }
        if self.tree {
            columns.push(Column::number("tree_logprob"));
            columns.extend((!self.draws).then_some(Column::text("tree")));
        }
        columns.extend([
            Column::text("status").usually("ok"),
            Column::text("note").usually(""),
        ]);
        columns
    }

    fn workspace(&self, model: &Model) -> Scorer {
        model.scorer()
    }

    fn answer(
        &self,
        scorer: &mut Scorer,
        line: &Line,
        words: &Words,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        let score = scorer.line(words)?;
        let infix_prob = match words.terminals() {
            Some(terminals) if self.infix => scorer.infix_prob(terminals)?,
            _ => Wide::ZERO,
        };
        let tree = match words.terminals() {
            Some(terminals) if self.tree && !score.prefix_prob.is_zero() => {
                self.model.tree(terminals)?
            }
            _ => None,
        };
        let tree = tree.map(|tree| tree.spelled(line.words()));
        let mut row = rows.row();
        row.cell(line.number).cell(&*line.spaced());
        row.prob_and_log(score.prefix_prob)
            .prob_and_log(score.sentence_prob);
        if self.infix {
            row.prob_and_log(infix_prob);
        }
        if self.tree {
            row.cell(tree.as_ref().map_or(Wide::ZERO, Tree::prob).ln());
            if !self.draws {
                row.cell(tree.as_ref().map(Tree::to_string).as_ref());
            }
        }
        row.cell(score.status.name())
            .cell(failing_word(line, score.status));
        drop(row);
        if let Some(tree) = tree.filter(|_| self.draws) {
            rows.block(&tree.drawing());
        }
        Ok(())
    }

    fn refuse(&self, line: &Line, cause: &str, rows: &mut Rows) {
        let text = line.spaced();
        let text = match text.char_indices().nth(REFUSED_TEXT_CHARS) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text.into_owned(),
        };
        let mut row = rows.row();
        row.cell(line.number).cell(&text);
        row.skip_to("status").cell(TOO_LONG).cell(cause);
    }
}
