//! The lines of the formats `nltk` and `paper`, which one reader takes: they differ only in how
//! a weight is written, and that is told for each alternative.

use prefixprob_text::{Diagnostic, excerpt};

use super::alternative::{Alternative, Stop, Token};
use super::draft::Draft;
use super::syntax::{Head, contents, curly_length, first_word, lines, quoted_length};
use crate::{Nonterminal, Symbol};

/// How NLTK begins a grammar that it prints.
pub(super) const PRINTED: &str = "Grammar with ";

pub(super) fn read(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    let text = draft.source.text();
    let mut reader = Reader {
        alternative: Alternative::new(draft.source),
        draft,
        lhs: None,
        rhs: Vec::new(),
        is_continued: false,
        has_quotes: false,
        ends_empty: false,
        bar_after_nothing: None,
    };
    for line in statements(text) {
        reader.line(line)?;
    }
    if reader.is_continued {
        reader.end_alternative()?;
    }
    reader.draft.warnings.extend(reader.alternative.doubts()?);
    if let Some(bar) = reader.bar_after_nothing {
        let warning = reader
            .draft
            .diagnostic_on(bar, "an empty alternative is read before this `|`");
        let help = "if it is not meant, leave this `|` out and join the lines";
        reader.draft.warnings.push(warning.with_help(help));
    }
    if !reader.has_quotes {
        reader.draft.ruleless_symbols_are_terminals();
    }
    Ok(())
}

/// The lines of `text`, or the items of a list as Python prints it: `[S -> A [1.0], A -> …]`.
pub(super) fn statements(text: &str) -> impl Iterator<Item = &str> {
    let items = text
        .trim_ascii()
        .strip_prefix('[')
        .and_then(|items| items.strip_suffix(']'));
    let is_list = |items: &&str| Head::of(items).is_some_and(|head| !head.lhs.contains(']'));
    let mut rest = items.filter(is_list);
    let plain = lines(if rest.is_some() { "" } else { text });
    plain.chain(std::iter::from_fn(move || {
        let items = rest?;
        let mut commas = items.match_indices(',').map(|(at, _)| at);
        let begins_rule = |after: &str| {
            after.starts_with([' ', '\n'])
                && first_word(after.trim_ascii_start()).1.starts_with("-> ")
        };
        let end = commas.find(|&at| at > 0 && begins_rule(&items[at + 1..]));
        rest = end.map(|end| items[end + 1..].trim_ascii_start());
        Some(&items[..end.unwrap_or(items.len())])
    }))
}

/// Whether `line` is a comment, and not the rule that NLTK prints for the treebank's tag `#`.
pub(super) fn is_comment(line: &str) -> bool {
    let is_rule =
        |rest: &str| rest == "'#'" || rest.starts_with(['\'', '"']) && rest.ends_with(']');
    line.starts_with('#') && !line.strip_prefix("# -> ").is_some_and(is_rule)
}

struct Reader<'a, 'd> {
    draft: &'d mut Draft<'a>,
    alternative: Alternative<'a>,
    lhs: Option<(&'a str, Nonterminal)>,
    rhs: Vec<Symbol>,
    /// Whether the last line ended in a backslash.
    is_continued: bool,
    has_quotes: bool,
    /// Whether the last alternative had neither symbols nor a weight.
    ends_empty: bool,
    /// The first `|` that begins a line after such an alternative.
    bar_after_nothing: Option<&'a str>,
}

impl<'a> Reader<'a, '_> {
    fn line(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        if is_comment(line) {
            return Ok(());
        }
        if self.is_continued {
            return self.alternatives(line);
        }
        if let Some(rest) = line.strip_prefix('|') {
            if self.lhs.is_none() {
                return Err(self
                    .draft
                    .diagnostic_on(&line[..1], "there is no rule above for `|` to go on with"));
            }
            if self.ends_empty {
                self.bar_after_nothing.get_or_insert(&line[..1]);
            }
            self.alternative.begin(rest);
            return self.alternatives(rest);
        }
        let Some(head) = Head::of(line) else {
            return self.directive(line);
        };
        if self.lhs.is_none_or(|(name, _)| name != head.lhs) {
            self.check_lhs(head.lhs)?;
            self.lhs = Some((head.lhs, self.draft.nonterminal(head.lhs)));
        }
        self.alternative.begin(head.rest);
        self.alternatives(head.rest)
    }

    fn check_lhs(&self, lhs: &str) -> Result<(), Diagnostic> {
        let length = if lhs.starts_with(['\'', '"']) {
            quoted_length(lhs)
        } else {
            curly_length(lhs)
        };
        if length == Some(lhs.len()) && lhs != "''" {
            let error = self
                .draft
                .diagnostic_on(lhs, "a symbol in quotes is a word, and cannot have rules");
            return Err(error.with_help("take the quotes off"));
        }
        Ok(())
    }

    fn directive(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        if line.starts_with(PRINTED)
            && let Some((_, start)) = line.split_once("(start state = ")
            && let Some(start) = start.strip_suffix(')')
        {
            return self.draft.declare_start(start);
        }
        let Some(directive) = line.strip_prefix('%') else {
            let help = if self.lhs.is_some() {
                "a rule goes on after a closing `\\`, or on a line that begins with `|`"
            } else {
                "a rule is written `S -> NP 'runs' [0.7]`; --grammar-format names another format"
            };
            return Err(self.draft.no_arrow(line).with_help(help));
        };
        let (keyword, rest) = first_word(directive.trim_ascii_start());
        let (start, rest) = first_word(rest);
        if !keyword.eq_ignore_ascii_case("start") {
            let message = format!("{} is not a directive", excerpt(&format!("%{keyword}")));
            let error = self.draft.diagnostic_on(line, message);
            Err(error.with_help("there is `%start SYMBOL`, and a comment begins with `#`"))
        } else if start.is_empty() || !(rest.is_empty() || rest.starts_with('#')) {
            Err(self.draft.diagnostic_on(line, "`%start` takes one symbol"))
        } else {
            self.draft.declare_start(start)
        }
    }

    fn alternatives(&mut self, mut text: &'a str) -> Result<(), Diagnostic> {
        loop {
            let stop = self.alternative.scan(text)?;
            self.is_continued = stop == Stop::Backslash;
            if !self.is_continued {
                self.end_alternative()?;
            }
            let Stop::Bar(rest) = stop else {
                return Ok(());
            };
            self.alternative.begin(rest);
            text = rest;
        }
    }

    fn end_alternative(&mut self) -> Result<(), Diagnostic> {
        let weight = self.alternative.take_weight()?;
        let weight = weight.map(|text| self.draft.weight(text)).transpose()?;
        self.ends_empty = weight.is_none() && self.alternative.tokens().is_empty();
        self.rhs.clear();
        for &token in self.alternative.tokens() {
            match token {
                Token::Bare(name) => self.rhs.push(self.draft.nonterminal(name).into()),
                Token::Quoted(quoted) => {
                    self.has_quotes = true;
                    let name = contents(quoted);
                    // `''` is how many write the empty string.
                    if !name.is_empty() {
                        self.rhs.push(self.draft.terminal(&name).into());
                    }
                }
            }
        }
        let (_, lhs) = self.lhs.expect("an alternative follows a left-hand side");
        let offset = self.draft.offset_of(self.alternative.place());
        self.draft.add_rule(lhs, &self.rhs, weight, offset);
        self.draft.check_memory()
    }
}
