//! The tables of a search: calls, answers, explanations and consumers, in flat arrays.
//!
//! A call is its predicate and its frozen arguments, and an answer is the frozen values of the
//! call's variables. Finding either is one hash of a few cells, however large the terms are.

use crate::database::NONE;
use crate::term::{ByHash, Cell, Tag, hash_cells};

/// A part of an explanation: an outcome of a switch, or a goal (an answer, or a node of a graph).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Factor(pub(super) u32);

impl Factor {
    #[inline]
    pub fn goal(goal: u32) -> Factor {
        Factor(goal << 1)
    }

    #[inline]
    pub fn outcome(outcome: u32) -> Factor {
        Factor(outcome << 1 | 1)
    }

    #[inline]
    pub fn as_goal(self) -> Option<u32> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    #[inline]
    pub fn as_outcome(self) -> Option<u32> {
        (self.0 & 1 == 1).then_some(self.0 >> 1)
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    /// `NONE` for the goal that was asked.
    pub predicate: u32,
    /// Where its arguments are in `cells`.
    arguments: u32,
    arity: u32,
    pub variables: u32,
    pub first_answer: u32,
    last_answer: u32,
    first_consumer: u32,
    pub is_complete: bool,
    /// Whether its answers are a part of the explanations that use them.
    pub is_explained: bool,
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub table: u32,
    /// Where the values of the table's variables are in `cells`.
    values: u32,
    /// How many variables those values have in turn.
    pub variables: u32,
    pub next: u32,
    /// Where its newest explanation is in `factors`.
    explanation: u32,
}

#[derive(Debug)]
pub(super) struct Consumer {
    pub table: u32,
    /// Where its frozen continuation is in `cells`.
    pub continuation: u32,
    pub variables: u32,
    /// The last answer that it was given.
    pub seen: u32,
    next: u32,
    /// Whether it is on the agenda or running, and so will see a new answer anyway.
    pub is_awake: bool,
}

/// A mode is the set of a call's ground arguments, if each of the others is a new variable.
const IRREGULAR: u64 = u64::MAX;

#[derive(Debug, Default)]
pub(crate) struct Tables {
    pub list: Vec<Table>,
    pub answers: Vec<Answer>,
    pub(super) consumers: Vec<Consumer>,
    pub(super) cells: Vec<Cell>,
    /// Each explanation as the position of the one before it, its length, and its factors.
    factors: Vec<Factor>,
    by_call: ByHash,
    by_values: ByHash,
    /// The consumers that have answers to see.
    pub(super) agenda: Vec<u32>,
    /// The tables that are not complete, oldest first, and those of them that may be leaders.
    pub(super) incomplete: Vec<u32>,
    pub(super) leaders: Vec<u32>,
    /// By predicate, the one mode in which it has been called.
    modes: Vec<Option<u64>>,
}

impl Table {
    #[inline]
    fn new(predicate: u32, arguments: usize, arity: usize, variables: usize) -> Table {
        Table {
            predicate,
            arguments: arguments as u32,
            arity: arity as u32,
            variables: variables as u32,
            first_answer: NONE,
            last_answer: NONE,
            first_consumer: NONE,
            is_complete: false,
            is_explained: true,
        }
    }

    #[inline]
    pub fn arguments<'a>(&self, tables: &'a Tables) -> &'a [Cell] {
        &tables.cells[self.arguments as usize..][..self.arity as usize]
    }
}

/// Faster than `==` on slices of a few cells, which calls `memcmp`.
#[inline]
fn same(left: &[Cell], right: &[Cell]) -> bool {
    left.iter().zip(right).all(|(a, b)| a == b)
}

fn mode(arguments: &[Cell], variables: usize) -> u64 {
    let slots = arguments
        .iter()
        .filter(|argument| argument.tag() == Tag::Slot)
        .count();
    if arguments.len() >= 64 || slots != variables || arguments.iter().any(|a| a.tag() == Tag::Open)
    {
        return IRREGULAR;
    }
    arguments.iter().fold(0, |set, argument| {
        set << 1 | u64::from(argument.is_ground())
    })
}

impl Tables {
    pub(super) fn add_root(&mut self, variables: usize) -> u32 {
        self.list.push(Table::new(NONE, 0, 0, variables));
        self.list.len() as u32 - 1
    }

    #[inline]
    pub(super) fn find(&self, predicate: u32, arguments: &[Cell]) -> Option<u32> {
        let is_it = |table: u32| {
            let table = &self.list[table as usize];
            table.predicate == predicate && same(table.arguments(self), arguments)
        };
        self.by_call.find(hash_cells(predicate, arguments), is_it)
    }

