//! Taking terms apart, putting them together, comparing and sorting them.

use std::cmp::Ordering;

use crate::error::Fallible;
use crate::machine::Machine;
use crate::term::symbols::{MINUS, NIL};
use crate::term::{Cell, Symbol, Tag};

pub(super) fn is_list(m: &mut Machine) -> Fallible<bool> {
    Ok(m.heap.each_item(&m.database.store, m.arguments[0], drop)? == NIL)
}

pub(super) fn ground(m: &mut Machine) -> Fallible<bool> {
    let term = m.arguments[0];
    Ok(term.is_ground() || m.heap.variables(&m.database.store, term, 1)?.is_empty())
}

pub(super) fn identical(m: &mut Machine) -> Fallible<bool> {
    m.heap
        .are_identical(&m.database.store, m.arguments[0], m.arguments[1])
}

pub(super) fn unifiable(m: &mut Machine) -> Fallible<bool> {
    m.heap
        .are_unifiable(&m.database.store, m.arguments[0], m.arguments[1])
}

pub(super) fn variant(m: &mut Machine) -> Fallible<bool> {
    Ok(m.frozen(m.arguments[0])? == m.frozen(m.arguments[1])?)
}

/// The order of the argument at `first` and the one after it.
pub(super) fn order(m: &mut Machine, first: usize) -> Fallible<Ordering> {
    m.heap.order(
        &m.database.store,
        m.arguments[first],
        m.arguments[first + 1],
    )
}

pub(super) fn compare(m: &mut Machine) -> Fallible<bool> {
    let name = match order(m, 1)? {
        Ordering::Less => "<",
        Ordering::Equal => "=",
        Ordering::Greater => ">",
    };
    let sign = m.database.store.atom(name);
    m.answer(0, sign)
}

/// The name and arguments of any term but a variable.
fn take_apart(m: &mut Machine, term: Cell) -> (Cell, Vec<Cell>) {
    match m.heap.parts(&m.database.store, term) {
        Some((symbol, arguments)) => {
            let arguments = arguments.to_vec();
            m.heap.work += arguments.len() as u64;
            (
                Cell::atom(m.database.store.symbols.with_arity(symbol, 0)),
                arguments,
            )
        }
        None => (term, Vec::new()),
    }
}

fn put_together(m: &mut Machine, name: Cell, arguments: &[Cell]) -> Fallible<Cell> {
    if arguments.is_empty() && !name.is_variable() && !name.is_compound() {
        return Ok(name);
    } else if name.tag() != Tag::Atom {
        return Err(m.expected("an atom as the name of a term", name));
    }
    let symbol = m
        .database
        .store
        .symbols
        .with_arity(Symbol::of_atom(name), arguments.len());
    Ok(m.heap.compound(symbol, arguments))
}

pub(super) fn functor(m: &mut Machine) -> Fallible<bool> {
    if !m.arguments[0].is_variable() {
        let (name, arguments) = take_apart(m, m.arguments[0]);
        let arity = m.count(arguments.len());
        return Ok(m.answer(1, name)? && m.answer(2, arity)?);
    }
    let Ok(arity) = usize::try_from(m.integer(2)?) else {
        return Err(m.expected("an arity", m.arguments[2]));
    };
    m.reserve(arity.saturating_mul(2))?;
    let arguments: Vec<Cell> = (0..arity).map(|_| m.heap.variable()).collect();
    let term = put_together(m, m.arguments[1], &arguments)?;
    m.answer(0, term)
}

pub(super) fn arg(m: &mut Machine) -> Fallible<bool> {
    let position = usize::try_from(m.integer(0)?)
        .ok()
        .and_then(|position| position.checked_sub(1));
    let Some((_, arguments)) = m.heap.parts(&m.database.store, m.arguments[1]) else {
        return Err(m.expected("a compound term", m.arguments[1]));
    };
    match position.and_then(|position| arguments.get(position)) {
        Some(&argument) => m.answer(2, argument),
        None => Ok(false),
    }
}

pub(super) fn univ(m: &mut Machine) -> Fallible<bool> {
    if !m.arguments[0].is_variable() {
        let (name, mut items) = take_apart(m, m.arguments[0]);
        items.insert(0, name);
        return m.answer_list(1, &items);
    }
    let items = m.items(m.arguments[1])?;
    let Some((&name, arguments)) = items.split_first() else {
        return Err(m.expected("a name and its arguments", NIL));
    };
    let term = put_together(m, name, arguments)?;
    m.answer(0, term)
}

pub(super) fn copy_term(m: &mut Machine) -> Fallible<bool> {
    let (frozen, variables) = m.frozen(m.arguments[0])?;
    let copy = m.thawed(frozen, variables);
    m.answer(1, copy)
}

pub(super) fn term_variables(m: &mut Machine) -> Fallible<bool> {
    let variables = m
        .heap
        .variables(&m.database.store, m.arguments[0], usize::MAX)?;
    m.answer_list(1, &variables)
}

/// `'$skip_list'(List, Length, Tail)`.
pub(super) fn skip_list(m: &mut Machine) -> Fallible<bool> {
    let mut length = 0;
    let tail = m
        .heap
        .each_item(&m.database.store, m.arguments[0], |_| length += 1)?;
    let length = m.count(length);
    Ok(m.answer(1, length)? && m.answer(2, tail)?)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    All,
    Distinct,
    ByKey,
}

pub(super) fn sort(m: &mut Machine, sort: Sort) -> Fallible<bool> {
    let mut pairs = Vec::new();
    for item in m.items(m.arguments[0])? {
        pairs.push(match m.heap.parts(&m.database.store, item) {
            _ if sort != Sort::ByKey => (item, item),
            Some((MINUS, &[key, _])) => (key, item),
            _ => return Err(m.expected("a pair Key-Value", item)),
        });
    }
    // A term that can be walked once can be compared, so the order below is total.
    let (heap, store) = (&mut m.heap, &m.database.store);
    heap.variables(store, m.arguments[0], usize::MAX)?;
    let mut order =
        |a: &(Cell, Cell), b: &(Cell, Cell)| heap.order(store, a.0, b.0).unwrap_or(Ordering::Equal);
    pairs.sort_by(&mut order);
    if sort == Sort::Distinct {
        pairs.dedup_by(|a, b| order(a, b).is_eq());
    }
    let items: Vec<Cell> = pairs.into_iter().map(|(_, item)| item).collect();
    m.answer_list(1, &items)
}
