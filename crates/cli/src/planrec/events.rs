//! `--online` on an event log: rows after every event, in the order of the log.

use std::collections::HashSet;

use prefixprob_grammar::WordCounts;
use prefixprob_plan::{EventLog, OpenRuns};
use prefixprob_text::Diagnostic;

use super::Job;
use super::answer::{Layout, Subject};
use crate::flags::OutputFlags;
use crate::progress::Progress;
use crate::{Failure, complain, warn};

pub fn run(
    job: &Job,
    layout: &Layout,
    events: &mut EventLog,
    output: &OutputFlags,
    counts: &mut WordCounts,
) -> Result<(), Failure> {
    let mut writer = output.writer(layout.columns());
    let mut runs = OpenRuns::new(&job.recognizer);
    let progress = Progress::new(events.progress().map(|(_, total)| total));
    // The cases that have passed a limit, by their first lines. They get no more rows.
    let mut given_up = HashSet::new();
    let mut has_warned = false;
    for count in 0u64.. {
        if !events.is_ready() {
            progress.clear();
            writer.flush()?;
        } else if count.is_multiple_of(256) {
            let done = events.progress().map_or(0, |(done, _)| done);
            progress.update(done, || format!("{count} events"));
        }
        let Some(event) = events.next_event()? else {
            break;
        };
        if event.actions().len() > job.first || given_up.contains(&event.line()) {
            continue;
        }
        counts.count(
            event.action(),
            job.recognizer.vocabulary().read(event.action()),
        );
        let subject = Subject {
            id: Some(event.id()),
            line: event.line(),
            action: Some(event.action()),
        };
        let (run, actions) = (runs.advance(event), || event.actions());
        if let Err(error) = layout.write(job, subject, run, actions, writer.rows()?) {
            given_up.insert(event.line());
            complain(subject.complaint(job, &error));
        }
        if runs.reread() > count && !std::mem::replace(&mut has_warned, true) {
            let message = "more cases are open than their charts have room for, so some are \
                           parsed again, which is slower";
            let warning = Diagnostic::new(message).in_file(&job.file);
            warn(warning.with_help("the charts take a sixteenth of --max-memory"));
        }
    }
    drop(progress);
    writer.finish()
}
