//! Adding, finding and erasing clauses while the program runs.

use crate::database::{Cursor, Database, End, Keys, Origin};
use crate::error::{Fallible, Fault};
use crate::machine::Machine;
use crate::syntax::Parsed;
use crate::term::symbols::{AND, RULE, SLASH};
use crate::term::{Cell, Symbol};

const MAX_ARITY: i64 = 1 << 16;

/// The symbols of `a/1, b/2` or `[a/1, b/2]`, and of a grammar rule's `c//0`.
pub(crate) fn indicated(database: &mut Database, indicators: Cell) -> Fallible<Vec<Symbol>> {
    let store = &database.store;
    let lists = store.operands(indicators, AND).take(1 << 20);
    let items: Vec<Cell> = lists
        .flat_map(|list| store.items(list).unwrap_or_else(|| vec![list]))
        .collect();
    let mut symbol = |item| {
        let store = &mut database.store;
        let hidden = if store.functor(item) == Some(("//", 2)) {
            2
        } else {
            0
        };
        if let [name, arity] = *store.arguments(item)
            && (hidden > 0 || store.symbol(item) == Some(SLASH))
            && let (Some(_), Some(arity @ 0..MAX_ARITY)) =
                (store.atom_name(name), store.as_integer(arity))
        {
            return Ok(store
                .symbols
                .with_arity(Symbol::of_atom(name), arity as usize + hidden));
        }
        Err(Fault::new(format!(
            "expected a predicate as name/arity, found {}",
            database.brief(item)
        )))
    };
    items.into_iter().map(&mut symbol).collect()
}

/// Makes sure that `symbol` names a predicate of the program, which is about to change.
fn open(database: &mut Database, symbol: Symbol) -> Fallible<()> {
    if let Origin::Native(_) | Origin::Library = database.origin(symbol) {
        let name = database.indicator(symbol);
        return Err(
            Fault::new(format!("{name} is built in, and cannot be changed"))
                .with_help(format!("`:- dynamic {name}.` makes it the program's own")),
        );
    }
    database.is_changed = true;
    database.define(symbol).map(drop)
}

pub(super) fn dynamic(m: &mut Machine) -> Fallible<bool> {
    let indicators = m.ground(0)?;
    for symbol in indicated(&mut m.database, indicators)? {
        open(&mut m.database, symbol)?;
    }
    Ok(true)
}

pub(super) fn assert(m: &mut Machine, end: End) -> Fallible<bool> {
    let (term, variables) = m.frozen(m.arguments[0])?;
    let (symbol, ..) = m.database.split(term)?;
    open(&mut m.database, symbol)?;
    let clause = Parsed {
        term,
        variables,
        offset: m.directive.map_or(0, |place| place.offset as usize),
        goal_offsets: Vec::new(),
    };
    m.database
        .add_clause(&clause, m.directive.map(|place| place.file), end)?;
    Ok(true)
}

fn arguments_of_head(m: &mut Machine) -> Fallible<(Symbol, Vec<Cell>)> {
    match m.heap.callable(&m.database.store, m.arguments[0]) {
        Some((symbol, arguments)) => Ok((
            symbol,
            arguments.iter().map(|&term| m.heap.get(term)).collect(),
        )),
        None => Err(m.expected("the head of a clause", m.arguments[0])),
    }
}

fn answer_cursor(m: &mut Machine, position: usize, cursor: Cursor) -> Fallible<bool> {
    // Adding one makes `NONE` a small integer, which needs no room in the store.
    let parts = [cursor.link, cursor.other, cursor.horizon]
        .map(|part| m.count(part.wrapping_add(1) as usize));
    m.answer_list(position, &parts)
}

fn read_cursor(m: &mut Machine, position: usize) -> Fallible<Option<Cursor>> {
    let parts = m.items(m.arguments[position])?;
    let part =
        |at: usize| Some((m.database.store.as_integer(*parts.get(at)?)? as u32).wrapping_sub(1));
    Ok(part(0)
        .zip(part(1))
        .zip(part(2))
        .map(|((link, other), horizon)| Cursor {
            link,
            other,
            horizon,
        }))
}

/// `'$cursor'(Head, Cursor)` begins a walk over the program's clauses for this head.
pub(super) fn cursor(m: &mut Machine) -> Fallible<bool> {
    let (symbol, arguments) = arguments_of_head(m)?;
    let is_own = |&found: &u32| m.database.predicates[found as usize].origin == Origin::Program;
    let Some(predicate) = m.database.find(symbol).filter(is_own) else {
        return Ok(false);
    };
    let cursor = m.database.cursor(predicate, &m.heap.cells, &arguments);
    answer_cursor(m, 1, cursor)
}

/// `'$advance'(Head, Cursor, Number-Clause, Rest)` gives a copy of the next clause that may match.
pub(super) fn advance(m: &mut Machine) -> Fallible<bool> {
    let (_, arguments) = arguments_of_head(m)?;
    let keys = Keys::of_call(&m.database.store, &m.heap.cells, &arguments);
    let Some(mut cursor) = read_cursor(m, 1)? else {
        return Ok(false);
    };
    let Some(number) = m.database.next_clause(&mut cursor, keys, &mut m.heap.work) else {
        return Ok(false);
    };
    let clause = m.database.clauses[number as usize].clone();
    let rule = m.database.store.compound(RULE, &[clause.head, clause.body]);
    let found = [
        m.count(number as usize),
        m.thawed(rule, clause.slots as usize),
    ];
    let found = m.heap.compound(crate::term::symbols::MINUS, &found);
    Ok(m.answer(2, found)? && answer_cursor(m, 3, cursor)?)
}

pub(super) fn erase(m: &mut Machine) -> Fallible<bool> {
    let number = m.integer(0)? as usize;
    m.database.clauses[number].is_erased = true;
    m.database.is_changed = true;
    Ok(true)
}
