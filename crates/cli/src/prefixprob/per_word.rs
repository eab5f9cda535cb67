//! `prefixprob --per-word`: a row for each word of a line, and one for its end.

use prefixprob_engine::{END, Error, Model, Scorer, TOO_LONG, Words};

use crate::input::Line;
use crate::output::{Column, Rows};
use crate::scoring::Mode;

/// The surprisal that fills the bar: a bit a character.
const FULL_BAR: f64 = 16.0;

pub struct PerWord<'a> {
    pub model: &'a Model,
    pub entropy: bool,
}

impl Mode for PerWord<'_> {
    type Workspace = Scorer;
    type Result = ();

    fn columns(&self) -> Vec<Column> {
        let mut columns = vec![
            Column::number("line"),
            Column::number("position"),
            Column::text("word"),
            Column::number("logprob").spare(),
            Column::number("surprisal").bar(FULL_BAR),
        ];
        columns.extend(self.entropy.then_some(Column::number("entropy")));
        columns.extend([
            Column::text("status").usually("ok"),
            Column::text("read_as").usually(""),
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
        let scores = match self.entropy {
            true => scorer.per_word_with_entropy(words)?,
            false => scorer.per_word(words)?,
        };
        for (index, (word, score)) in line.words().chain([END]).zip(scores).enumerate() {
            let read_as = words
                .stand_in(index)
                .map(|terminal| self.model.grammar().name(terminal));
            let mut row = rows.row();
            row.cell(line.number).cell(index + 1).cell(word);
            row.cell(score.logprob()).cell(score.surprisal());
            if self.entropy {
                row.cell(score.entropy);
            }
            row.cell(score.status.name()).cell(read_as);
        }
        Ok(())
    }

    fn refuse(&self, line: &Line, _: &str, rows: &mut Rows) {
        rows.row()
            .cell(line.number)
            .skip_to("status")
            .cell(TOO_LONG);
    }
}
