//! Calls of tabled predicates: SLG resolution with local scheduling.
//!
//! A table gives no answer to its first caller until it is complete, unless it depends on an
//! older table that is not. So a cut, a negation or `findall/3` sees all the answers of any goal
//! outside its own cycle. Each consumer is given each answer once, and no clause runs twice.

use super::choices::Alternative;
use super::heap::UNSET;
use super::{Factor, Machine};
use crate::database::{ANSWER, HEADER, NONE, Tabling, frame};
use crate::error::{Fallible, Fault};
use crate::term::Cell;
use crate::term::symbols::STALE;

/// The positions in the frame that a tabled goal's clauses return to. Its variables follow.
pub(super) const TABLE: usize = HEADER;
pub(super) const PATH: usize = HEADER + 1;
pub(super) const VARIABLES: usize = HEADER + 2;

impl Machine {
    pub(super) fn call_tabled(&mut self, predicate: u32) -> Fallible<bool> {
        self.heap.numbered.clear();
        self.scratch.clear();
        for argument in &mut self.arguments {
            let frozen = self.heap.freeze(&mut self.database.store, *argument)?;
            self.scratch.push(frozen);
            // The parts of a frozen argument will cost nothing to freeze in the calls below.
            if frozen.is_ground() {
                *argument = frozen;
            }
        }
        self.heap.release();
        match self.tables.find(predicate, &self.scratch) {
            Some(table) => {
                std::mem::swap(&mut self.arguments, &mut self.heap.numbered);
                self.consume(table)
            }
            None => self.generate(predicate),
        }
    }

    fn generate(&mut self, predicate: u32) -> Fallible<bool> {
        let table = self
            .tables
            .add(predicate, &self.scratch, self.heap.numbered.len());
        let tabling = self.database.predicates[predicate as usize].tabling;
        self.tables.list[table as usize].is_explained = tabling == Tabling::Explained;
        let (saved, agenda) = (self.saved.len(), self.tables.agenda.len() as u32);
        self.saved.extend_from_slice(&self.heap.numbered);
        self.push_choice(Alternative::Generator { table, agenda }, saved);
        self.enter_table(table);
        self.resolve(predicate)
    }

    /// Makes the continuation record an answer of `table`, whose variables are `heap.numbered`.
    #[inline]
    pub(super) fn enter_table(&mut self, table: u32) {
        let count = self.heap.numbered.len();
        let start = self.new_frame(VARIABLES - HEADER + count, Cell::atom(STALE));
        self.stack[start + TABLE] = Cell::word(table);
        self.stack[start + PATH] = Cell::word(self.path.len() as u32);
        self.stack[start + VARIABLES..][..count].copy_from_slice(&self.heap.numbered);
        (self.frame, self.address) = (start as u32, ANSWER);
    }

    pub(super) fn record_answer(&mut self) -> Fallible<()> {
        let (start, size) = (
            self.frame as usize,
            self.word(self.frame, frame::SIZE) as usize,
        );
        self.heap.numbered.clear();
        self.scratch.clear();
        for &variable in &self.stack[start + VARIABLES..start + size] {
            self.scratch
                .push(self.heap.freeze(&mut self.database.store, variable)?);
        }
        self.heap.release();
        let table = self.word(self.frame, TABLE);
        let factors = &self.path[self.word(self.frame, PATH) as usize..];
        let answer = self
            .tables
            .answer(table, &self.scratch, self.heap.numbered.len());
        let table = &self.tables.list[table as usize];
        if table.is_explained {
            self.tables.explain(answer, factors);
        } else if !factors.is_empty() {
            let symbol = self.database.predicates[table.predicate as usize].symbol;
            let name = self.database.indicator(symbol);
            return Err(Fault::new(format!(
                "{name} was tabled as a plain predicate, but has come to call msw/2"
            )));
        }
        Ok(())
    }

