//! `.tra`: a line `source target probability` for each transition, with states numbered from 0.
//!
//! Storm begins the file with the kind of model. The PRISM model checker begins it with the
//! numbers of states and transitions, and may end a line with the name of an action.

use prefixprob_text::{Diagnostic, Line, Lines};

use super::fields::{Meter, is_comment, is_other_model, other_model, probability, state};
use crate::draft::Draft;

const FORMATS: &str = "a chain is a .tra or .drn file, or a table with the columns from, to and \
                       prob between commas or tabs";

/// Whether `text` begins with the kind of model, or with numbers and nothing else.
pub(super) fn begins(text: &str) -> bool {
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !is_comment(line));
    let Some(first) = lines.next() else {
        return true;
    };
    let is_numbers = |line: &str| {
        line.split_ascii_whitespace()
            .all(|word| word.parse::<f64>().is_ok())
    };
    let next_is_numbers = lines.next().is_none_or(is_numbers);
    next_is_numbers && (first.eq_ignore_ascii_case("dtmc") || is_numbers(first))
}

pub(super) fn read(mut lines: Lines, draft: &mut Draft) -> Result<(), Diagnostic> {
    let mut meter = Meter::new(lines.limits());
    let (mut count, mut promised) = (0u64, None);
    while let Some(line) = lines.next_line()? {
        let text = meter.line(&line)?;
        if is_comment(text) {
            check_comment(&line, text)?;
            continue;
        }
        let mut fields = text.split_ascii_whitespace();
        match [fields.next(), fields.next(), fields.next(), fields.next()] {
            [None, ..] => {}
            [Some(kind), None, ..] if count == 0 && kind.eq_ignore_ascii_case("dtmc") => {}
            [Some(kind), None, ..] if is_other_model(kind) => {
                return Err(other_model(&line, kind, kind));
            }
            [Some(states), Some(transitions), None, _] if count == 0 && promised.is_none() => {
                let (Ok(states), Ok(transitions)) = (states.parse(), transitions.parse::<u64>())
                else {
                    return Err(unexpected(&line, count));
                };
                (draft.declared, promised) = (Some(states), Some((transitions, line.number)));
            }
            // In an MDP, the number of a choice comes second.
            [.., Some(fourth)] if probability(fourth).is_ok() => {
                return Err(other_model(&line, text, "MDP"));
            }
            [Some(from), Some(to), Some(prob), _] if count > 0 || from.parse::<i128>().is_ok() => {
                let (from, to) = (
                    state(&line, from, draft.declared)?,
                    state(&line, to, draft.declared)?,
                );
                let prob =
                    probability(prob).map_err(|message| line.diagnostic_on(prob, message))?;
                let added = draft.add(from, to, prob, line.number);
                added.map_err(|message| line.diagnostic_on("", message))?;
                count += 1;
            }
            _ => return Err(unexpected(&line, count)),
        }
    }
    draft.warnings.extend(lines.warning().cloned());
    match promised {
        Some((promised, line)) if promised != count => Err(Diagnostic::new(format!(
            "the header promises {promised} transitions, and the file has {count}"
        ))
        .in_file(lines.name())
        .at_line(line)),
        // Its labels alone would make states, all of them absorbing.
        None if count == 0 => Err(Diagnostic::new("the chain has no states").in_file(lines.name())),
        _ => Ok(()),
    }
}

/// The PRISM model checker names the kind of model in a comment: `# Transitions (CTMC)`.
fn check_comment(line: &Line, comment: &str) -> Result<(), Diagnostic> {
    let kind = comment
        .strip_prefix("# Transitions (")
        .and_then(|rest| rest.strip_suffix(')'));
    match kind {
        Some(kind) if !kind.eq_ignore_ascii_case("dtmc") => Err(other_model(line, kind, kind)),
        _ => Ok(()),
    }
}

fn unexpected(line: &Line, transitions_so_far: u64) -> Diagnostic {
    let error = line.diagnostic_on(
        line.text.trim(),
        "expected a source, a target and a probability",
    );
    match transitions_so_far {
        0 => error.with_help(FORMATS),
        _ => error,
    }
}
