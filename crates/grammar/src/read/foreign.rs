//! The formats that have one rule a line and no lexicon: genlm, Earleyx, Johnson's and Eisner's.

use prefixprob_text::Diagnostic;

use super::draft::Draft;
use super::syntax::{Head, first_word, lines, looks_numeric};
use crate::{Symbol, Wide};

/// The lines between which genlm prints a grammar.
const PRINTED_BY_GENLM: [&str; 2] = ["Grammar {", "}"];

/// Whether `name` is the treebank's tag `#`, or one of its subsymbols.
pub(crate) fn is_hash_tag(name: &str) -> bool {
    name == "#" || name.starts_with("#_")
}

/// A rule as a line gives it.
#[derive(Clone, Copy, Debug)]
pub(super) struct RuleLine<'a> {
    pub(super) lhs: &'a str,
    /// Symbols, with spaces between them.
    pub(super) rhs: &'a str,
    pub(super) weight: Option<&'a str>,
}

impl<'a> RuleLine<'a> {
    fn new(head: Head<'a>, weight: Option<&'a str>) -> RuleLine<'a> {
        let (lhs, rhs) = (head.lhs, head.rest);
        RuleLine { lhs, rhs, weight }
    }

    /// `0.7: NP → kim`
    pub(super) fn genlm(line: &'a str) -> Option<RuleLine<'a>> {
        let (weight, rule) = line.split_once(':')?;
        let head = Head::of(rule.trim_ascii_start())?;
        Some(RuleLine::new(head, Some(weight.trim_ascii_end())))
    }

    /// `NP->[_kim] : 0.7`, perhaps after a pseudo-count.
    pub(super) fn earleyx(line: &'a str) -> Option<RuleLine<'a>> {
        let (rule, weight) = line.rsplit_once(':')?;
        let rule = rule.trim_ascii_end().strip_suffix(']')?;
        let (head, rhs) = rule.split_once('[')?;
        let (first, rest) = first_word(head);
        let head = if looks_numeric(first) && Head::ending(rest).is_some() {
            rest
        } else {
            head
        };
        let weight = Some(weight.trim_ascii_start());
        Some(RuleLine {
            lhs: Head::ending(head)?.lhs,
            rhs,
            weight,
        })
    }

    /// `0.7 0.1 NP --> Kim`: the weight, and the pseudo-count after it, may be left out.
    pub(super) fn johnson(line: &'a str) -> Option<RuleLine<'a>> {
        if let Some(head) = Head::of(line) {
            return Some(RuleLine::new(head, None));
        }
        let (weight, rest) = first_word(line);
        let (pseudo_count, rule) = first_word(rest);
        let head =
            Head::of(rest).or_else(|| Head::of(rule).filter(|_| looks_numeric(pseudo_count)))?;
        Some(RuleLine::new(head, Some(weight)))
    }

    /// `12 S NP VP`
    pub(super) fn counted(line: &'a str) -> Option<RuleLine<'a>> {
        let (weight, rule) = first_word(line);
        let (lhs, rhs) = first_word(rule);
        let weight = Some(weight);
        (!lhs.is_empty()).then_some(RuleLine { lhs, rhs, weight })
    }

    /// `1 ROOT NP runs  # a comment`
    fn eisner(line: &'a str) -> Option<RuleLine<'a>> {
        RuleLine::counted(line.split_once('#').map_or(line, |(rule, _)| rule))
    }
}

/// Adds a rule for each line that is not a comment. `example` is what a line should look like.
pub(super) fn read_lines<'a>(
    draft: &mut Draft<'a>,
    example: &str,
    cut: impl Fn(&'a str) -> Option<RuleLine<'a>>,
    mut add: impl FnMut(&mut Draft<'a>, RuleLine<'a>, Wide, &mut Vec<Symbol>),
) -> Result<(), Diagnostic> {
    let mut rhs = Vec::new();
    for line in lines(draft.source.text()) {
        let rule = cut(line);
        // The treebank has a tag `#`, and these formats have no quotes to keep it from harm.
        let is_tag =
            |rule: RuleLine<'_>| rule.lhs.as_ptr() == line.as_ptr() && is_hash_tag(rule.lhs);
        if line.starts_with('#') && !rule.is_some_and(is_tag) || PRINTED_BY_GENLM.contains(&line) {
            continue;
        }
        let Some(rule) = rule else {
            let format = draft.format;
            let error = draft.diagnostic_on(line, format!("expected a rule such as `{example}`"));
            return Err(error.with_help(format!(
                "the file is read as {format}; --grammar-format names another format"
            )));
        };
        let weight = rule
            .weight
            .map_or(Ok(Wide::ONE), |text| draft.weight(text))?;
        rhs.clear();
        add(draft, rule, weight, &mut rhs);
        draft.check_memory()?;
    }
    Ok(())
}

/// Adds a rule whose symbols are all nonterminals, for now at least.
pub(super) fn add_plain(
    draft: &mut Draft<'_>,
    rule: RuleLine<'_>,
    weight: Wide,
    rhs: &mut Vec<Symbol>,
) {
    let lhs = draft.nonterminal(rule.lhs);
    rhs.extend(
        rule.rhs
            .split_ascii_whitespace()
            .map(|name| Symbol::from(draft.nonterminal(name))),
    );
    draft.add_rule(lhs, rhs, Some(weight), draft.offset_of(rule.lhs));
}

fn read_plain<'a>(
    draft: &mut Draft<'a>,
    example: &str,
    cut: impl Fn(&'a str) -> Option<RuleLine<'a>>,
) -> Result<(), Diagnostic> {
    read_lines(draft, example, cut, add_plain)?;
    draft.ruleless_symbols_are_terminals();
    Ok(())
}

pub(super) fn read_genlm(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    read_plain(draft, "0.7: NP → kim", RuleLine::genlm)
}

pub(super) fn read_johnson(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    read_plain(draft, "0.7 NP --> Kim", RuleLine::johnson)
}

pub(super) fn read_eisner(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    read_plain(draft, "1 ROOT NP runs", RuleLine::eisner)
}

pub(super) fn read_earleyx(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    read_lines(
        draft,
        "NP->[_kim] : 0.7",
        RuleLine::earleyx,
        |draft, rule, weight, rhs| {
            let lhs = draft.nonterminal(rule.lhs);
            for name in rule.rhs.split_ascii_whitespace() {
                rhs.push(
                    match name.strip_prefix('_').filter(|word| !word.is_empty()) {
                        Some(word) => draft.terminal(word).into(),
                        None => draft.nonterminal(name).into(),
                    },
                );
            }
            draft.add_rule(lhs, rhs, Some(weight), draft.offset_of(rule.lhs));
        },
    )
}
