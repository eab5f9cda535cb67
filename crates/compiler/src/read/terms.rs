//! What the terms in a declaration mean to a grammar.

use prefixprob_prover::Term;

/// A symbol in a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub name: String,
    /// Whether it was written `word(Name)`, which makes it a terminal whatever else has that name.
    pub is_word: bool,
}

impl Item {
    pub fn of(term: Term) -> Item {
        match (term.functor(), &term.arguments()[..]) {
            (Some(("word", 1)), &[word]) => Item {
                name: name_of(word),
                is_word: true,
            },
            _ => Item {
                name: name_of(term),
                is_word: false,
            },
        }
    }
}

/// An atom's name; any other term as it is written.
pub(super) fn name_of(term: Term) -> String {
    term.atom().map_or_else(|| term.to_string(), str::to_owned)
}

/// What a switch is for in a PLCG.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Role {
    First(String),
    Lc(String, Item),
    Att(String),
    Other,
}

impl Role {
    pub fn of(switch: Term) -> Role {
        match (switch.functor(), &switch.arguments()[..]) {
            (Some(("first", 1)), &[goal]) => Role::First(name_of(goal)),
            (Some(("lc", 2)), &[goal, corner]) => Role::Lc(name_of(goal), Item::of(corner)),
            (Some(("att", 1)), &[goal]) => Role::Att(name_of(goal)),
            _ => Role::Other,
        }
    }
}

/// One value of a switch.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// A list: a right-hand side.
    Rhs(Vec<Item>),
    /// `rule(A, Rhs)`.
    Rule(String, Vec<Item>),
    Other(String),
}

impl Value {
    pub fn of(term: Term) -> Value {
        let items = |list: Term| Some(list.list()?.into_iter().map(Item::of).collect());
        let rule = || match (term.functor(), &term.arguments()[..]) {
            (Some(("rule", 2)), &[lhs, rhs]) => Some(Value::Rule(name_of(lhs), items(rhs)?)),
            _ => None,
        };
        items(term)
            .map(Value::Rhs)
            .or_else(rule)
            .unwrap_or_else(|| Value::Other(name_of(term)))
    }
}

/// The operands of a nest of one binary operator, from left to right.
pub(super) fn operands<'a>(term: Term<'a>, operator: &str) -> Vec<Term<'a>> {
    let (mut waiting, mut operands) = (vec![term], Vec::new());
    while let Some(term) = waiting.pop() {
        if term.functor() == Some((operator, 2)) {
            waiting.extend(term.arguments().into_iter().rev());
        } else {
            operands.push(term);
        }
    }
    operands
}

/// The probabilities of a switch.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Distribution {
    Uniform,
    Given(Vec<f64>),
    /// One that only running the program would tell, as it is written.
    Unreadable(String),
}

impl Distribution {
    /// A list, a sum `0.4+0.6`, a ratio `2:3`, `uniform` or `default`.
    pub fn of(term: Term) -> Distribution {
        let numbers =
            |terms: Vec<Term>| terms.into_iter().map(number).collect::<Option<Vec<f64>>>();
        let given = match term.functor() {
            Some(("uniform" | "default", 0)) => return Distribution::Uniform,
            Some((":", 2)) => numbers(operands(term, ":")).and_then(shares),
            _ => numbers(term.list().unwrap_or_else(|| operands(term, "+"))),
        };
        given.map_or_else(
            || Distribution::Unreadable(term.to_string()),
            Distribution::Given,
        )
    }

    /// The distribution in the third argument of `values/3`, unless it sets only pseudo-counts.
    pub fn in_declaration(term: Term) -> Option<Distribution> {
        operands(term, ",").into_iter().find_map(|part| {
            match (part.functor(), &part.arguments()[..]) {
                (Some(("@", 2)), &[how, what]) => {
                    matches!(how.atom(), Some("set" | "fix")).then(|| Distribution::of(what))
                }
                _ => Some(Distribution::of(part)),
            }
        })
    }
}

/// A number or a fraction that can be a weight.
fn number(term: Term) -> Option<f64> {
    let value = match (term.functor(), &term.arguments()[..]) {
        (Some(("/", 2)), &[numerator, denominator]) => {
            numerator.number()? / denominator.number()?
        }
        _ => term.number()?,
    };
    (value >= 0.0 && value.is_finite()).then_some(value)
}

fn shares(parts: Vec<f64>) -> Option<Vec<f64>> {
    let total: f64 = parts.iter().sum();
    total
        .is_normal()
        .then(|| parts.iter().map(|part| part / total).collect())
}
