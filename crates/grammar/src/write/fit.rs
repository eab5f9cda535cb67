//! Whether a format can hold a grammar, so that reading it back gives the same distribution.

use std::borrow::Cow;

use prefixprob_text::{Diagnostic, clean, excerpt};

use crate::read::{
    detect, is_arrow, is_broken_weight, is_hash_tag, is_off_one, rounded, sums, unquote,
};
use crate::{Format, Grammar, Symbol, Wide};

/// Whether `name` comes through decoding and splitting at spaces as one word.
fn is_word(name: &str) -> bool {
    !name.is_empty()
        && !name.contains(|c: char| c.is_whitespace() || c.is_control())
        && clean(name) == name
}

impl Format {
    /// Whether a nonterminal that has rules may be called `name` in this format.
    ///
    /// ```
    /// use prefixprob_grammar::Format;
    ///
    /// assert!(Format::Nltk.holds_nonterminal("PRP$"));
    /// assert!(!Format::Nltk.holds_nonterminal("''"));
    /// ```
    pub fn holds_nonterminal(self, name: &str) -> bool {
        let begins_with_arrow = || {
            name.char_indices()
                .take(4)
                .any(|(at, c)| is_arrow(&name[..at + c.len_utf8()]))
        };
        if self == Format::Prism {
            return !name.contains('\0');
        }
        let is_comment = name.starts_with('#') && !is_hash_tag(name);
        is_word(name)
            && !begins_with_arrow()
            && match self {
                Format::Nltk | Format::Paper | Format::Plcg => is_bare(name),
                Format::Earleyx => !name.starts_with('_') && !name.contains('[') && !is_comment,
                Format::Eisner => !name.contains('#'),
                Format::Berkeley => !is_comment,
                _ => true,
            }
    }

    /// Whether a terminal may be called `name` in this format.
    pub fn holds_terminal(self, name: &str) -> bool {
        match self {
            Format::Nltk | Format::Paper | Format::Plcg => {
                !name.is_empty() && !name.contains(['\n', '\r', '\0']) && clean(name) == name
            }
            Format::Prism => !name.contains('\0'),
            Format::Eisner => is_word(name) && !name.contains('#'),
            _ => is_word(name),
        }
    }
}

/// Whether the reader of `nltk` and `paper` takes `name`, without quotes, as one symbol.
fn is_bare(name: &str) -> bool {
    const LONGEST_WITH_BAR: usize = 250;
    !name.starts_with(['\'', '"', '#', '%', '|', '['])
        && !name.ends_with('\\')
        && !name.contains(['[', ']'])
        && (!name.contains('|') || name.len() < LONGEST_WITH_BAR)
        && unquote(name).is_none()
}

/// Whether that reader takes `name` as one symbol only if the file has rules for it.
fn needs_rules(name: &str) -> bool {
    name.contains(['|', ':', '\'', '"']) || is_broken_weight(name)
}

/// Whether `paper` must quote the words, to keep them apart from syntax and from nonterminals.
pub(super) fn needs_quotes(grammar: &Grammar) -> bool {
    let is_plain = |name: &str| Format::Paper.holds_nonterminal(name) && !needs_rules(name);
    let mut words = grammar.terminals().map(|word| grammar.name(word));
    words.any(|name| !is_plain(name) || grammar.nonterminal(name).is_some())
        || first_ruleless(grammar).is_some()
}

pub(super) fn used_symbols(grammar: &Grammar) -> impl Iterator<Item = Symbol> {
    let mut is_seen = [
        vec![false; grammar.nonterminals().len()],
        vec![false; grammar.terminals().len()],
    ];
    let symbols = grammar
        .rules()
        .flat_map(|rule| rule.rhs.iter().copied().chain([rule.lhs.into()]));
    symbols.filter(move |symbol| {
        let is_seen = match symbol {
            Symbol::Nonterminal(nonterminal) => &mut is_seen[0][nonterminal.index()],
            Symbol::Terminal(terminal) => &mut is_seen[1][terminal.index()],
        };
        !std::mem::replace(is_seen, true)
    })
}

fn first_ruleless(grammar: &Grammar) -> Option<Symbol> {
    let has_rules = grammar.has_rules();
    used_symbols(grammar)
        .find(|symbol| matches!(symbol, Symbol::Nonterminal(x) if !has_rules[x.index()]))
}

