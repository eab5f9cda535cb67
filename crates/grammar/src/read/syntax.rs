//! What the formats' lines have in common: arrows, quotes and numbers, as editors leave them.

use std::borrow::Cow;

use memchr::memchr;

/// Longer arrows come before those that they end with. U+F0E0 is what Word makes of `-->`.
const ARROWS: [&str; 14] = [
    "-->", "->", "→", "⟶", "–>", "—>", "−>", "==>", "=>", "⇒", "::=", "➔", "\u{f0e0}", "\u{f0e8}",
];

/// The lines of `text` that hold anything, trimmed.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    let all = std::iter::from_fn(move || {
        let end = memchr(b'\n', text.as_bytes())?;
        let line = &text[..end];
        text = &text[end + 1..];
        Some(line.trim_ascii())
    });
    all.filter(|line| !line.is_empty())
}

/// The first word of `text`, and what follows the spaces after it.
#[inline]
pub(super) fn first_word(text: &str) -> (&str, &str) {
    let end = text.bytes().position(|byte| byte.is_ascii_whitespace());
    let (word, rest) = text.split_at(end.unwrap_or(text.len()));
    (word, rest.trim_ascii_start())
}

/// What precedes the spaces before the last word of `text`, and that word.
pub(super) fn last_word(text: &str) -> (&str, &str) {
    let start = text.bytes().rposition(|byte| byte.is_ascii_whitespace());
    let (rest, word) = text.split_at(start.map_or(0, |space| space + 1));
    (rest.trim_ascii_end(), word)
}

pub(crate) fn is_arrow(word: &str) -> bool {
    ARROWS.contains(&word)
}

#[inline]
fn arrow_at(text: &str) -> Option<&str> {
    if text.starts_with("->") {
        return Some(&text[..2]);
    }
    let arrow = ARROWS.iter().find(|&arrow| text.starts_with(arrow));
    arrow.map(|arrow| &text[..arrow.len()])
}

/// A rule, cut at its arrow.
#[derive(Clone, Copy, Debug)]
pub(super) struct Head<'a> {
    pub(super) lhs: &'a str,
    pub(super) arrow: &'a str,
    pub(super) rest: &'a str,
}

impl<'a> Head<'a> {
    /// Cuts a line that begins with one symbol and an arrow.
    ///
    /// An arrow after a space is preferred, since a symbol may hold one: `NP|<DT--LRB->`.
    #[inline]
    pub(super) fn of(line: &'a str) -> Option<Head<'a>> {
        let (word, after) = first_word(line);
        let (lhs, from_arrow) = if arrow_at(after).is_some() {
            (word, after)
        } else {
            let mut inner = word.char_indices().map(|(at, _)| at);
            line.split_at(inner.find(|&at| arrow_at(&word[at..]).is_some())?)
        };
        let arrow = arrow_at(from_arrow).filter(|_| !lhs.is_empty())?;
        let rest = from_arrow[arrow.len()..].trim_ascii_start();
        Some(Head { lhs, arrow, rest })
    }

    /// Cuts text that is one symbol and an arrow.
    pub(super) fn ending(text: &'a str) -> Option<Head<'a>> {
        let text = text.trim_ascii_end();
        let arrow = ["->"]
            .iter()
            .chain(&ARROWS)
            .find(|&arrow| text.ends_with(arrow))?;
        let (lhs, arrow) = text.split_at(text.len() - arrow.len());
        let (lhs, rest) = first_word(lhs);
        (!lhs.is_empty() && rest.is_empty()).then_some(Head { lhs, arrow, rest })
    }
}

/// Whether `text` was meant as a number, be it one or not.
#[inline]
pub(super) fn looks_numeric(text: &str) -> bool {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return true;
    }
    let unsigned = text.trim_start_matches(['-', '+', '−', '–']);
    let digits = unsigned.strip_prefix(['.', ',']).unwrap_or(unsigned);
    digits.starts_with(|c| matches!(c, '0'..='9' | '¼'..='¾' | '⅐'..='⅞'))
        || ["nan", "inf", "infinity", "∞"]
            .iter()
            .any(|word| unsigned.eq_ignore_ascii_case(word))
}

/// Whether `word` is a number with a decimal mark, as a weight would be and a word seldom is.
pub(super) fn is_decimal(word: &str) -> bool {
    looks_numeric(word) && word.contains(['.', ',']) && prefixprob_text::parse_number(word).is_ok()
}

/// The length of the quoted symbol that `text` begins with, if it is closed.
#[inline]
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 1;
    while at < bytes.len() {
        match bytes[at] {
            b'\\' => at += 2,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
    None
}

/// The length of the symbol in typographic quotes that `text` begins with, if it does.
///
/// It must be one word, or else `“ S ”` would not be three symbols.
pub(super) fn curly_length(text: &str) -> Option<usize> {
    const FAMILIES: [&str; 3] = ["‘’‚‛'", "“”„‟\"", "«»‹›"];
    const LONGEST: usize = 200;
    let mut chars = text
        .char_indices()
        .take(LONGEST)
        .take_while(|(_, c)| !c.is_ascii_whitespace());
    let (_, opening) = chars.next()?;
    let family = FAMILIES.iter().find(|family| family.contains(opening))?;
    let ends = chars.skip(1).filter(|&(_, c)| family.contains(c));
    ends.map(|(at, c)| at + c.len_utf8()).find(|&end| {
        text[end..]
            .bytes()
            .next()
            .is_none_or(|byte| b" \t|[:\\#".contains(&byte))
    })
}

/// What is between the first and the last character of `quoted`, with its escapes undone.
#[inline]
pub(super) fn contents(quoted: &str) -> Cow<'_, str> {
    let mut chars = quoted.chars();
    chars.next();
    chars.next_back();
    if !chars.as_str().bytes().any(|byte| byte == b'\\') {
        return Cow::Borrowed(chars.as_str());
    }
    let mut name = String::new();
    while let Some(c) = chars.next() {
        let is_escape = c == '\\' && chars.as_str().starts_with(['\\', '\'', '"']);
        name.extend(if is_escape { chars.next() } else { Some(c) });
    }
    Cow::Owned(name)
}

/// The terminal in quotes that `text` begins with, and the text after it.
pub(crate) fn unquote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let length = if text.starts_with(['\'', '"']) {
        quoted_length(text)?
    } else {
        curly_length(text)?
    };
    Some((contents(&text[..length]), &text[length..]))
}
