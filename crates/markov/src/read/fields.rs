//! What the readers share: states, probabilities, and the messages about them.

use prefixprob_solver::Wide;
use prefixprob_text::{Diagnostic, Limits, Line, excerpt, format_size, parse_weight};

/// The kinds of model that are not discrete-time Markov chains, as their files name them.
const OTHER_MODELS: [&str; 12] = [
    "mdp",
    "ctmc",
    "ctmdp",
    "ma",
    "markov automaton",
    "pomdp",
    "smg",
    "stpg",
    "pta",
    "lts",
    "idtmc",
    "imdp",
];

pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("//")
}

/// The first line that is neither blank nor a comment.
pub(super) fn first_content(text: &str) -> Option<&str> {
    text.lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !is_comment(line))
}

/// A state's number, which must be below `count` if that is known.
#[inline]
pub(super) fn state(line: &Line, field: &str, count: Option<u64>) -> Result<u32, Diagnostic> {
    let count = count.unwrap_or(u64::MAX).min(u64::from(u32::MAX));
    match field.parse::<u32>() {
        Ok(state) if u64::from(state) < count => Ok(state),
        _ => Err(wrong_state(line, field, count)),
    }
}

#[cold]
fn wrong_state(line: &Line, field: &str, count: u64) -> Diagnostic {
    let digits = field.strip_prefix('-').unwrap_or(field);
    let message = if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("{} is not the number of a state", excerpt(field))
    } else if let Some(last) = count.checked_sub(1) {
        format!(
            "state {} is out of range: states go from 0 to {last}",
            excerpt(field)
        )
    } else {
        format!(
            "state {} is out of range: there are no states",
            excerpt(field)
        )
    };
    line.diagnostic_on(field, message)
}

/// A probability, or the message about it.
#[inline]
pub(super) fn probability(field: &str) -> Result<Wide, String> {
    parse_weight(field).map_err(|error| match field {
        "" => "the probability is missing".to_owned(),
        _ => format!("the probability {} {error}", excerpt(field)),
    })
}

pub(super) fn is_other_model(kind: &str) -> bool {
    OTHER_MODELS
        .iter()
        .any(|other| other.eq_ignore_ascii_case(kind))
}

/// The refusal of a model of another `kind`, which `part` of the line gives away.
pub(super) fn other_model(line: &Line, part: &str, kind: &str) -> Diagnostic {
    let kind = excerpt(&kind.to_uppercase());
    let message = format!("the model is of type {kind}, not a discrete-time Markov chain (DTMC)");
    line.diagnostic_on(part, message)
        .with_help(if kind.contains("CTMC") {
            "export its embedded DTMC, which reaches each state with the same probability"
        } else {
            "fix a scheduler, and export the DTMC that it induces"
        })
}

/// Counts the text that is held in memory as a chain, however it arrives.
pub(super) struct Meter {
    bytes: u64,
    limit: u64,
}

impl Meter {
    /// Transitions are counted in 32 bits, and each takes four bytes or more.
    const MOST: u64 = 15 << 30;

    pub fn new(limits: &Limits) -> Meter {
        let limit = limits.max_file_size.min(Meter::MOST);
        Meter { bytes: 0, limit }
    }

    #[inline]
    pub fn count(&mut self, bytes: usize) -> Result<(), String> {
        self.bytes += bytes as u64;
        if self.bytes <= self.limit {
            return Ok(());
        }
        let limit = format_size(self.limit);
        Err(format!(
            "the file is larger than {limit}; --max-file-size moves the limit"
        ))
    }

    /// Counts a line, and gives its text without the spaces around it.
    #[inline]
    pub fn line<'a>(&mut self, line: &Line<'a>) -> Result<&'a str, Diagnostic> {
        let counted = self.count(line.text.len() + 1);
        counted.map_err(|message| line.diagnostic_on("", message))?;
        Ok(line.text.trim_ascii())
    }
}