    /// Binds the variables in `arguments` to a table's answers: now, or as they are found.
    #[inline]
    fn consume(&mut self, table: u32) -> Fallible<bool> {
        let consumed = &self.tables.list[table as usize];
        let first = consumed.first_answer;
        if !consumed.is_complete {
            while self
                .tables
                .leaders
                .pop_if(|leader| *leader > table)
                .is_some()
            {}
            self.suspend(table)?;
            return Ok(false);
        } else if first == NONE {
            return Ok(false);
        }
        if let Some(alternative) = self.answers_after(first) {
            self.save_variables(alternative);
        }
        Ok(self.take_answer(first))
    }

    #[inline]
    fn save_variables(&mut self, alternative: Alternative) {
        let saved = self.saved.len();
        self.saved.extend(self.arguments.iter().copied());
        self.push_choice(alternative, saved);
    }

    #[inline]
    pub(super) fn answers_after(&self, answer: u32) -> Option<Alternative> {
        let next = self.tables.answers[answer as usize].next;
        (next != NONE).then_some(Alternative::Answers { next })
    }

    /// Binds the variables in `arguments` to one answer, which cannot fail.
    #[inline]
    pub(super) fn take_answer(&mut self, number: u32) -> bool {
        let answer = &self.tables.answers[number as usize];
        self.scratch.clear();
        self.scratch.resize(answer.variables as usize, UNSET);
        for (&variable, &value) in self.arguments.iter().zip(self.tables.values(answer)) {
            let value = self
                .heap
                .build(&self.database.store, value, &mut self.scratch);
            self.heap.bind(variable, value);
        }
        if self.tables.list[answer.table as usize].is_explained {
            self.path.push(Factor::goal(number));
        }
        true
    }

    /// A leader resumes the consumers that have come to wait since it began, and when none is
    /// left completes its tables. Any other generator's caller becomes a consumer itself.
    pub(super) fn finish_generator(&mut self, table: u32, agenda: u32) -> Fallible<bool> {
        if self.tables.leaders.last() == Some(&table) {
            if self.tables.agenda.len() > agenda as usize
                && let Some(consumer) = self.tables.agenda.pop()
            {
                self.resume(consumer);
                self.save_variables(Alternative::Consumer(consumer));
                return Ok(self.feed(consumer));
            }
            self.tables.leaders.pop();
            while let Some(led) = self.tables.incomplete.pop_if(|led| *led >= table) {
                self.tables.list[led as usize].is_complete = true;
            }
        }
        self.replace_choice(None);
        self.consume(table)
    }

    /// Gives a resumed consumer its next answer, or lets it sleep until there is one.
    #[inline]
    pub(super) fn feed(&mut self, consumer: u32) -> bool {
        let consumer = &mut self.tables.consumers[consumer as usize];
        let next = match consumer.seen {
            NONE => self.tables.list[consumer.table as usize].first_answer,
            seen => self.tables.answers[seen as usize].next,
        };
        if next == NONE {
            consumer.is_awake = false;
            self.replace_choice(None);
            return false;
        }
        consumer.seen = next;
        self.take_answer(next)
    }

    /// The frozen goal that an answer proves; for the goal that was asked, its instance if any.
    pub fn goal_of(&mut self, answer: u32) -> Fallible<Option<Cell>> {
        let (store, answer) = (&self.database.store, &self.tables.answers[answer as usize]);
        let (table, values) = (
            &self.tables.list[answer.table as usize],
            self.tables.values(answer),
        );
        if table.predicate == NONE {
            return Ok(values.first().copied());
        }
        self.heap.clear();
        let mut build_all = |templates: &[Cell], slots: &mut [Cell]| -> Vec<Cell> {
            templates
                .iter()
                .map(|&template| self.heap.build(store, template, slots))
                .collect()
        };
        let mut values = build_all(values, &mut vec![UNSET; answer.variables as usize]);
        let arguments = build_all(table.arguments(&self.tables), &mut values);
        let symbol = self.database.predicates[table.predicate as usize].symbol;
        let goal = self.heap.compound(symbol, &arguments);
        Ok(Some(self.frozen(goal)?.0))
    }
}
