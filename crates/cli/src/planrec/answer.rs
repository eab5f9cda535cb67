//! The rows for one case at one moment.

use prefixprob_engine::END;
use prefixprob_grammar::Wide;
use prefixprob_plan::{Error, Ranking, Run, Tree, Unexplained};
use prefixprob_text::Diagnostic;
use serde_json::Value;

use super::Job;
use crate::output::{Cell, Column, Row, Rows};

/// Stands between the items of a list, since an action may hold spaces and commas.
const SEPARATOR: &str = " | ";

/// Which rows and fields were asked for.
pub struct Layout {
    pub online: bool,
    pub top: usize,
    pub predict: Option<usize>,
    pub tree: bool,
    /// A table draws its trees, and gives the next actions once a case.
    pub is_table: bool,
}

/// The case that rows are about.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub id: Option<&'a str>,
    pub line: usize,
    /// With `--online`, the action that has just been seen.
    pub action: Option<&'a str>,
}

/// Everything is computed before a row is begun, so that a limit leaves no half answer.
struct Answer {
    ranking: Ranking,
    next: Option<Next>,
    trees: Vec<Option<Tree>>,
}

/// The next actions and their probabilities, each as JSON and as text.
struct Next([(Value, String); 2]);

impl Next {
    fn new(next: &[(Option<&str>, Wide)], is_table: bool) -> Next {
        let (actions, probs): (Vec<&str>, Vec<Value>) = (next.iter())
            .map(|&(action, prob)| (action.unwrap_or(END), Value::from(prob.to_f64())))
            .unzip();
        let shown = |&(action, prob): &(Option<&str>, Wide)| match is_table {
            true => format!("{} {:.2}", action.unwrap_or(END), prob.to_f64()),
            false => action.unwrap_or(END).to_owned(),
        };
        let shown: Vec<String> = next.iter().map(shown).collect();
        let numbers: Vec<String> = probs.iter().map(Value::to_string).collect();
        Next([
            (actions.into(), shown.join(SEPARATOR)),
            (probs.into(), numbers.join(SEPARATOR)),
        ])
    }
}

impl Layout {
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = vec![Column::text("id")];
        if self.online {
            columns.extend([Column::number("step"), Column::text("action").elastic()]);
        }
        columns.extend([
            Column::number("rank"),
            Column::text("plan").elastic(),
            Column::number("joint"),
            Column::number("joint_logprob").spare(),
            Column::number("posterior").bar(1.0),
            Column::text("status").usually("ok"),
            Column::number("failed_at").usually(""),
            Column::text("note").usually(""),
        ]);
        if self.predict.is_some() {
            columns.push(Column::text("next"));
            columns.extend((!self.is_table).then_some(Column::text("next_probs")));
        }
        if self.tree {
            columns.extend((!self.is_table).then_some(Column::text("tree")));
            columns.push(Column::number("tree_logprob"));
        }
        columns
    }

    fn answer<'a, I>(&self, run: &mut Run, actions: impl Fn() -> I) -> Result<Answer, Error>
    where
        I: Iterator<Item = &'a str>,
    {
        let mut ranking = run.ranking()?;
        ranking.plans.truncate(self.top);
        let next = self
            .predict
            .map(|count| run.next_actions(count))
            .transpose()?;
        let trees = (ranking.plans.iter().filter(|_| self.tree))
            .map(|ranked| Ok(run.tree(ranked.plan)?.map(|tree| tree.spelled(actions()))))
            .collect::<Result<_, Error>>()?;
        Ok(Answer {
            ranking,
            next: next.map(|next| Next::new(&next, self.is_table)),
            trees,
        })
    }

    /// Adds the rows for `run`, whose actions are spelled as `actions` gives them. If it cannot
    /// be answered, it gets one row that says so, and the error is returned.
    pub fn write<'a, I: Iterator<Item = &'a str>>(
        &self,
        job: &Job,
        subject: Subject,
        run: &mut Run,
        actions: impl Fn() -> I,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        let answer = self.answer(run, &actions).inspect_err(|error| {
            let status = if error.is_limit() {
                "too-long"
            } else {
                "error"
            };
            subject.row(run, rows).skip_to("status").cell(status);
        })?;
        if let Some(failure) = answer.ranking.failure {
            let (status, at) = match failure {
                Unexplained::Unknown(at) => ("unknown-word", at),
                Unexplained::Impossible(at) => ("impossible", at),
                _ => ("impossible", run.len()),
            };
            let mut row = subject.row(run, rows);
            row.skip_to("joint")
                .prob_and_log(Wide::ZERO)
                .skip_to("status")
                .cell(status);
            row.cell(at + 1).cell(actions().nth(at).unwrap_or(END));
            self.next(&mut row, answer.next.as_ref());
        }
        for (index, ranked) in answer.ranking.plans.iter().enumerate() {
            let mut row = subject.row(run, rows);
            row.cell(index + 1)
                .cell(&job.recognizer.plans()[ranked.plan]);
            row.prob_and_log(ranked.joint).cell(ranked.posterior);
            row.cell("ok").cell(Cell::Null).cell(Cell::Null);
            self.next(
                &mut row,
                answer
                    .next
                    .as_ref()
                    .filter(|_| index == 0 || !self.is_table),
            );
            match answer.trees.get(index) {
                Some(Some(tree)) if self.is_table => {
                    row.cell(tree.prob().ln());
                    drop(row);
                    rows.block(&tree.drawing());
                }
                Some(Some(tree)) => drop(row.cell(&tree.to_string()).cell(tree.prob().ln())),
                _ => {}
            }
        }
        Ok(())
    }

    fn next(&self, row: &mut Row, next: Option<&Next>) {
        let fields = match (self.predict, self.is_table) {
            (None, _) => 0,
            (Some(_), true) => 1,
            (Some(_), false) => 2,
        };
        for field in 0..fields {
            row.cell(next.map(|Next(fields)| Cell::Nested(&fields[field].0, &fields[field].1)));
        }
    }
}

impl Subject<'_> {
    /// Begins a row with the cells that name the case.
    pub fn row<'r>(self, run: &Run, rows: &'r mut Rows) -> Row<'r> {
        let mut row = rows.row();
        row.cell(self.id.map_or(self.line.into(), Cell::Text));
        if let Some(action) = self.action {
            row.cell(run.len()).cell(action);
        }
        row
    }

    /// The message for a case that could not be answered.
    pub fn complaint(self, job: &Job, error: &Error) -> Diagnostic {
        let whole = error.to_string();
        let (message, help) = whole.split_once("\n  help: ").unwrap_or((&whole, ""));
        let complaint = Diagnostic::new(message)
            .in_file(&job.file)
            .at_line(self.line);
        match help {
            "" => complaint,
            help => complaint.with_help(help),
        }
    }
}
