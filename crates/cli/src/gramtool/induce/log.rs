//! `gramtool induce --log`: a plan grammar from a labelled log.

use std::path::Path;

use prefixprob_grammar::Format;
use prefixprob_plan::Inducer;
use prefixprob_text::{Diagnostic, Limits, format_size};

use super::TargetFlags;
use crate::planrec::LogFlags;
use crate::{Failure, warn};

/// In the grammar, and in its text.
const BYTES_PER_RULE: u64 = 200;

pub fn run(
    path: &Path,
    flags: &LogFlags,
    target: &TargetFlags,
    limits: &Limits,
) -> Result<(), Failure> {
    let mut log = flags.open(path, true, limits)?;
    let (mut inducer, mut empty) = (Inducer::default(), Vec::new());
    while let Some(case) = log.next_case()? {
        if !inducer.add(case.label.as_deref().unwrap_or_default(), &case.actions) {
            empty.push(case.line);
        }
    }
    log.warnings().into_iter().for_each(warn);
    let about = |message: String| Diagnostic::new(message).in_file(log.name());
    if inducer.cases() == 0 {
        return Err(about("the log has no case to learn from".to_owned()).into());
    }
    if let Some(&line) = empty.first() {
        warn(
            about(format!(
                "cases without actions are left out: {} in all",
                empty.len()
            ))
            .at_line(line),
        );
    }
    if inducer.size() as u64 * BYTES_PER_RULE > limits.max_memory {
        let (rules, limit) = (inducer.size(), format_size(limits.max_memory));
        let error = about(format!(
            "the grammar would have {rules} rules, and need more than {limit}"
        ));
        return Err(error
            .with_help("is the plan column the right one? --max-memory moves the limit")
            .into());
    }
    let format = target.format().unwrap_or(Format::Nltk);
    target.write(&inducer.grammar(inducer.smoothing(), format).into(), limits)
}
