//! A term as callers see it.

use std::fmt;

use super::{Cell, Number, Store};
use crate::syntax::{Operators, Writer};

/// A term that a [`Reader`](crate::Reader) has read. It prints so that it reads back the same.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub(crate) store: &'a Store,
    pub(crate) operators: &'a Operators,
    pub(crate) cell: Cell,
}

impl<'a> Term<'a> {
    /// The name and arity of an atom or a compound.
    pub fn functor(self) -> Option<(&'a str, usize)> {
        self.store.functor(self.cell)
    }

    /// The arguments of a compound; none for any other term.
    pub fn arguments(self) -> Vec<Term<'a>> {
        self.views(self.store.arguments(self.cell))
    }

    /// The name of an atom.
    pub fn atom(self) -> Option<&'a str> {
        self.store.atom_name(self.cell)
    }

    /// The value of an integer or a float.
    pub fn number(self) -> Option<f64> {
        self.store.as_number(self.cell).map(Number::to_f64)
    }

    /// The items of a list that ends in `[]`.
    pub fn list(self) -> Option<Vec<Term<'a>>> {
        Some(self.views(&self.store.items(self.cell)?))
    }

    /// Whether the term has no variables.
    pub fn is_ground(self) -> bool {
        self.cell.is_ground()
    }

    fn views(self, cells: &[Cell]) -> Vec<Term<'a>> {
        cells.iter().map(|&cell| Term { cell, ..self }).collect()
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Writer::new(self.store, self.operators).write(out, self.cell)
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
