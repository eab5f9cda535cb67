//! One alternative of an `nltk` or `paper` rule, cut into its symbols and its weight.
//!
//! Treebanks have nonterminals that look like syntax: `''`, `#`, `:`, `ADVP|PRT`. Such a word is
//! a symbol if the file has rules for it. Those names are gathered in a second pass over the
//! file, which is made only if the question comes up.

use std::cell::OnceCell;

use prefixprob_text::{Diagnostic, NumberError, Source, parse_number};
use rustc_hash::FxHashSet;

use super::rules::{is_comment, statements};
use super::syntax::{Head, curly_length, is_decimal, last_word, looks_numeric, quoted_length};

/// How far ahead a name with a bar in it, or a weight's bracket, is looked for.
const LOOKAHEAD: usize = 256;

/// The bytes at which a bare symbol may end.
const STOPS: [bool; 256] = {
    let mut stops = [false; 256];
    let mut byte = 0;
    while byte < 128u8 {
        stops[byte as usize] =
            byte.is_ascii_whitespace() || matches!(byte, b'|' | b'[' | b'\\' | b'\'' | b'"');
        byte += 1;
    }
    stops
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Bare(&'a str),
    /// With its quotes.
    Quoted(&'a str),
}

impl<'a> Token<'a> {
    fn text(self) -> &'a str {
        let (Token::Bare(text) | Token::Quoted(text)) = self;
        text
    }
}

/// What a scan ended at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop<'a> {
    /// With the text after it.
    Bar(&'a str),
    Backslash,
    LineEnd,
}

pub(super) struct Alternative<'a> {
    source: &'a Source,
    left_hand_sides: OnceCell<FxHashSet<&'a str>>,
    place: &'a str,
    tokens: Vec<Token<'a>>,
    bracketed: Option<&'a str>,
    has_colon_weights: bool,
    /// The first colon that stands where a weight's would, with no number after it.
    stray_colon: Option<&'a str>,
    /// The first number that begins or ends an alternative without a weight.
    stray_number: Option<&'a str>,
    /// The comment that ended this alternative.
    comment: &'a str,
    /// The first comment that ends in a weight, after an alternative without one.
    stray_comment: Option<&'a str>,
}

impl<'a> Alternative<'a> {
    pub(super) fn new(source: &'a Source) -> Alternative<'a> {
        Alternative {
            source,
            left_hand_sides: OnceCell::new(),
            place: source.text(),
            tokens: Vec::new(),
            bracketed: None,
            has_colon_weights: false,
            stray_colon: None,
            stray_number: None,
            comment: "",
            stray_comment: None,
        }
    }

    /// Forgets the last alternative. The next one begins where `place` does.
    pub(super) fn begin(&mut self, place: &'a str) {
        self.place = place.trim_ascii_start();
        self.tokens.clear();
        self.bracketed = None;
        self.comment = "";
    }

    pub(super) fn place(&self) -> &'a str {
        self.place
    }

    pub(super) fn tokens(&self) -> &[Token<'a>] {
        &self.tokens
    }

    fn has_rules(&self, name: &str) -> bool {
        let gather = || {
            let rules = statements(self.source.text()).filter(|line| !is_comment(line));
            rules.filter_map(Head::of).map(|head| head.lhs).collect()
        };
        self.left_hand_sides.get_or_init(gather).contains(name)
    }

