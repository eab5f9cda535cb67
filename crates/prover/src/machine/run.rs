//! The loop over instructions, and calls of predicates that have no table.
//!
//! A step that succeeds returns true and has set `frame` and `address` to what follows it.

use super::Machine;
use super::choices::Alternative;
use super::heap::UNSET;
use crate::builtins::NATIVES;
use crate::database::{
    Cursor, FAILURE, HEADER, Instruction, Keys, NONE, Origin, Predicate, Tabling, frame,
};
use crate::error::Fallible;
use crate::term::{Cell, Tag};

impl Machine {
    /// Runs until no choice is left.
    pub(super) fn run(&mut self, mut succeeded: bool) -> Fallible<()> {
        loop {
            while succeeded {
                succeeded = self.execute()?;
            }
            if self.choices.is_empty() {
                return Ok(());
            }
            succeeded = self.retry()?;
        }
    }

    #[inline(always)]
    fn execute(&mut self) -> Fallible<bool> {
        let instruction = self.database.code[self.address as usize];
        self.address += 1;
        self.heap.work += 1;
        match instruction {
            Instruction::Call {
                predicate,
                goal,
                is_last,
            } => {
                self.load_arguments(goal);
                if is_last
                    && self.database.predicates[predicate as usize].origin != Origin::Undefined
                {
                    self.leave_frame();
                }
                return self.call(predicate);
            }
            Instruction::Native {
                native,
                goal,
                otherwise,
            } => {
                self.load_arguments(goal);
                self.step()?;
                let passed = (NATIVES[native as usize].run)(self)?;
                return Ok(self.branch(passed, otherwise));
            }
            Instruction::Compare {
                accepted,
                left,
                right,
                otherwise,
            } => {
                let order = self.evaluate(left)?.compare(self.evaluate(right)?);
                return Ok(self.branch(accepted.includes(order), otherwise));
            }
            Instruction::Unify(left, right) => {
                let left = self.build(left);
                return self.matches(right, left);
            }
            Instruction::Is(result, expression) => {
                let value = self.evaluate(expression)?;
                let value = self.database.store.number(value);
                return self.matches(result, value);
            }
            Instruction::Msw(switch, value) => {
                let (switch, value) = (self.build(switch), self.build(value));
                return self.msw(switch, value);
            }
            Instruction::Try(address) => {
                self.push_choice(Alternative::Branch(address), self.saved.len())
            }
            Instruction::Mark(at) => {
                self.stack[(self.frame + at) as usize] = Cell::barrier(self.choices.len())
            }
            Instruction::Cut(at) => self.cut(self.height_at(at)?),
            Instruction::Commit(at) => self.cut(self.height_at(at)? - 1),
            Instruction::SoftCommit(at) => self.disarm(self.height_at(at)? - 1),
            Instruction::Jump(address) => self.address = address,
            Instruction::Proceed => self.leave_frame(),
            Instruction::Fail => return Ok(false),
            Instruction::Answer => return self.record_answer().map(|()| false),
        }
        Ok(true)
    }

    #[inline]
    fn branch(&mut self, passed: bool, otherwise: u32) -> bool {
        if !passed && otherwise != FAILURE {
            self.address = otherwise;
            return true;
        }
        passed
    }

    /// A word of a frame's header.
    #[inline]
    pub(super) fn word(&self, frame: u32, position: usize) -> u32 {
        self.stack[frame as usize + position].bits()
    }

    #[inline]
    fn height_at(&self, position: u32) -> Fallible<usize> {
        Machine::height(self.stack[(self.frame + position) as usize])
    }

    /// The barrier of the clause that is running.
    pub fn barrier(&self) -> Cell {
        self.stack[self.frame as usize + frame::BARRIER]
    }

    #[inline]
    fn leave_frame(&mut self) {
        self.address = self.word(self.frame, frame::RETURN);
        self.frame = self.word(self.frame, frame::PARENT);
    }

    /// The first position of the stack that neither the continuation nor a choice point needs.
    #[inline]
    pub(super) fn stack_top(&self) -> usize {
        let protected = self.choices.last().map_or(0, |choice| choice.stack_top);
        match self.frame {
            NONE => protected as usize,
            frame => protected.max(frame + self.word(frame, frame::SIZE)) as usize,
        }
    }

