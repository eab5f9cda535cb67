//! Atoms and numbers to lists of characters, and back.

use crate::error::{Fallible, Fault};
use crate::machine::Machine;
use crate::syntax::Parser;
use crate::term::{Cell, Number};

const MAX_ATOM_BYTES: usize = 1 << 24;

/// How a list holds a character.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Code,
    Char,
}

/// What a text stands for.
#[derive(Clone, Copy)]
pub(super) enum Reading {
    Atom,
    Number,
    /// A number if it looks like one.
    Either,
}

fn text_of(m: &mut Machine, constant: Cell) -> Fallible<String> {
    let store = &m.database.store;
    let number = || store.as_number(constant).map(|number| number.to_string());
    let text = store.atom_name(constant).map(str::to_owned).or_else(number);
    m.heap.work += text.as_ref().map_or(0, |text| text.len() as u64);
    text.ok_or_else(|| m.expected("an atom or a number", constant))
}

fn character(m: &mut Machine, item: Cell) -> Fallible<char> {
    let store = &m.database.store;
    let code = || char::from_u32(store.as_integer(item)?.try_into().ok()?);
    let letter = store.atom_name(item).and_then(|name| name.parse().ok());
    letter
        .or_else(code)
        .ok_or_else(|| m.expected("a character", item))
}

fn number(m: &mut Machine, text: &str) -> Option<Cell> {
    let database = &mut m.database;
    let is_numeral = text
        .trim_start()
        .trim_start_matches('-')
        .starts_with(|c: char| c.is_ascii_digit());
    let parsed =
        is_numeral.then(|| Parser::new(text).only_term(&mut database.store, &database.operators));
    let term = parsed?.ok()?.term;
    (database.store.as_number(term).is_some() && !text.ends_with('.')).then_some(term)
}

pub(super) fn convert(m: &mut Machine, unit: Unit, reading: Reading) -> Fallible<bool> {
    if !m.arguments[0].is_variable() {
        let text = text_of(m, m.arguments[0])?;
        let store = &mut m.database.store;
        let item = |c: char| match unit {
            Unit::Code => store.number(Number::Integer(u32::from(c).into())),
            Unit::Char => store.atom(c.encode_utf8(&mut [0; 4])),
        };
        let items: Vec<Cell> = text.chars().map(item).collect();
        return m.answer_list(1, &items);
    }
    let items = m.items(m.arguments[1])?.into_iter();
    let text = items
        .map(|item| character(m, item))
        .collect::<Fallible<String>>()?;
    let constant = match reading {
        Reading::Atom => m.database.store.atom(&text),
        Reading::Either => number(m, &text).unwrap_or_else(|| m.database.store.atom(&text)),
        Reading::Number => number(m, &text)
            .ok_or_else(|| m.expected("the characters of a number", m.arguments[1]))?,
    };
    m.answer(0, constant)
}

pub(super) fn term_to_atom(m: &mut Machine) -> Fallible<bool> {
    if m.arguments[1].is_variable() {
        let (term, _) = m.frozen(m.arguments[0])?;
        let (text, is_whole) = m.database.writer().beginning(term, MAX_ATOM_BYTES);
        if !is_whole {
            return Err(Fault::new("a term is too long to be made an atom"));
        }
        m.heap.work += 4 * text.len() as u64;
        let atom = m.database.store.atom(&text);
        return m.answer(1, atom);
    }
    let text = text_of(m, m.arguments[1])?;
    let parsed = Parser::new(&text).only_term(&mut m.database.store, &m.database.operators);
    let parsed = parsed.map_err(|error| Fault::new(error.message))?;
    let term = m.thawed(parsed.term, parsed.variables);
    m.answer(0, term)
}
