//! Tells a grammar's format from its content.
//!
//! The first lines each vote for the format that they look like, so that one faulty line is
//! reported as a fault of that line, and does not turn the file into something else.

use memchr::memmem;
use prefixprob_text::{NumberError, Source, parse_number};

use super::foreign::RuleLine;
use super::lexicon::berkeley_rule;
use super::rules::PRINTED;
use super::syntax::{Head, first_word, is_decimal, last_word, lines, looks_numeric, unquote};
use crate::Format;

const VOTERS: usize = 50;

impl Format {
    /// The format that the name and the content of `source` show.
    ///
    /// ```
    /// use prefixprob_grammar::{Format, Source};
    ///
    /// assert_eq!(Format::detect(&Source::from_text("g", "0.7: NP → kim")), Format::Genlm);
    /// ```
    pub fn detect(source: &Source) -> Format {
        detect(source.name(), source.text(), false)
    }
}

pub(crate) fn detect(name: &str, text: &str, has_lexicon: bool) -> Format {
    let name = name.to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    if name.ends_with(".plcg") || crate::plcg::is_plcg(text) {
        return Format::Plcg;
    } else if is_prism(text) {
        return Format::Prism;
    }
    let voters: Vec<&str> = lines(text)
        .filter(|line| !line.starts_with('#'))
        .take(VOTERS)
        .collect();
    let most =
        |test: fn(&str) -> bool| voters.iter().filter(|line| test(line)).count() * 2 > voters.len();
    if has_lexicon
        && most(|line| {
            berkeley_rule(line).is_some_and(|rule| is_weighted(&rule) && !rule.rhs.ends_with(':'))
        })
    {
        return Format::Berkeley;
    } else if has_lexicon && most(|line| Head::of(line).is_none() && !line.contains(" --> ")) {
        return Format::Bitpar;
    }
    let mut votes: Vec<Format> = voters.iter().filter_map(|line| vote(line)).collect();
    // In a grammar without weights, `D -> D 0.5` is a rule like any other.
    if !most(|line| vote(line) == Some(Format::Berkeley)) {
        votes.retain(|&format| format != Format::Berkeley);
    }
    let count = |format: &&Format| votes.iter().filter(|&vote| vote == *format).count();
    match votes.iter().rev().max_by_key(count) {
        Some(Format::Bitpar) if name.ends_with(".gr") || has_root_and_words(text) => Format::Eisner,
        Some(&format) => format,
        None if has_lexicon => Format::Berkeley,
        None if most(|line| Head::of(line).is_some_and(|head| head.arrow == "-->"))
            && !has_nltk_syntax(text) =>
        {
            Format::Johnson
        }
        None if name.ends_with(".psm") => Format::Prism,
        None => Format::Nltk,
    }
}

fn is_weighted(rule: &RuleLine<'_>) -> bool {
    rule.weight.is_some_and(looks_numeric)
}

/// Whether some rule has a bar, a comment or a weight that Johnson's format would read as words.
fn has_nltk_syntax(text: &str) -> bool {
    let has_tag = lines(text).any(|line| line.starts_with("# -->"));
    lines(text)
        .filter(|line| !line.starts_with('#'))
        .any(|line| {
            let is_comment = |word: &str| word.starts_with('#') && !has_tag;
            line.contains('|')
                || line.ends_with(" \\")
                || line.split_ascii_whitespace().any(is_comment)
                || matches!(vote(line), Some(Format::Nltk | Format::Paper))
        })
}

/// What tells an Eisner grammar whose tabs have become spaces from BitPar's, which has only tags.
fn has_root_and_words(text: &str) -> bool {
    let rules = || {
        lines(text)
            .filter(|line| !line.starts_with('#'))
            .filter_map(RuleLine::counted)
    };
    let is_word = |rule: RuleLine<'_>| {
        rule.rhs.starts_with(char::is_lowercase) && rule.lhs.starts_with(char::is_uppercase)
    };
    rules().any(|rule| Some(rule.lhs) == Format::Eisner.start()) && rules().any(is_word)
}

/// Whether a clause declares the outcomes of a switch.
fn is_prism(text: &str) -> bool {
    let mut line_end = 0;
    memmem::find_iter(text.as_bytes(), "values").any(|at| {
        let rest = &text[at + "values".len()..];
        if at < line_end || !rest.strip_prefix("_x").unwrap_or(rest).starts_with('(') {
            return false;
        }
        line_end = text[at..].find('\n').map_or(text.len(), |end| at + end);
        let line_start = text[..at].rfind('\n').map_or(0, |end| end + 1);
        let (before, line) = (
            text[line_start..at].trim_ascii(),
            text[line_start..line_end].trim_ascii(),
        );
        let begins_clause = before.is_empty() || before.ends_with('.') || before.ends_with("*/");
        let is_rule = Head::of(line).is_some_and(|head| !head.lhs.contains(['[', '\'', ',']));
        begins_clause && !line.starts_with(['#', '%']) && !is_rule && vote(line).is_none()
    })
}

/// The format that `line` looks like, unless it has nothing but symbols and an arrow.
fn vote(line: &str) -> Option<Format> {
    let (first, rest) = first_word(line);
    if line.starts_with("%start") || line.starts_with(PRINTED) {
        return Some(Format::Nltk);
    }
    if RuleLine::earleyx(line)
        .filter(is_weighted)
        .is_some_and(is_earleyx)
    {
        return Some(Format::Earleyx);
    }
    let has_tab = line[first.len()..].starts_with('\t');
    if RuleLine::genlm(line)
        .filter(is_weighted)
        .is_some_and(|rule| !rule.weight.unwrap_or_default().contains(['>', '→']))
    {
        return Some(Format::Genlm);
    }
    let Some(head) = Head::of(line) else {
        let is_eisner_word = has_tab && rest.contains('\t') && !line.contains("-->");
        return match RuleLine::johnson(line) {
            Some(_) if !is_eisner_word && looks_numeric(first) => Some(Format::Johnson),
            _ if !looks_numeric(first) || rest.is_empty() => None,
            _ if has_tab => Some(Format::Eisner),
            // Cells between commas or semicolons are no format's.
            _ if parse_number(first) == Err(NumberError::NotANumber) => None,
            _ => Some(Format::Bitpar),
        };
    };
    let (before, last) = last_word(head.rest);
    let is_quoted =
        |word| unquote(word).is_some_and(|(name, rest)| !name.is_empty() && rest.is_empty());
    let mut words = head.rest.split_ascii_whitespace();
    if words
        .clone()
        .any(|word| word.strip_prefix('[').is_some_and(looks_numeric))
    {
        Some(Format::Nltk)
    } else if looks_numeric(last) && before.ends_with(':')
        || last
            .rsplit_once(':')
            .is_some_and(|(_, weight)| is_decimal(weight))
    {
        Some(Format::Paper)
    } else if words.any(|word| word == "|" || is_quoted(word)) {
        Some(Format::Nltk)
    } else {
        (!before.is_empty() && is_decimal(last)).then_some(Format::Berkeley)
    }
}

/// Whether the brackets hold the rule, and are not words of a `paper` rule: `s -> [ s ] : 0.5`.
fn is_earleyx(rule: RuleLine<'_>) -> bool {
    !rule.rhs.starts_with(' ') && !rule.rhs.contains(" | ")
}