    /// Adds an incomplete table, which leads until it is found to depend on an older one.
    pub(super) fn add(&mut self, predicate: u32, arguments: &[Cell], variables: usize) -> u32 {
        let number = self.list.len() as u32;
        self.list.push(Table::new(
            predicate,
            self.cells.len(),
            arguments.len(),
            variables,
        ));
        self.cells.extend_from_slice(arguments);
        self.by_call.add(hash_cells(predicate, arguments), number);
        self.incomplete.push(number);
        self.leaders.push(number);
        if self.modes.len() <= predicate as usize {
            self.modes.resize(predicate as usize + 1, None);
        }
        let (known, mode) = (
            &mut self.modes[predicate as usize],
            mode(arguments, variables),
        );
        *known = Some(if known.is_none_or(|known| known == mode) {
            mode
        } else {
            IRREGULAR
        });
        number
    }

    /// Whether another table may have the same goal as an answer. Calls in one mode cannot, since
    /// they differ in a ground argument.
    pub fn may_recur(&self, answer: u32) -> bool {
        let predicate = self.list[self.answers[answer as usize].table as usize].predicate;
        self.modes.get(predicate as usize) == Some(&Some(IRREGULAR))
    }

    #[inline]
    pub fn values(&self, answer: &Answer) -> &[Cell] {
        let count = self.list[answer.table as usize].variables as usize;
        &self.cells[answer.values as usize..][..count]
    }

    /// The answer with these values. If it is new, the table's consumers are woken.
    #[inline]
    pub(super) fn answer(&mut self, table: u32, values: &[Cell], variables: usize) -> u32 {
        let is_it = |answer: u32| {
            let answer = &self.answers[answer as usize];
            answer.table == table && same(&self.cells[answer.values as usize..], values)
        };
        // A table's first answer is not hashed, since so many tables have no other.
        let first = self.list[table as usize].first_answer;
        if first == NONE {
            return self.add_answer(table, values, variables);
        } else if is_it(first) {
            return first;
        }
        let hash = hash_cells(table, values);
        if let Some(known) = self.by_values.find(hash, is_it) {
            return known;
        }
        let number = self.add_answer(table, values, variables);
        self.by_values.add(hash, number);
        number
    }

    fn add_answer(&mut self, table: u32, values: &[Cell], variables: usize) -> u32 {
        let number = self.answers.len() as u32;
        self.answers.push(Answer {
            table,
            values: self.cells.len() as u32,
            variables: variables as u32,
            next: NONE,
            explanation: NONE,
        });
        self.cells.extend_from_slice(values);
        let table = &mut self.list[table as usize];
        match std::mem::replace(&mut table.last_answer, number) {
            NONE => table.first_answer = number,
            last => self.answers[last as usize].next = number,
        }
        let mut next = table.first_consumer;
        while let Some(consumer) = self.consumers.get_mut(next as usize) {
            if !std::mem::replace(&mut consumer.is_awake, true) {
                self.agenda.push(next);
            }
            next = consumer.next;
        }
        number
    }

    #[inline]
    pub(super) fn explain(&mut self, answer: u32, factors: &[Factor]) {
        let position = self.factors.len() as u32;
        let before = std::mem::replace(&mut self.answers[answer as usize].explanation, position);
        self.factors
            .extend([Factor(before), Factor(factors.len() as u32)]);
        self.factors.extend_from_slice(factors);
    }

    /// An answer's explanations, newest first. They may repeat.
    #[inline]
    pub fn explanations(&self, answer: u32) -> impl Iterator<Item = &[Factor]> {
        let mut position = self.answers[answer as usize].explanation;
        std::iter::from_fn(move || {
            let [before, length, rest @ ..] = self.factors.get(position as usize..)? else {
                return None;
            };
            position = before.0;
            Some(&rest[..length.0 as usize])
        })
    }

    pub fn answers_of(&self, table: u32) -> impl Iterator<Item = u32> {
        let present = |answer: u32| Some(answer).filter(|&answer| answer != NONE);
        let first = present(self.list[table as usize].first_answer);
        std::iter::successors(first, move |&answer| {
            present(self.answers[answer as usize].next)
        })
    }

    pub(super) fn add_consumer(&mut self, table: u32, continuation: usize, variables: usize) {
        let number = self.consumers.len() as u32;
        let consumed = &mut self.list[table as usize];
        let is_awake = consumed.first_answer != NONE;
        self.consumers.push(Consumer {
            table,
            continuation: continuation as u32,
            variables: variables as u32,
            seen: NONE,
            next: std::mem::replace(&mut consumed.first_consumer, number),
            is_awake,
        });
        self.agenda.extend(is_awake.then_some(number));
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.answers.clear();
        self.consumers.clear();
        self.cells.clear();
        self.factors.clear();
        self.by_call.clear();
        self.by_values.clear();
        self.agenda.clear();
        self.incomplete.clear();
        self.leaders.clear();
        self.modes.clear();
    }

    /// The length of the longest array that 32-bit numbers point into.
    pub(super) fn longest(&self) -> usize {
        self.cells
            .len()
            .max(self.factors.len())
            .max(2 * self.answers.len())
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.list[..])
            + size_of_val(&self.answers[..])
            + size_of_val(&self.consumers[..])
            + 4 * (self.cells.len() + self.factors.len() + self.agenda.len())
            + 4 * (self.incomplete.len() + self.leaders.len())
            + self.by_call.bytes()
            + self.by_values.bytes()
    }
}
