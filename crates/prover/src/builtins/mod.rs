//! The built-in predicates that are written in Rust. The others are in `library/`.
//!
//! Each finds its dereferenced arguments in `Machine::arguments`, and succeeds at most once.
//! Those whose names begin with `$` can be called by the library alone.

mod atoms;
mod clauses;
mod control;
mod switches;
mod terms;

pub(crate) use clauses::indicated;

use crate::error::Fallible;
use crate::machine::Machine;
use crate::term::symbols::NIL;
use crate::term::{Cell, Number, Tag};

type Run = fn(&mut Machine) -> Fallible<bool>;

pub(crate) struct Native {
    pub name: &'static str,
    pub arity: usize,
    pub run: Run,
    /// Whether it binds and changes nothing.
    pub is_test: bool,
}

const fn test(name: &'static str, arity: usize, run: Run) -> Native {
    Native {
        name,
        arity,
        run,
        is_test: true,
    }
}

const fn native(name: &'static str, arity: usize, run: Run) -> Native {
    Native {
        name,
        arity,
        run,
        is_test: false,
    }
}

#[rustfmt::skip]
pub(crate) static NATIVES: &[Native] = &[
    test("var", 1, |m| Ok(m.arguments[0].is_variable())),
    test("nonvar", 1, |m| Ok(!m.arguments[0].is_variable())),
    test("atom", 1, |m| Ok(m.arguments[0].tag() == Tag::Atom)),
    test("number", 1, |m| Ok(m.number(0).is_some())),
    test("integer", 1, |m| Ok(matches!(m.number(0), Some(Number::Integer(_))))),
    test("float", 1, |m| Ok(matches!(m.number(0), Some(Number::Float(_))))),
    test("atomic", 1, |m| Ok(!m.arguments[0].is_variable() && !m.arguments[0].is_compound())),
    test("compound", 1, |m| Ok(m.arguments[0].is_compound())),
    test("callable", 1, |m| Ok(m.arguments[0].is_compound() || m.arguments[0].tag() == Tag::Atom)),
    test("is_list", 1, terms::is_list),
    test("ground", 1, terms::ground),
    test("==", 2, terms::identical),
    test("\\==", 2, |m| Ok(!terms::identical(m)?)),
    test("\\=", 2, |m| Ok(!terms::unifiable(m)?)),
    test("@<", 2, |m| Ok(terms::order(m, 0)?.is_lt())),
    test("@>", 2, |m| Ok(terms::order(m, 0)?.is_gt())),
    test("@=<", 2, |m| Ok(terms::order(m, 0)?.is_le())),
    test("@>=", 2, |m| Ok(terms::order(m, 0)?.is_ge())),
    test("=@=", 2, terms::variant),
    native("compare", 3, terms::compare),
    native("functor", 3, terms::functor),
    native("$arg", 3, terms::arg),
    native("=..", 2, terms::univ),
    native("copy_term", 2, terms::copy_term),
    native("term_variables", 2, terms::term_variables),
    native("$skip_list", 3, terms::skip_list),
    native("sort", 2, |m| terms::sort(m, terms::Sort::Distinct)),
    native("msort", 2, |m| terms::sort(m, terms::Sort::All)),
    native("keysort", 2, |m| terms::sort(m, terms::Sort::ByKey)),

    native("atom_codes", 2, |m| atoms::convert(m, atoms::Unit::Code, atoms::Reading::Atom)),
    native("atom_chars", 2, |m| atoms::convert(m, atoms::Unit::Char, atoms::Reading::Atom)),
    native("number_codes", 2, |m| atoms::convert(m, atoms::Unit::Code, atoms::Reading::Number)),
    native("number_chars", 2, |m| atoms::convert(m, atoms::Unit::Char, atoms::Reading::Number)),
    native("name", 2, |m| atoms::convert(m, atoms::Unit::Code, atoms::Reading::Either)),
    native("term_to_atom", 2, atoms::term_to_atom),

    native("$apply", 1, control::apply),
    native("$apply", 2, control::apply),
    native("$apply", 3, control::apply),
    native("$apply", 4, control::apply),
    native("$apply", 5, control::apply),
    native("$apply", 6, control::apply),
    native("$apply", 7, control::apply),
    native("$apply", 8, control::apply),
    native("$barrier", 1, |m| m.answer(0, m.barrier())),
    native("$cut", 1, control::cut),
    native("$open_bag", 0, control::open_bag),
    native("$collect", 2, control::collect),
    native("$close_bag", 1, control::close_bag),
    native("$error", 1, control::error),
    native("$warn", 1, control::warn),
    test("$loading", 0, |m| Ok(m.directive.is_some())),

    native("assert", 1, |m| clauses::assert(m, crate::database::End::Back)),
    native("assertz", 1, |m| clauses::assert(m, crate::database::End::Back)),
    native("asserta", 1, |m| clauses::assert(m, crate::database::End::Front)),
    native("dynamic", 1, clauses::dynamic),
    native("$cursor", 2, clauses::cursor),
    native("$advance", 4, clauses::advance),
    native("$erase", 1, clauses::erase),

    native("$switch", 2, switches::values),
    native("$switches", 1, switches::names),
    native("$new_switch", 2, switches::add),
    native("$set_switch", 2, switches::set),
    native("$settle_switch", 1, switches::settle),
    native("$fix_switch", 2, switches::fix),
    native("$read_switch", 4, switches::read),
    native("$changed", 0, switches::changed),
    native("expand_values", 2, switches::expand),
    native("set_prism_flag", 2, switches::set_flag),
    native("$flag", 2, switches::flag),
];

/// Reading and answering a built-in's arguments, by position.
impl Machine {
    fn number(&self, position: usize) -> Option<Number> {
        self.database.store.as_number(self.arguments[position])
    }

    fn integer(&mut self, position: usize) -> Fallible<i64> {
        let term = self.arguments[position];
        self.database
            .store
            .as_integer(term)
            .ok_or_else(|| self.expected("an integer", term))
    }

    fn ground(&mut self, position: usize) -> Fallible<Cell> {
        match self.frozen(self.arguments[position])? {
            (frozen, 0) => Ok(frozen),
            _ => Err(self.expected("a term without variables", self.arguments[position])),
        }
    }

    fn items(&mut self, list: Cell) -> Fallible<Vec<Cell>> {
        let mut items = Vec::new();
        match self
            .heap
            .each_item(&self.database.store, list, |item| items.push(item))?
        {
            NIL => Ok(items),
            _ => Err(self.expected("a list", list)),
        }
    }

    fn count(&mut self, count: usize) -> Cell {
        self.database.store.number(Number::Integer(count as i64))
    }

    fn answer(&mut self, position: usize, value: Cell) -> Fallible<bool> {
        self.unify(self.arguments[position], value)
    }

    fn answer_list(&mut self, position: usize, items: &[Cell]) -> Fallible<bool> {
        self.reserve(3 * items.len())?;
        let list = self.heap.list(items, NIL);
        self.answer(position, list)
    }

    /// Checks the limits before a single step takes many cells.
    fn reserve(&mut self, cells: usize) -> Fallible<()> {
        if cells > 1 << 12 {
            self.audit(cells.saturating_mul(4))
        } else {
            Ok(())
        }
    }
}
