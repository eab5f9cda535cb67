//! Logs that are read a case at a time, and answered on all threads.

use prefixprob_grammar::WordCounts;
use prefixprob_plan::{Case, Log, Run};
use prefixprob_text::Diagnostic;

use super::Job;
use super::answer::{Layout, Subject};
use crate::flags::OutputFlags;
use crate::output::Rows;
use crate::pipeline::{self, Feed};
use crate::{Failure, complain};

/// The cases of a log. An item is an error if its line is too long to be read.
pub struct Cases<'a>(pub &'a mut Log);

impl Feed for Cases<'_> {
    type Item = Result<Case, Diagnostic>;

    fn next(&mut self) -> Result<Option<Self::Item>, Failure> {
        match self.0.next_case() {
            Err(refusal) if self.0.can_go_on() => Ok(Some(Err(refusal))),
            case => Ok(case?.map(Ok)),
        }
    }

    fn is_ready(&mut self) -> bool {
        self.0.is_ready()
    }

    fn size(case: &Self::Item) -> usize {
        let actions = case.iter().flat_map(|case| &case.actions);
        actions.map(|action| action.len() + 1).sum()
    }

    fn progress(&self) -> Option<(u64, u64)> {
        self.0.progress()
    }
}

/// What comes of a case besides its rows.
#[derive(Default)]
pub struct Remarks {
    pub counts: WordCounts,
    pub complaint: Option<Diagnostic>,
}

impl Remarks {
    pub fn report(self, counts: &mut WordCounts) {
        counts.merge(self.counts);
        self.complaint.into_iter().for_each(complain);
    }
}

impl<'a> From<&'a Case> for Subject<'a> {
    fn from(case: &'a Case) -> Subject<'a> {
        Subject {
            id: case.id.as_deref(),
            line: case.line,
            action: None,
        }
    }
}

pub fn run(
    job: &Job,
    layout: &Layout,
    log: &mut Log,
    output: &OutputFlags,
    counts: &mut WordCounts,
) -> Result<(), Failure> {
    let mut writer = output.writer(layout.columns());
    pipeline::run(
        Cases(log),
        "cases",
        job.threads,
        &mut writer,
        || job.recognizer.start(),
        |run, case, rows| {
            Ok(match case {
                Ok(case) => answer(job, layout, &case, run, rows),
                Err(refusal) => refuse(refusal, rows),
            })
        },
        |remarks| {
            remarks.report(counts);
            Ok(())
        },
    )?;
    writer.finish()
}

fn answer(job: &Job, layout: &Layout, case: &Case, run: &mut Run, rows: &mut Rows) -> Remarks {
    let actions = || case.actions.iter().take(job.first).map(String::as_str);
    let (mut subject, mut counts) = (Subject::from(case), WordCounts::default());
    run.clear();
    let steps = actions().try_for_each(|action| {
        counts.count(action, run.push(action));
        if !layout.online {
            return Ok(());
        }
        subject.action = Some(action);
        layout.write(job, subject, run, actions, rows)
    });
    let outcome = match layout.online {
        true => steps,
        false => layout.write(job, subject, run, actions, rows),
    };
    let complaint = outcome.err().map(|error| subject.complaint(job, &error));
    Remarks { counts, complaint }
}

fn refuse(refusal: Diagnostic, rows: &mut Rows) -> Remarks {
    rows.row()
        .cell(refusal.line())
        .skip_to("status")
        .cell("too-long");
    Remarks {
        complaint: Some(refusal),
        ..Remarks::default()
    }
}