pub(super) fn check(grammar: &Grammar, format: Format) -> Result<(), Diagnostic> {
    let has_rules = grammar.has_rules();
    if !has_rules[grammar.start().index()] {
        let start = excerpt(grammar.name(grammar.start()));
        return Err(Diagnostic::new(format!(
            "the start symbol {start} has no rules"
        )));
    }
    let has_words = used_symbols(grammar).any(|symbol| matches!(symbol, Symbol::Terminal(_)));
    let marks_words = match format {
        _ if format.has_quotes() => has_words,
        _ => !matches!(format, Format::Genlm | Format::Johnson | Format::Eisner),
    };
    let is_nonterminal = |name: &str| {
        format.start() == Some(name)
            || grammar
                .nonterminal(name)
                .is_some_and(|x| has_rules[x.index()])
    };
    for symbol in used_symbols(grammar) {
        let name = grammar.name(symbol);
        let (kind, reason) = match symbol {
            Symbol::Nonterminal(_) if !format.holds_nonterminal(name) => ("nonterminal", ""),
            Symbol::Nonterminal(x) if !has_rules[x.index()] && !marks_words => (
                "nonterminal",
                ": it has no rules, and would be read back as a word",
            ),
            Symbol::Nonterminal(x)
                if !has_rules[x.index()] && format.has_quotes() && needs_rules(name) =>
            {
                (
                    "nonterminal",
                    ": it has no rules, and would be read back as syntax",
                )
            }
            Symbol::Terminal(_) if !format.holds_terminal(name) => ("word", ""),
            Symbol::Terminal(_) if !marks_words && is_nonterminal(name) => (
                "word",
                ": it would be read back as the nonterminal of that name",
            ),
            _ => continue,
        };
        let message = format!(
            "the format {format} cannot hold the {kind} {}{reason}",
            excerpt(name)
        );
        return Err(
            Diagnostic::new(message).with_help("rename it, or choose another format with --to")
        );
    }
    if format.has_counts() {
        check_sums(grammar, format)
    } else {
        Ok(())
    }
}

fn check_sums(grammar: &Grammar, format: Format) -> Result<(), Diagnostic> {
    let sums = sums(grammar);
    let is_changed = |sum: Wide| !sum.is_zero() && is_off_one(sum);
    let Some(lhs) = grammar
        .nonterminals()
        .find(|lhs| is_changed(sums[lhs.index()]))
    else {
        return Ok(());
    };
    let (name, sum) = (excerpt(grammar.name(lhs)), rounded(sums[lhs.index()]));
    let message = format!(
        "the weights of {name} sum to {sum}, and the format {format} has counts, which are normalised when read"
    );
    Err(Diagnostic::new(message)
        .with_help("--weights normalize accepts the change; the format nltk keeps the weights"))
}

/// Refuses text whose symbols look so much like another format's syntax that it would be misread.
pub(super) fn check_looks(text: &str, format: Format) -> Result<(), Diagnostic> {
    match detect("", text, format.has_lexicon()) {
        Format::Nltk | Format::Paper if format.has_quotes() => Ok(()),
        other if other == format => Ok(()),
        other => {
            let message = format!(
                "the format {format} cannot hold these symbols: the file would be read back as {other}"
            );
            Err(Diagnostic::new(message).with_help("choose another format with --to"))
        }
    }
}

/// The grammar under the start symbol that `format` prescribes, if it prescribes one.
pub(super) fn rooted(grammar: &Grammar, format: Format) -> Cow<'_, Grammar> {
    let Some(root) = format
        .start()
        .filter(|&root| root != grammar.name(grammar.start()))
    else {
        return Cow::Borrowed(grammar);
    };
    let mut spare = (1..).map(|number| format!("{root}_{number}"));
    let spare =
        spare.find(|name| grammar.nonterminal(name).is_none() && grammar.terminal(name).is_none());
    let spare = spare.expect("a grammar has finitely many names");
    let mut rooted = grammar.renamed(|name| {
        if name == root {
            spare.clone()
        } else {
            name.to_owned()
        }
    });
    let root = rooted.add_nonterminal(root);
    rooted.add_rule(root, &[grammar.start().into()], Wide::ONE);
    rooted.set_start(root);
    Cow::Owned(rooted)
}
