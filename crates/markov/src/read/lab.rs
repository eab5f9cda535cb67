//! `.lab`: the labels, and then a line for each state that has any.
//!
//! Storm declares names between `#DECLARATION` and `#END`, and writes `7 one done`. The PRISM
//! model checker declares `0="init" 1="done"`, and writes `7: 0 1`.

use prefixprob_text::{Diagnostic, Line, Lines, excerpt};
use rustc_hash::FxHashMap;

use super::fields::{Meter, first_content, is_comment, state};
use crate::draft::Draft;

enum Part {
    Start,
    Declaration,
    Named,
    /// The label that each of the file's numbers stands for.
    Numbered(FxHashMap<String, usize>),
}

pub(super) fn begins(text: &str) -> bool {
    text.trim_start().starts_with("#DECLARATION")
        || first_content(text).is_some_and(|line| line.starts_with("0=\""))
}

pub(super) fn read(mut lines: Lines, draft: &mut Draft) -> Result<(), Diagnostic> {
    let mut meter = Meter::new(lines.limits());
    let count = draft
        .declared
        .or(draft.highest().map(|highest| u64::from(highest) + 1));
    let mut part = Part::Start;
    while let Some(line) = lines.next_line()? {
        let text = meter.line(&line)?;
        match &part {
            Part::Start if text.eq_ignore_ascii_case("#DECLARATION") => part = Part::Declaration,
            Part::Declaration if text.eq_ignore_ascii_case("#END") => part = Part::Named,
            _ if text.is_empty() || is_comment(text) => {}
            Part::Start => part = Part::Numbered(numbered_labels(&line, draft)?),
            Part::Declaration => text
                .split_ascii_whitespace()
                .for_each(|name| _ = draft.declare(name)),
            Part::Named => {
                let fields = text.split_once([' ', '\t']).unwrap_or((text, ""));
                label_state(&line, fields, count, draft, Draft::label_number)?;
            }
            Part::Numbered(labels) => {
                let expected =
                    || line.diagnostic_on(text, "expected a state, a colon and its labels");
                let fields = text.rsplit_once(':').ok_or_else(expected)?;
                label_state(&line, fields, count, draft, |_, number| {
                    labels.get(number).copied()
                })?;
            }
        }
    }
    draft.warnings.extend(lines.warning().cloned());
    match part {
        Part::Start => Err(Diagnostic::new("the file declares no labels").in_file(lines.name())),
        Part::Declaration => {
            Err(Diagnostic::new("`#DECLARATION` has no `#END`").in_file(lines.name()))
        }
        Part::Named | Part::Numbered(_) => Ok(()),
    }
}

fn numbered_labels(line: &Line, draft: &mut Draft) -> Result<FxHashMap<String, usize>, Diagnostic> {
    let mut labels = FxHashMap::default();
    let mut rest = line.text.trim();
    while !rest.is_empty() {
        let declaration = rest
            .split_once("=\"")
            .filter(|(number, _)| number.parse::<u32>().is_ok());
        let Some((number, (name, after))) =
            declaration.and_then(|(number, tail)| Some((number, tail.split_once('"')?)))
        else {
            return Err(line
                .diagnostic_on(rest, "expected a declaration of labels")
                .with_help(
                    "a .lab file begins with `#DECLARATION`, or with `0=\"init\" 1=\"done\"`",
                ));
        };
        labels.insert(number.to_owned(), draft.declare(name));
        rest = after.trim_start();
    }
    Ok(labels)
}

fn label_state(
    line: &Line,
    (name, labels): (&str, &str),
    count: Option<u64>,
    draft: &mut Draft,
    find: impl Fn(&Draft, &str) -> Option<usize>,
) -> Result<(), Diagnostic> {
    let name = name.trim_end();
    let state = match &draft.names {
        Some(names) => names.number(name).ok_or_else(|| {
            line.diagnostic_on(name, format!("the chain has no state {}", excerpt(name)))
        })?,
        None => state(line, name, count)?,
    };
    for label in labels.split_ascii_whitespace() {
        let undeclared = || {
            line.diagnostic_on(
                label,
                format!("the label {} is not declared", excerpt(label)),
            )
        };
        draft.label(find(draft, label).ok_or_else(undeclared)?, state);
    }
    Ok(())
}
