//! `--summary`: the accuracy on a labelled log, and for people the confusion table too.

use std::collections::BTreeSet;
use std::fmt::Write;

use prefixprob_grammar::WordCounts;
use prefixprob_plan::{Case, LabelSummary, Log, Run, Summary};
use prefixprob_text::{Diagnostic, escape_controls, excerpt};
use unicode_width::UnicodeWidthStr;

use super::Job;
use super::answer::Subject;
use super::cases::{Cases, Remarks};
use crate::flags::OutputFlags;
use crate::output::{Column, Format, print};
use crate::{Failure, pipeline, warn};

const COLUMNS: [Column; 4] = [
    Column::number("cases"),
    Column::number("explained"),
    Column::number("correct"),
    Column::number("accuracy"),
];
/// With more plans than this, a square would not fit a screen, and mistakes are listed.
const WIDEST_SQUARE: usize = 30;

pub fn run(
    job: &Job,
    log: &mut Log,
    output: &OutputFlags,
    counts: &mut WordCounts,
) -> Result<(), Failure> {
    let mut writer = output.writer(COLUMNS);
    let plans = job.recognizer.plans();
    let mut summary = Summary::new(&job.recognizer);
    pipeline::run(
        Cases(log),
        "cases",
        job.threads,
        &mut writer,
        || job.recognizer.start(),
        |run, case, _| Ok(recognize(job, case?, run)),
        |(label, likeliest, remarks)| {
            summary.add(label, likeliest);
            remarks.report(counts);
            Ok(())
        },
    )?;
    let labels = summary.by_label();
    let [cases, explained, correct] = [
        LabelSummary::cases,
        LabelSummary::explained,
        LabelSummary::correct,
    ]
    .map(|count| labels.iter().map(count).sum::<usize>());
    let accuracy = (cases > 0).then(|| correct as f64 / cases as f64);
    writer
        .row()?
        .cell(cases)
        .cell(explained)
        .cell(correct)
        .cell(accuracy);
    writer.finish()?;
    if output.format() == Format::Table && cases > 0 {
        print(confusion(&labels, plans))?;
    }
    warn_of_strangers(job, &labels);
    Ok(())
}

/// The case's label and its likeliest plan.
fn recognize(job: &Job, case: Case, run: &mut Run) -> (String, Option<usize>, Remarks) {
    let mut remarks = Remarks::default();
    run.clear();
    for action in case.actions.iter().take(job.first) {
        remarks.counts.count(action, run.push(action));
    }
    let likeliest = match run.ranking() {
        Ok(ranking) => ranking.plans.first().map(|best| best.plan),
        Err(error) => {
            remarks.complaint = Some(Subject::from(&case).complaint(job, &error));
            None
        }
    };
    (case.label.unwrap_or_default(), likeliest, remarks)
}

fn warn_of_strangers(job: &Job, labels: &[LabelSummary]) {
    fn examples<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
        let shown: Vec<String> = names.by_ref().take(3).map(excerpt).collect();
        shown.join(", ") + names.next().map_or("", |_| ", ...")
    }
    let strangers = labels.iter().filter(|row| row.plan.is_none());
    let strangers = examples(strangers.map(|row| row.label));
    if !strangers.is_empty() {
        let plans = examples(job.recognizer.plans().iter().map(String::as_str));
        let message =
            format!("some labels name no plan, so their cases count as wrong: {strangers}");
        warn(
            Diagnostic::new(message)
                .in_file(&job.file)
                .with_help(format!("the plans are {plans}")),
        );
    }
}

/// A row per label and a numbered column per plan, so that long names stand only once.
fn confusion(labels: &[LabelSummary], plans: &[String]) -> String {
    let mut columns: Vec<Option<usize>> = Vec::new();
    let mut seen = BTreeSet::new();
    let own = labels
        .iter()
        .filter(|row| row.plan.is_some())
        .map(|row| row.plan);
    let given: BTreeSet<_> = labels
        .iter()
        .flat_map(|row| row.verdicts.keys().copied())
        .collect();
    columns.extend(
        own.chain(given.into_iter().rev())
            .filter(|&plan| seen.insert(plan)),
    );
    if columns.len() > WIDEST_SQUARE {
        return mistakes(labels, plans);
    }
    let number = |plan: Option<usize>| {
        let place = plan.and(columns.iter().position(|&column| column == plan));
        place.map(|place| (place + 1).to_string())
    };
    let mut table = vec![vec![String::new(), "label \\ recognised".to_owned()]];
    table[0].extend(
        columns
            .iter()
            .map(|&plan| number(plan).unwrap_or("none".to_owned())),
    );
    for row in labels {
        let count = |plan| {
            row.verdicts
                .get(plan)
                .map_or("·".to_owned(), usize::to_string)
        };
        let head = [
            number(row.plan).unwrap_or_default(),
            escape_controls(row.label).into_owned(),
        ];
        table.push(head.into_iter().chain(columns.iter().map(count)).collect());
    }
    let unlabelled = |&&plan: &&usize| labels.iter().all(|row| row.plan != Some(plan));
    for &plan in columns.iter().flatten().filter(unlabelled) {
        let name = format!("({})", escape_controls(&plans[plan]));
        table.push(vec![number(Some(plan)).unwrap_or_default(), name]);
    }
    aligned(&table, |column| column != 1)
}

fn mistakes(labels: &[LabelSummary], plans: &[String]) -> String {
    let mut table = vec![["cases", "label", "recognised"].map(str::to_owned).to_vec()];
    for row in labels {
        for (plan, count) in row.verdicts {
            if plan.is_none() || *plan != row.plan {
                let name = plan.map_or("none", |plan| &plans[plan]);
                let cells = [&count.to_string(), row.label, name];
                table.push(
                    cells
                        .map(|cell| escape_controls(cell).into_owned())
                        .to_vec(),
                );
            }
        }
    }
    match table.len() {
        1 => String::new(),
        _ => aligned(&table, |column| column == 0),
    }
}

fn aligned(table: &[Vec<String>], flush_right: impl Fn(usize) -> bool) -> String {
    let width = |column: usize| {
        table
            .iter()
            .filter_map(|row| Some(row.get(column)?.width()))
            .max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let mut out = "\n".to_owned();
    for row in table {
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width - cell.width());
            let _ = match flush_right(column) {
                true => write!(out, "{padding}{cell}  "),
                false => write!(out, "{cell}{padding}  "),
            };
        }
        out.truncate(out.trim_end().len());
        out.push('\n');
    }
    out
}
