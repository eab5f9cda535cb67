//! Frozen terms to text that reads back the same, with an explicit stack.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::Operators;
use super::lexer::{is_alphanumeric, is_symbolic};
use super::operators::MAX_PRIORITY;
use crate::term::symbols::{BRACES, CONS, NIL};
use crate::term::{Cell, Store, Tag};

const ARGUMENT_PRIORITY: u16 = 999;
/// How much of a term a message shows.
const BRIEF_BYTES: usize = 120;

/// Any text as a Prolog atom, in quotes unless it is a plain ASCII name and no operator.
///
/// ```
/// use prefixprob_prover::quote_atom;
///
/// assert_eq!(quote_atom("dog"), "dog");
/// assert_eq!(quote_atom("it's"), r"'it\'s'");
/// assert_eq!(quote_atom("42"), "'42'");
/// ```
pub fn quote_atom(name: &str) -> Cow<'_, str> {
    if name.is_ascii() && is_word(name) && !Operators::is_standard(name) {
        name.into()
    } else {
        quoted(name).into()
    }
}

fn is_word(name: &str) -> bool {
    name.starts_with(char::is_lowercase) && name.chars().all(is_alphanumeric)
}

fn quoted(name: &str) -> String {
    let mut text = String::from('\'');
    for c in name.chars() {
        match c {
            '\'' | '\\' => text.extend(['\\', c]),
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            _ if c.is_control() => text.push_str(&format!("\\x{:x}\\", u32::from(c))),
            _ => text.push(c),
        }
    }
    text + "'"
}

/// A name, in quotes only if it would not be one token without them.
fn token(name: &str) -> Cow<'_, str> {
    let symbolic =
        name.chars().all(is_symbolic) && !matches!(name, "" | ".") && !name.contains("/*");
    if is_word(name) || symbolic || matches!(name, "!" | ";") {
        name.into()
    } else {
        quoted(name).into()
    }
}

enum Piece<'a> {
    /// A term, and the highest priority that it may have without parentheses.
    Term(Cell, u16),
    /// A term beside an operator, where an atom that is an operator too needs parentheses.
    Operand(Cell, u16),
    /// What follows an item of a list.
    Tail(Cell),
    Text(Cow<'a, str>),
}

fn text(text: &str) -> Piece<'_> {
    Piece::Text(text.into())
}

#[derive(Clone, Copy)]
pub(crate) struct Writer<'a> {
    store: &'a Store,
    operators: &'a Operators,
}

