//! The formats that keep their words in a second file: the Berkeley parser's and BitPar's.

use std::fmt::Write;

use prefixprob_text::{Diagnostic, Source};

use super::draft::Draft;
use super::foreign::{RuleLine, add_plain, read_lines};
use super::syntax::{Head, first_word, last_word, lines};
use crate::{Format, Wide};

fn lexicon<'a>(draft: &Draft<'a>) -> Result<&'a Source, Diagnostic> {
    draft.options.lexicon.as_ref().ok_or_else(|| {
        let otherwise = match draft.format {
            Format::Bitpar => "if the words are in this file, say --grammar-format eisner",
            _ => "if the words are in this file, write each weight as `[0.5]` or `: 0.5`",
        };
        let message = format!("a grammar in the format {} needs its lexicon", draft.format);
        draft
            .source
            .diagnostic(message)
            .with_help(format!("name it with --lexicon; {otherwise}"))
    })
}

/// `S_0 -> NP_1 VP_0 2.5E-4`
pub(super) fn berkeley_rule(line: &str) -> Option<RuleLine<'_>> {
    let Head { lhs, rest, .. } = Head::of(line)?;
    let (rhs, weight) = last_word(rest);
    (!weight.is_empty()).then_some(RuleLine {
        lhs,
        rhs,
        weight: Some(weight),
    })
}

pub(super) fn read_berkeley(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    let lexicon = lexicon(draft)?;
    read_lines(
        draft,
        "S_0 -> NP_1 VP_0 2.5E-4",
        berkeley_rule,
        |draft, rule, weight, rhs| {
            // The parser writes out its closure of the unit rules, which has `A -> A 1.0` for every A.
            if rule.lhs != rule.rhs || weight != Wide::ONE {
                add_plain(draft, rule, weight, rhs);
            }
        },
    )?;
    draft.check_has_rules()?;
    let mut subtag = String::new();
    for line in lines(lexicon.text()) {
        let (tag, rest) = first_word(line);
        let (word, list) = first_word(rest);
        let Some(list) = list
            .strip_prefix('[')
            .and_then(|list| list.strip_suffix(']'))
        else {
            if line.starts_with('#') {
                continue;
            }
            return Err(
                lexicon.diagnostic_on(line, "expected an entry such as `NN dog [0.01, 3.0E-5]`")
            );
        };
        let word = draft.terminal(word).into();
        for (index, weight) in weights_in(list).enumerate() {
            let weight = draft.weight(weight)?;
            subtag.clear();
            write!(subtag, "{tag}_{index}").expect("a string takes any text");
            let lhs = draft.nonterminal(&subtag);
            draft.add_rule(lhs, &[word], Some(weight), draft.offset_of(line));
            draft.check_memory()?;
        }
    }
    Ok(())
}

/// The weights in `0.01, 3.0E-5`. A comma after `0` with a digit after it is a decimal comma.
fn weights_in(list: &str) -> impl Iterator<Item = &str> {
    let has_decimal_commas =
        !list.contains('.') && list.contains("0,") && !list.contains("0, ") || list.contains(';');
    let separator = if list.contains(", ") {
        ", "
    } else if has_decimal_commas {
        ";"
    } else {
        ","
    };
    list.split(separator).map(str::trim_ascii)
}

pub(super) fn read_bitpar(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    let lexicon = lexicon(draft)?;
    read_lines(draft, "12 S NP VP", RuleLine::counted, add_plain)?;
    draft.check_has_rules()?;
    for line in lines(lexicon.text()) {
        let (word, entries) = line.split_once('\t').unwrap_or_else(|| first_word(line));
        let word = draft.terminal(word.trim_ascii_end()).into();
        let mut entries = entries.split_ascii_whitespace().peekable();
        let malformed = || {
            lexicon.diagnostic_on(
                line,
                "expected a word and its tags with their counts, as in `run NN 2 VB 7`",
            )
        };
        entries.peek().ok_or_else(malformed)?;
        while let Some(tag) = entries.next() {
            let weight = draft.weight(entries.next().ok_or_else(malformed)?)?;
            let lhs = draft.nonterminal(tag);
            draft.add_rule(lhs, &[word], Some(weight), draft.offset_of(tag));
            draft.check_memory()?;
        }
    }
    Ok(())
}
