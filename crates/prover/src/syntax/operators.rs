//! The operator table: standard Prolog's, and what B-Prolog and PRISM add.

use rustc_hash::FxHashMap;

use crate::term::{Cell, Store};

pub(super) const MAX_PRIORITY: u16 = 1200;
pub(super) const DECLARATION_PRIORITY: u16 = 1150;

#[rustfmt::skip]
const STANDARD: &[(u16, &str, &[&str])] = &[
    (1200, "xfx", &[":-", "-->", "=>", "?=>"]),
    (1200, "fx", &[":-", "?-"]),
    (DECLARATION_PRIORITY, "fx", &[
        "dynamic", "discontiguous", "initialization", "multifile", "public", "mode", "table",
        "p_table", "p_not_table", "sample", "prob", "probf", "viterbi", "viterbif", "viterbig",
        "hindsight", "chindsight",
    ]),
    (1160, "xfx", &["times"]),
    (1100, "xfy", &[";"]),
    (1050, "xfy", &["->", "*->"]),
    (1000, "xfy", &[","]),
    (950, "fx", &["??", "??*", "??>", "??<", "??+", "??-"]),
    (900, "fy", &["\\+", "not", "spy", "nospy"]),
    (760, "yfx", &["#<=>"]),
    (750, "xfy", &["#=>"]),
    (740, "yfx", &["#\\/"]),
    (720, "yfx", &["#/\\"]),
    (700, "xfx", &[
        "=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>=", "=..", "is", "=:=", "=\\=", "<", ">",
        "=<", ">=", "=@=", "\\=@=", "?=", "@=", "@:=", "::", "#=", "#\\=", "#<", "#>", "#=<", "#>=",
    ]),
    (600, "xfx", &["@"]),
    (580, "xfx", &["in", "notin"]),
    (560, "yfx", &[".."]),
    (550, "xfy", &[":"]),
    (500, "yfx", &["+", "-", "/\\", "\\/", "xor"]),
    (400, "yfx", &["*", "/", "//", "mod", "rem", "div", "<<", ">>"]),
    (200, "xfx", &["**"]),
    (200, "xfy", &["^"]),
    (200, "fy", &["-", "+", "\\"]),
];

/// A priority, and the highest that the operands to the left and right may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operator {
    pub priority: u16,
    pub left: u16,
    pub right: u16,
}

/// The ways in which one name is an operator.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uses {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

impl Uses {
    pub fn any(self) -> bool {
        self.prefix.or(self.infix).or(self.postfix).is_some()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Operators(FxHashMap<Box<str>, Uses>);

impl Operators {
    pub fn standard() -> Operators {
        let mut operators = Operators(FxHashMap::default());
        for &(priority, kind, names) in STANDARD {
            for name in names {
                operators.add(priority, kind, name);
            }
        }
        operators
    }

    pub(super) fn is_standard(name: &str) -> bool {
        STANDARD.iter().any(|(_, _, names)| names.contains(&name))
    }

    pub(super) fn uses(&self, name: &str) -> Uses {
        self.0.get(name).copied().unwrap_or_default()
    }

    fn add(&mut self, priority: u16, kind: &str, name: &str) {
        let bound = |takes_equal: bool| priority - u16::from(!takes_equal);
        let operator = (priority > 0).then(|| Operator {
            priority,
            left: bound(kind.starts_with('y')),
            right: bound(kind.ends_with('y')),
        });
        let uses = self.0.entry(name.into()).or_default();
        match kind {
            "fx" | "fy" => uses.prefix = operator,
            "xf" | "yf" => uses.postfix = operator,
            _ => uses.infix = operator,
        }
    }

    /// Obeys `op(Priority, Kind, Names)`.
    pub fn declare(&mut self, store: &Store, arguments: [Cell; 3]) -> Result<(), &'static str> {
        let [priority, kind, names] = arguments;
        let priority = store
            .as_integer(priority)
            .filter(|priority| (0..=MAX_PRIORITY.into()).contains(priority))
            .ok_or("op/3 needs a priority from 0 to 1200")?;
        let kind = store
            .atom_name(kind)
            .filter(|kind| ["xfx", "xfy", "yfx", "fx", "fy", "xf", "yf"].contains(kind))
            .ok_or("op/3 needs one of the kinds xfx, xfy, yfx, fx, fy, xf and yf")?;
        for name in store.items(names).unwrap_or_else(|| vec![names]) {
            match store.atom_name(name) {
                Some("," | "|") => return Err("op/3 cannot change the comma or the bar"),
                Some(name) => self.add(priority as u16, kind, name),
                None => return Err("op/3 needs an atom or a list of atoms"),
            }
        }
        Ok(())
    }
}