impl<'a> Writer<'a> {
    pub fn new(store: &'a Store, operators: &'a Operators) -> Writer<'a> {
        Writer { store, operators }
    }

    pub fn write(self, out: &mut impl Write, term: Cell) -> fmt::Result {
        self.write_pieces(out, vec![Piece::Term(term, MAX_PRIORITY)])
    }

    /// As an argument of a compound: a conjunction gets parentheses.
    pub fn write_argument(self, out: &mut impl Write, term: Cell) -> fmt::Result {
        self.write_pieces(out, vec![Piece::Term(term, ARGUMENT_PRIORITY)])
    }

    /// About the first `bytes` of a term, and whether that is all of it.
    pub fn beginning(self, term: Cell, bytes: usize) -> (String, bool) {
        let mut out = Brief(String::new(), bytes);
        let is_whole = self.write(&mut out, term).is_ok();
        (out.0, is_whole)
    }

    /// The beginning of a term, for a message.
    pub fn brief(self, term: Cell) -> String {
        let (text, is_whole) = self.beginning(term, BRIEF_BYTES);
        text + if is_whole { "" } else { "..." }
    }

    fn write_pieces(self, out: &mut impl Write, mut pending: Vec<Piece<'a>>) -> fmt::Result {
        let mut last = ' ';
        while let Some(piece) = pending.pop() {
            let first = pending.len();
            match piece {
                Piece::Term(term, priority) => self.term(term, priority, &mut pending),
                Piece::Operand(term, priority) => self.operand(term, priority, &mut pending),
                Piece::Tail(tail) => self.tail(tail, &mut pending),
                Piece::Text(text) => {
                    if is_symbolic(last) && text.starts_with(is_symbolic) {
                        out.write_char(' ')?;
                    }
                    out.write_str(&text)?;
                    last = text.chars().next_back().unwrap_or(last);
                }
            }
            pending[first..].reverse();
        }
        Ok(())
    }

    fn operand(self, term: Cell, priority: u16, pieces: &mut Vec<Piece<'a>>) {
        match self.store.atom_name(term) {
            Some(name) if self.operators.uses(name).any() => {
                pieces.extend([text("("), Piece::Text(token(name)), text(")")]);
            }
            _ => self.term(term, priority, pieces),
        }
    }

    fn term(self, term: Cell, priority: u16, pieces: &mut Vec<Piece<'a>>) {
        if let Some([item, tail]) = self.store.matching(term, CONS) {
            let item = Piece::Term(item, ARGUMENT_PRIORITY);
            pieces.extend([text("["), item, Piece::Tail(tail)]);
        } else if let Some([inner]) = self.store.matching(term, BRACES) {
            pieces.extend([text("{"), Piece::Term(inner, MAX_PRIORITY), text("}")]);
        } else if let Some(name @ ("[]" | "{}")) = self.store.atom_name(term) {
            pieces.push(text(name));
        } else if let Some((name, _)) = self.store.functor(term) {
            self.compound(name, self.store.arguments(term), priority, pieces);
        } else if let Some(number) = self.store.as_number(term) {
            pieces.push(Piece::Text(number.to_string().into()));
        } else {
            debug_assert_eq!(term.tag(), Tag::Slot);
            pieces.push(Piece::Text(variable_name(term.index()).into()));
        }
    }

    fn compound(self, name: &'a str, arguments: &[Cell], limit: u16, pieces: &mut Vec<Piece<'a>>) {
        if let (&[left, right], Some(operator)) = (arguments, self.operators.uses(name).infix) {
            let shown = match token(name) {
                _ if name == "," => name.into(),
                word if word.starts_with(|c| !is_symbolic(c) && c != ';')
                    || name.ends_with('$') =>
                {
                    format!(" {word} ").into()
                }
                symbol => symbol,
            };
            let parenthesised = operator.priority > limit;
            pieces.extend(parenthesised.then(|| text("(")));
            pieces.push(Piece::Operand(left, operator.left));
            pieces.push(Piece::Text(shown));
            pieces.push(Piece::Operand(right, operator.right));
            pieces.extend(parenthesised.then(|| text(")")));
            return;
        }
        pieces.push(Piece::Text(token(name)));
        for (position, &argument) in arguments.iter().enumerate() {
            pieces.push(text(if position == 0 { "(" } else { "," }));
            pieces.push(Piece::Term(argument, ARGUMENT_PRIORITY));
        }
        pieces.extend((!arguments.is_empty()).then(|| text(")")));
    }

    fn tail(self, tail: Cell, pieces: &mut Vec<Piece<'a>>) {
        if let Some([item, rest]) = self.store.matching(tail, CONS) {
            let item = Piece::Term(item, ARGUMENT_PRIORITY);
            pieces.extend([text(","), item, Piece::Tail(rest)]);
        } else if tail == NIL {
            pieces.push(text("]"));
        } else {
            pieces.extend([text("|"), Piece::Term(tail, ARGUMENT_PRIORITY), text("]")]);
        }
    }
}

fn variable_name(slot: usize) -> String {
    let letter = char::from(b'A' + (slot % 26) as u8);
    match slot / 26 {
        0 => letter.to_string(),
        round => format!("{letter}{round}"),
    }
}

/// A text that refuses to grow long.
struct Brief(String, usize);

impl Write for Brief {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for c in text.chars() {
            if self.0.len() >= self.1 {
                return Err(fmt::Error);
            }
            self.0.push(c);
        }
        Ok(())
    }
}