    /// Makes room for a frame that returns to the continuation, and gives its position.
    #[inline(always)]
    pub(super) fn new_frame(&mut self, slots: usize, barrier: Cell) -> usize {
        let (start, size) = (self.stack_top(), HEADER + slots);
        if self.stack.len() < start + size {
            self.stack.resize(start + size + 1024, UNSET);
        }
        let header = [
            Cell::word(self.frame),
            Cell::word(self.address),
            barrier,
            Cell::word(size as u32),
        ];
        self.stack[start..start + HEADER].copy_from_slice(&header);
        start
    }

    #[inline]
    fn build(&mut self, template: Cell) -> Cell {
        let slots = &mut self.stack[self.frame as usize + HEADER..];
        self.heap.build(&self.database.store, template, slots)
    }

    #[inline(always)]
    fn matches(&mut self, template: Cell, term: Cell) -> Fallible<bool> {
        let slots = &mut self.stack[self.frame as usize + HEADER..];
        self.heap
            .matches(&self.database.store, template, term, slots)
    }

    #[inline(always)]
    fn load_arguments(&mut self, goal: Cell) {
        let (store, slots) = (
            &self.database.store,
            &mut self.stack[self.frame as usize + HEADER..],
        );
        self.arguments.clear();
        for &template in store.arguments(goal) {
            self.arguments.push(if template.tag() == Tag::Slot {
                self.heap.get(slots[template.index()])
            } else {
                self.heap.build(store, template, slots)
            });
        }
    }

    /// Calls a predicate on `arguments`.
    #[inline(always)]
    pub fn call(&mut self, predicate: u32) -> Fallible<bool> {
        let Predicate {
            origin,
            tabling,
            symbol,
            ..
        } = self.database.predicates[predicate as usize];
        if origin == Origin::Program {
            self.last_called = predicate;
        }
        self.step()?;
        match (origin, tabling) {
            (Origin::Undefined, _) => self.call_undefined(symbol),
            (Origin::Native(native), _) => (NATIVES[native as usize].run)(self),
            (_, Tabling::Off) => self.resolve(predicate),
            _ => self.call_tabled(predicate),
        }
    }

    /// Tries the clauses of a predicate on `arguments`.
    #[inline]
    pub(super) fn resolve(&mut self, predicate: u32) -> Fallible<bool> {
        let mut cursor = self
            .database
            .cursor(predicate, &self.heap.cells, &self.arguments);
        let keys = Keys::of_call(&self.database.store, &self.heap.cells, &self.arguments);
        let Some(first) = self
            .database
            .next_clause(&mut cursor, keys, &mut self.heap.work)
        else {
            return Ok(false);
        };
        let barrier = Cell::barrier(self.choices.len());
        if let Some(alternative) = self.clause_after(cursor, keys) {
            let saved = self.saved.len();
            self.saved.extend(self.arguments.iter().copied());
            self.push_choice(alternative, saved);
        }
        self.enter_clause(first, barrier)
    }

    /// Looking one clause ahead spares most calls a choice point.
    #[inline(always)]
    pub(super) fn clause_after(&mut self, mut rest: Cursor, keys: Keys) -> Option<Alternative> {
        let next = self
            .database
            .next_clause(&mut rest, keys, &mut self.heap.work)?;
        Some(Alternative::Clauses { next, rest, keys })
    }

    #[inline]
    pub(super) fn enter_clause(&mut self, clause: u32, barrier: Cell) -> Fallible<bool> {
        let clause = &self.database.clauses[clause as usize];
        let (head, code, count) = (clause.head, clause.code, clause.slots as usize);
        let in_head = clause.head_slots as usize;
        if code == NONE && count == 0 {
            return self.matches_fact(head);
        }
        let start = self.new_frame(count, barrier);
        let store = &self.database.store;
        let slots = &mut self.stack[start + HEADER..][..count];
        let (head_slots, body_slots) = slots.split_at_mut(in_head);
        head_slots.fill(UNSET);
        self.heap.work += count as u64;
        for (&template, &argument) in store.arguments(head).iter().zip(&self.arguments) {
            if !self.heap.matches(store, template, argument, head_slots)? {
                return Ok(false);
            }
        }
        if code != NONE {
            // From here on the slots do not change, so backtracking has nothing to undo in them.
            body_slots.fill_with(|| self.heap.variable());
            (self.frame, self.address) = (start as u32, code);
        }
        Ok(true)
    }

    /// A ground fact needs no frame.
    #[inline(always)]
    fn matches_fact(&mut self, head: Cell) -> Fallible<bool> {
        let store = &self.database.store;
        for (&ground, &argument) in store.arguments(head).iter().zip(&self.arguments) {
            if !self.heap.matches_ground(store, ground, argument)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