    /// The word that `text` begins with, if the file has rules for it.
    fn odd_name(&self, text: &'a str) -> Option<&'a str> {
        let ends = text.bytes().chain([b' ']).take(LOOKAHEAD).enumerate();
        let mut ends = ends.filter(|&(_, byte)| STOPS[usize::from(byte)]);
        let space = ends.clone().find(|(_, byte)| byte.is_ascii_whitespace());
        let bracket = ends.find(|&(_, byte)| byte == b'[');
        let mut names = space
            .into_iter()
            .chain(bracket)
            .map(|(end, _)| &text[..end]);
        names.find(|name| self.has_rules(name))
    }

    /// Reads on in `text`, which is part of one line, to the end of the alternative or the line.
    pub(super) fn scan(&mut self, mut text: &'a str) -> Result<Stop<'a>, Diagnostic> {
        loop {
            text = text.trim_ascii_start();
            let token = match text.as_bytes() {
                [] => return Ok(Stop::LineEnd),
                [b'|', ..] => return Ok(Stop::Bar(&text[1..])),
                [b'\\', ..] if is_line_end(&text[1..]) => return Ok(Stop::Backslash),
                [b'#', ..] if self.bracketed.is_some() || self.odd_name(text).is_none() => {
                    self.comment = text;
                    return Ok(Stop::LineEnd);
                }
                _ if self.bracketed.is_some() => return Err(self.after_weight(text)),
                [b'[', ..] => match self.bracket(text)? {
                    Some(rest) => {
                        text = rest;
                        continue;
                    }
                    None => Token::Bare(self.bare(text)?),
                },
                [b'\'' | b'"', ..] => self.quoted(text)?,
                [0x80..=0xff, ..] => match curly_length(text) {
                    Some(length) => Token::Quoted(&text[..length]),
                    None => Token::Bare(self.bare(text)?),
                },
                _ => Token::Bare(self.bare(text)?),
            };
            self.tokens.push(token);
            text = &text[token.text().len()..];
        }
    }

    fn after_weight(&self, text: &str) -> Diagnostic {
        let error = self.source.diagnostic_on(
            &text[..0],
            "expected `|` or the end of the line after a weight",
        );
        error.with_help("a weight comes last in its alternative, and `|` separates alternatives")
    }

    /// Takes the weight in brackets that `text` begins with, if it does, and returns the rest.
    #[inline]
    fn bracket(&mut self, text: &'a str) -> Result<Option<&'a str>, Diagnostic> {
        let inside = text[1..].trim_ascii_start();
        let is_tight = inside.len() + 1 == text.len();
        let is_numeric = looks_numeric(inside);
        let reach = if is_numeric && is_tight {
            inside.len()
        } else {
            inside.len().min(LOOKAHEAD)
        };
        let Some(end) = memchr::memchr2(b']', b'|', &inside.as_bytes()[..reach])
            .filter(|&end| inside.as_bytes()[end] == b']')
        else {
            if is_numeric && is_tight {
                return Err(self
                    .source
                    .diagnostic_on(&text[..1], "the weight's `[` is not closed"));
            }
            return Ok(None);
        };
        let (weight, rest) = (
            inside[..end].trim_ascii_end(),
            inside[end + 1..].trim_ascii_start(),
        );
        let is_last = rest.is_empty() || rest.starts_with(['|', '#', '\\']);
        // `[ s ]` and `[ 0 ] s` are symbols, in a language of brackets.
        let is_weight = match (is_tight, is_last) {
            (true, true) => !weight.is_empty(),
            (true, false) => is_numeric,
            (false, true) => {
                is_numeric && !weight.contains(char::is_alphabetic) || is_decimal(weight)
            }
            (false, false) => is_decimal(weight),
        };
        if is_weight {
            self.bracketed = Some(weight);
        }
        Ok(is_weight.then_some(rest))
    }

    #[inline]
    fn quoted(&self, text: &'a str) -> Result<Token<'a>, Diagnostic> {
        let length = quoted_length(text);
        let is_followed = |length: usize| text[length..].starts_with(char::is_alphanumeric);
        if let Some(length) = length.filter(|&length| length > 2 && !is_followed(length)) {
            return Ok(Token::Quoted(&text[..length]));
        }
        if let Some(name) = self.odd_name(text) {
            return Ok(Token::Bare(name));
        }
        match length {
            // `'a'B` is two symbols to NLTK, and `'it's'` is a slip.
            Some(length)
                if !is_followed(length) || !self.bare(&text[length..])?.contains(&text[..1]) =>
            {
                Ok(Token::Quoted(&text[..length]))
            }
            Some(length) => Err(self
                .source
                .diagnostic_on(
                    &text[length - 1..length],
                    "this quote ends the word too early",
                )
                .with_help(ESCAPES)),
            None => match curly_length(text) {
                Some(length) => Ok(Token::Quoted(&text[..length])),
                None => Err(self
                    .source
                    .diagnostic_on(&text[..1], "the quote is not closed")
                    .with_help(ESCAPES)),
            },
        }
    }

    #[inline]
    fn bare(&self, text: &'a str) -> Result<&'a str, Diagnostic> {
        let bytes = text.as_bytes();
        let mut end = 0;
        loop {
            let stop = bytes[end + 1..]
                .iter()
                .position(|&byte| STOPS[usize::from(byte)]);
            end = stop.map_or(bytes.len(), |stop| end + 1 + stop);
            let goes_on = match bytes[end..] {
                [b'|' | b'[', ..] if self.odd_name(text).is_some_and(|name| name.len() > end) => {
                    true
                }
                // NLTK's names for the parts of a long rule.
                [b'|', b'<', ..] => bytes[0] != b'<' && !text[end..].starts_with("|<unk"),
                [b'[', ..] => !looks_numeric(&text[end + 1..]),
                [b'\\', ..] => !is_line_end(&text[end + 1..]),
                [b'\'' | b'"', ..] => !self.is_before_word(text, end),
                _ => false,
            };
            if !goes_on {
                break;
            }
        }
        let name = &text[..end];
        if matches!(name, "->" | "-->" | "→") {
            let error = self
                .source
                .diagnostic_on(name, "a second arrow in one rule");
            return Err(error
                .with_help("give each rule its own line; an arrow that is a word goes in quotes"));
        }
        Ok(name)
    }

    /// Whether the quote at `at` opens a word, as in `E'+'T`, and is not a prime or an apostrophe.
    fn is_before_word(&self, text: &'a str, at: usize) -> bool {
        let rest = &text.as_bytes()[at + 1..];
        let inside = rest
            .iter()
            .take(LOOKAHEAD)
            .take_while(|byte| !byte.is_ascii_whitespace());
        at < LOOKAHEAD
            && inside.skip(1).any(|&byte| byte == text.as_bytes()[at])
            && self.has_rules(&text[..at])
            && !self.has_rules(&text[..=at])
            && self.odd_name(text).is_none()
    }

    /// The text of the alternative's weight, which is then no longer among its tokens.
    #[inline]
    pub(super) fn take_weight(&mut self) -> Result<Option<&'a str>, Diagnostic> {
        if self.bracketed.is_some() {
            return Ok(self.bracketed);
        }
        let weight = self.take_colon_weight();
        self.has_colon_weights |= weight.is_some();
        for (index, pair) in self.tokens.windows(2).enumerate() {
            if let [Token::Bare(":"), Token::Bare(number)] = *pair
                && is_decimal(number)
            {
                let next = self
                    .tokens
                    .get(index + 2)
                    .map_or(number, |next| next.text());
                return Err(self.after_weight(next));
            }
        }
        match (weight, &self.tokens[..]) {
            (None, [.., Token::Bare(colon @ ":")] | [.., Token::Bare(colon @ ":"), _])
                if !self.has_rules(colon) =>
            {
                self.stray_colon.get_or_insert(colon);
            }
            (None, [_, .., Token::Bare(number)] | [Token::Bare(number), _, ..])
                if is_decimal(number.trim_matches(['(', ')', '{', '}', '<', '>', ']'])) =>
            {
                self.stray_number.get_or_insert(number);
            }
            (None, _) if ends_in_weight(self.comment) => {
                self.stray_comment.get_or_insert(&self.comment[..1]);
            }
            _ => {}
        }
        Ok(weight)
    }

    /// Takes `: 0.4`, with or without its spaces, or `: 3 / 4`, off the end of the tokens.
    fn take_colon_weight(&mut self) -> Option<&'a str> {
        let last = self.tokens.last()?.text();
        let tail = self.tokens.iter().enumerate().rev().take(4);
        let mut bare = tail.map_while(|(index, token)| match *token {
            Token::Bare(text) => Some((index, text)),
            Token::Quoted(_) => None,
        });
        let (index, token, colon) = bare.find_map(|(index, text)| {
            Some((index, text, text.bytes().rposition(|byte| byte == b':')?))
        })?;
        let (symbol, glued) = (&token[..colon], &token[colon + 1..]);
        let text = self.source.text();
        let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
        let weight =
            text[offset(glued)..offset(last) + last.len()].trim_matches([' ', '\t', '\n', '\\']);
        let weight = weight.split_once('#').map_or(weight, |(weight, _)| weight);
        let is_number = || parse_number(weight) != Err(NumberError::NotANumber);
        let is_weight = if symbol.is_empty() || glued.is_empty() {
            looks_numeric(weight) && (!weight.contains([' ', '\t']) || is_number())
        } else {
            let is_time = glued.len() == 2
                && symbol
                    .bytes()
                    .chain(glued.bytes())
                    .all(|byte| byte.is_ascii_digit());
            looks_numeric(weight) && is_number() && !is_time && !self.has_rules(token)
        };
        if is_weight {
            self.tokens.truncate(index);
            self.tokens
                .extend((!symbol.is_empty()).then_some(Token::Bare(symbol)));
        }
        is_weight.then_some(weight)
    }

    /// At the end of the file: what was read as symbols, and may have been meant as a weight.
    pub(super) fn doubts(&self) -> Result<Vec<Diagnostic>, Diagnostic> {
        let help = "a weight is written `[0.5]` or `: 0.5`, and a word may go in quotes";
        let doubt = |part, message| self.source.diagnostic_on(part, message).with_help(help);
        if let Some(colon) = self.stray_colon.filter(|_| self.has_colon_weights) {
            return Err(doubt(colon, "expected a number after `:`"));
        }
        let colon = self.stray_colon.map(|colon| {
            doubt(
                colon,
                "no number follows this `:`, so it is read as a symbol",
            )
        });
        let number = self
            .stray_number
            .map(|number| doubt(number, "this is read as a symbol, not as a weight"));
        let comment = self.stray_comment.map(|hash| {
            doubt(
                hash,
                "this `#` begins a comment, and the weight after it is not read",
            )
        });
        Ok(colon.into_iter().chain(number).chain(comment).collect())
    }
}

const ESCAPES: &str = r#"in quotes, `\'`, `\"` and `\\` stand for a quote or a backslash"#;

fn ends_in_weight(comment: &str) -> bool {
    let (before, last) = last_word(comment);
    let bracketed = last
        .strip_prefix('[')
        .and_then(|last| last.strip_suffix(']'));
    let weight = bracketed.or(before.ends_with(" :").then_some(last));
    weight.is_some_and(|weight| parse_number(weight).is_ok_and(|weight| weight <= 1.0))
}

/// Whether `text` is nothing but spaces and perhaps a comment.
fn is_line_end(text: &str) -> bool {
    text.is_empty() || text.starts_with([' ', '\t']) && text.trim_ascii_start().starts_with('#')
}
