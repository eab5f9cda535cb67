//! `.drn`, Storm's own format: sections that begin with `@`, and under `@model` each state with
//! its labels, its one action, and a line `target : probability` for each transition.

use prefixprob_solver::Wide;
use prefixprob_text::{Diagnostic, Line, Lines, excerpt};
use rustc_hash::FxHashMap;

use super::fields::{Meter, first_content, other_model, probability, state};
use crate::draft::Draft;

pub(super) fn begins(text: &str) -> bool {
    first_content(text).is_some_and(|line| line.starts_with("@type"))
}

struct Reader<'a> {
    draft: &'a mut Draft,
    section: String,
    /// Probabilities that are written once, and then referred to as `$0`.
    placeholders: FxHashMap<String, Wide>,
    states: u32,
    /// Of the state at hand.
    actions: usize,
    transitions: usize,
}

pub(super) fn read(mut lines: Lines, draft: &mut Draft) -> Result<(), Diagnostic> {
    let mut meter = Meter::new(lines.limits());
    let mut reader = Reader {
        draft,
        section: String::new(),
        placeholders: FxHashMap::default(),
        states: 0,
        actions: 0,
        transitions: 0,
    };
    let mut last = 0;
    while let Some(line) = lines.next_line()? {
        let text = meter.line(&line)?;
        if !text.is_empty() && !text.starts_with("//") {
            reader.line(&line, text)?;
        }
        last = line.number;
    }
    reader
        .finish()
        .map_err(|message| Diagnostic::new(message).in_file(lines.name()).at_line(last))?;
    draft.warnings.extend(lines.warning().cloned());
    Ok(())
}

impl Reader<'_> {
    fn line(&mut self, line: &Line, mut text: &str) -> Result<(), Diagnostic> {
        if let Some(heading) = text.strip_prefix('@') {
            let (section, value) = heading.split_once(':').unwrap_or((heading, ""));
            self.section = section.trim().to_owned();
            text = value.trim();
        }
        match self.section.as_str() {
            _ if text.is_empty() => {}
            "model" => self.model_line(line, text)?,
            "type" if !text.eq_ignore_ascii_case("dtmc") => {
                return Err(other_model(line, text, text));
            }
            "parameters" => {
                let error = line.diagnostic_on(text, "the chain has parameters");
                return Err(error.with_help("give them values, and export it again"));
            }
            "nr_states" => {
                let wrong = |_| line.diagnostic_on(text, "expected the number of states");
                self.draft.declared = Some(text.parse().map_err(wrong)?);
            }
            "placeholders" => {
                let (name, prob) = self.weighted(line, text)?;
                self.placeholders.insert(name.to_owned(), prob);
            }
            _ => {}
        }
        Ok(())
    }

    fn model_line(&mut self, line: &Line, text: &str) -> Result<(), Diagnostic> {
        if let Some(rest) = text.strip_prefix("state") {
            return self.state_line(line, rest.trim_start());
        }
        let Some(from) = self.states.checked_sub(1) else {
            return Err(line.diagnostic_on(text, "expected `state 0`"));
        };
        if text.starts_with("action") {
            self.actions += 1;
            return match self.actions {
                1 => Ok(()),
                _ => Err(other_model(line, text, "MDP")),
            };
        }
        let (to, prob) = self.weighted(line, text)?;
        let to = state(line, to, self.draft.declared)?;
        let added = self.draft.add(from, to, prob, line.number);
        added.map_err(|message| line.diagnostic_on("", message))?;
        self.transitions += 1;
        Ok(())
    }

    /// The two sides of `something : probability`.
    fn weighted<'t>(&self, line: &Line, text: &'t str) -> Result<(&'t str, Wide), Diagnostic> {
        let expected = || line.diagnostic_on(text, "expected `target : probability`");
        let (left, right) = text.split_once(':').ok_or_else(expected)?;
        let right = right.trim_ascii_start();
        let prob = match self.placeholders.get(right) {
            Some(&prob) => prob,
            None => probability(right).map_err(|message| line.diagnostic_on(right, message))?,
        };
        Ok((left.trim_ascii_end(), prob))
    }

    fn state_line(&mut self, line: &Line, text: &str) -> Result<(), Diagnostic> {
        self.end_state()
            .map_err(|message| line.diagnostic_on("", message))?;
        let (number, mut rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
        if state(line, number, self.draft.declared)? != self.states {
            let message = format!(
                "expected state {}, and found {}",
                self.states,
                excerpt(number)
            );
            return Err(line.diagnostic_on(number, message));
        }
        while let Some(first) = {
            rest = rest.trim_start();
            rest.chars().next()
        } {
            let unclosed = || line.diagnostic_on(rest, format!("this `{first}` is not closed"));
            let (word, after) = match first {
                '[' => rest.split_once(']').ok_or_else(unclosed)?,
                '"' => rest[1..].split_once('"').ok_or_else(unclosed)?,
                _ => rest.split_once([' ', '\t']).unwrap_or((rest, "")),
            };
            // Rewards stand in brackets, and an exit rate after `!`.
            if !matches!(first, '[' | '!') {
                let label = self.draft.declare(word);
                self.draft.label(label, self.states);
            }
            rest = after;
        }
        (self.states, self.actions, self.transitions) = (self.states + 1, 0, 0);
        Ok(())
    }

    /// An action without transitions is what a file that was cut short ends in.
    fn end_state(&self) -> Result<(), String> {
        match (self.actions, self.transitions) {
            (1, 0) => Err(format!(
                "the action of state {} has no transitions",
                self.states - 1
            )),
            _ => Ok(()),
        }
    }

    fn finish(self) -> Result<(), String> {
        self.end_state()?;
        let listed = u64::from(self.states);
        let highest = self
            .draft
            .highest()
            .filter(|&highest| highest >= self.states);
        match (self.draft.declared.replace(listed), highest) {
            (Some(declared), _) if declared != listed => Err(format!(
                "`@nr_states` promises {declared} states, and the file has {listed}"
            )),
            (_, Some(state)) => Err(format!(
                "state {state} is out of range: the file has {listed} states"
            )),
            _ => Ok(()),
        }
    }
}
