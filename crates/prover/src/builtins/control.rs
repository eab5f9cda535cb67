//! What the library builds `call/N`, `findall/3` and its messages from.

use crate::error::{Fallible, Fault};
use crate::machine::Machine;

/// `'$apply'(Goal, More...)` calls the goal with more arguments.
pub(super) fn apply(m: &mut Machine) -> Fallible<bool> {
    let (goal, added) = (m.arguments[0], m.arguments.len() - 1);
    let Some((mut symbol, given)) = m.heap.callable(&m.database.store, goal) else {
        return Err(m.expected("a goal", goal));
    };
    m.arguments
        .splice(..1, given.iter().map(|&argument| m.heap.get(argument)));
    if added > 0 {
        symbol = m
            .database
            .store
            .symbols
            .with_arity(symbol, m.arguments.len());
    }
    match m.database.find(symbol) {
        Some(predicate) => m.call(predicate),
        None => m.call_undefined(symbol),
    }
}

pub(super) fn cut(m: &mut Machine) -> Fallible<bool> {
    m.cut(Machine::height(m.arguments[0])?);
    Ok(true)
}

pub(super) fn open_bag(m: &mut Machine) -> Fallible<bool> {
    m.bags.open();
    Ok(true)
}

/// `'$collect'(Barrier, Term)`. If the barrier is stale, the bag was closed without this term.
pub(super) fn collect(m: &mut Machine) -> Fallible<bool> {
    m.check_pruning(Machine::height(m.arguments[0])?);
    let found = m.frozen(m.arguments[1])?;
    m.bags.found.push(found);
    Ok(true)
}

pub(super) fn close_bag(m: &mut Machine) -> Fallible<bool> {
    let mut items = Vec::new();
    for (term, variables) in m.bags.close() {
        items.push(m.thawed(term, variables));
    }
    m.answer_list(0, &items)
}

/// The message of a list of atoms, which are text, and terms `q(Term)`.
fn message(m: &mut Machine) -> Fallible<String> {
    let mut message = String::new();
    for part in m.items(m.arguments[0])? {
        match m.heap.parts(&m.database.store, part) {
            Some((_, &[term])) => message += &m.brief(term),
            _ => message += m.database.store.atom_name(part).unwrap_or_default(),
        }
    }
    Ok(message)
}

pub(super) fn error(m: &mut Machine) -> Fallible<bool> {
    Err(Fault::new(message(m)?))
}

pub(super) fn warn(m: &mut Machine) -> Fallible<bool> {
    let message = message(m)?;
    m.note(&message);
    Ok(true)
}
