//! Choice points: making them, going back to them and cutting them; and the choice of `msw/2`.

use super::{Factor, Machine};
use crate::database::{Cursor, FAILURE, Keys};
use crate::error::{Fallible, Fault};
use crate::term::Cell;
use crate::term::symbols::NEW_MSW;

/// What is left to try. The terms that it needs are on top of `saved`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Alternative {
    /// The other branch of a disjunction.
    Branch(u32),
    /// More clauses for the saved arguments.
    Clauses { next: u32, rest: Cursor, keys: Keys },
    /// More outcomes for the saved value.
    Outcomes { next: u32, end: u32 },
    /// More answers of a complete table for the saved variables.
    Answers { next: u32 },
    /// Reached when a table's clauses have all been tried. `agenda` is how many consumers were
    /// waiting when it began.
    Generator { table: u32, agenda: u32 },
    /// The answers that a resumed consumer has not seen.
    Consumer(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub alternative: Alternative,
    pub frame: u32,
    pub address: u32,
    pub stack_top: u32,
    heap: u32,
    trail: u32,
    saved: u32,
    path: u32,
}

impl Machine {
    /// Leaves a choice point that owns the saved terms from `saved` on.
    #[inline(always)]
    pub(super) fn push_choice(&mut self, alternative: Alternative, saved: usize) {
        self.heap.boundary = self.heap.cells.len();
        self.choices.push(Choice {
            alternative,
            frame: self.frame,
            address: self.address,
            stack_top: self.stack_top() as u32,
            heap: self.heap.cells.len() as u32,
            trail: self.heap.trail.len() as u32,
            saved: saved as u32,
            path: self.path.len() as u32,
        });
    }

    /// Keeps only the oldest `height` choice points.
    #[inline]
    fn drop_choices(&mut self, height: usize) {
        if let Some(oldest) = self.choices.get(height) {
            self.saved.truncate(oldest.saved as usize);
            self.choices.truncate(height);
            self.heap.boundary = self.choices.last().map_or(0, |choice| choice.heap as usize);
        }
    }

    /// Gives the newest choice point another alternative, or drops it.
    #[inline]
    pub(super) fn replace_choice(&mut self, alternative: Option<Alternative>) {
        let newest = self.choices.len() - 1;
        match alternative {
            Some(alternative) => self.choices[newest].alternative = alternative,
            None => self.drop_choices(newest),
        }
    }

    /// Goes back to the newest choice point, and takes its next alternative.
    #[inline]
    pub(super) fn retry(&mut self) -> Fallible<bool> {
        let height = self.choices.len() - 1;
        let choice = self.choices[height];
        self.heap.undo(choice.trail as usize);
        self.heap.cells.truncate(choice.heap as usize);
        self.path.truncate(choice.path as usize);
        (self.frame, self.address) = (choice.frame, choice.address);
        self.arguments.clear();
        self.arguments
            .extend(self.saved[choice.saved as usize..].iter().copied());
        self.step()?;
        match choice.alternative {
            Alternative::Branch(address) => {
                self.replace_choice(None);
                self.address = address;
                Ok(true)
            }
            Alternative::Clauses { next, rest, keys } => {
                let later = self.clause_after(rest, keys);
                self.replace_choice(later);
                self.enter_clause(next, Cell::barrier(height))
            }
            Alternative::Outcomes { next, end } => {
                self.replace_choice(outcomes(next + 1, end));
                self.take_outcome(next, self.arguments[0])
            }
            Alternative::Answers { next } => {
                self.replace_choice(self.answers_after(next));
                Ok(self.take_answer(next))
            }
            Alternative::Generator { table, agenda } => self.finish_generator(table, agenda),
            Alternative::Consumer(consumer) => Ok(self.feed(consumer)),
        }
    }

    /// The number of choice points under a barrier, unless it was frozen with a consumer.
    #[inline]
    pub fn height(barrier: Cell) -> Fallible<usize> {
        barrier.barrier_height().ok_or_else(|| {
            Fault::new(
                "a cut, a condition, a negation or findall/3 needs all the answers of a tabled \
                 goal that in turn depends on it",
            )
            .with_help("move the recursive call after the cut, or out of the condition")
        })
    }

    #[inline]
    pub fn cut(&mut self, height: usize) {
        self.check_pruning(height);
        self.drop_choices(height);
    }

    pub fn disarm(&mut self, height: usize) {
        self.check_pruning(height);
        self.choices[height].alternative = Alternative::Branch(FAILURE);
    }

    /// Warns if the choice point at `height` is overruled by a proof that holds only by chance.
    #[inline]
    pub fn check_pruning(&mut self, height: usize) {
        let is_uncertain = |choice: &Choice| (choice.path as usize) < self.path.len();
        if self.choices.get(height).is_some_and(is_uncertain) && self.directive.is_none() {
            self.note(
                "a cut, a condition, a negation or findall/3 takes a probabilistic goal for \
                 certain here, so the result may not be the probability that is meant",
            );
        }
    }

    #[inline]
    pub(super) fn msw(&mut self, name: Cell, value: Cell) -> Fallible<bool> {
        let (name, value) = (self.heap.get(name), self.heap.get(value));
        let frozen = if name.is_ground() {
            name
        } else {
            self.frozen(name)?.0
        };
        let switches = &self.database.switches;
        let is_ready =
            |&switch: &u32| switches.list[switch as usize].is_set && self.directive.is_none();
        let Some(switch) = switches.find(frozen).filter(is_ready) else {
            return self.msw_of_new_switch(name, value);
        };
        let mut range = switches.list[switch as usize].outcomes.clone();
        if !value.is_variable() {
            let frozen = if value.is_ground() {
                value
            } else {
                self.frozen(value)?.0
            };
            if frozen.is_ground() {
                let outcome = self.database.switches.outcome(switch, frozen);
                self.path.extend(outcome.map(Factor::outcome));
                return Ok(outcome.is_some());
            }
        }
        let Some(first) = range.next() else {
            return Ok(false);
        };
        if let Some(alternative) = outcomes(range.start, range.end) {
            self.saved.push(value);
            self.push_choice(alternative, self.saved.len() - 1);
        }
        self.take_outcome(first, value)
    }

    /// Has the library look for the declaration, which may have a body, and then try again.
    #[cold]
    fn msw_of_new_switch(&mut self, name: Cell, value: Cell) -> Fallible<bool> {
        if self.directive.is_some() {
            return Err(
                Fault::new("a directive calls msw/2, and would draw a random sample")
                    .with_help("ask for the probability of the goal after the program is loaded"),
            );
        }
        self.arguments.clear();
        self.arguments.extend([name, value]);
        let predicate = self.database.mention(NEW_MSW);
        self.call(predicate)
    }

    #[inline]
    fn take_outcome(&mut self, outcome: u32, value: Cell) -> Fallible<bool> {
        self.path.push(Factor::outcome(outcome));
        self.unify(
            value,
            self.database.switches.outcomes[outcome as usize].value,
        )
    }
}

#[inline]
fn outcomes(next: u32, end: u32) -> Option<Alternative> {
    (next < end).then_some(Alternative::Outcomes { next, end })
}
