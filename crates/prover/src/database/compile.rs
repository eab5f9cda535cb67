//! A clause's body to instructions, in time linear in its size.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Accepted, FAILURE, HEADER, Instruction, Site, frame};
use super::{Database, Origin, Place};
use crate::builtins::NATIVES;
use crate::error::{Fallible, Fault};
use crate::syntax::Parsed;
use crate::term::symbols::*;
use crate::term::{Cell, Store, Symbol, Tag};

/// Whether goals with this symbol become instructions of their own.
pub(super) fn is_control(symbol: Symbol) -> bool {
    let special = [
        TRUE, FAIL, CUT, AND, OR, IF, SOFT_IF, NEGATION, UNIFY, IS, MSW,
    ];
    special.contains(&symbol) || comparison(symbol).is_some()
}

fn comparison(symbol: Symbol) -> Option<Accepted> {
    let less = [LESS, AT_MOST, UNEQUAL].contains(&symbol);
    let equal = [EQUAL, AT_MOST, AT_LEAST].contains(&symbol);
    let greater = [GREATER, AT_LEAST, UNEQUAL].contains(&symbol);
    (less || equal || greater).then_some(Accepted {
        less,
        equal,
        greater,
    })
}

/// What a goal's cut and its failure mean.
#[derive(Clone, Copy)]
struct Scope {
    barrier: u32,
    otherwise: u32,
}

enum Task {
    Goal(Cell, Scope),
    /// An instruction, and the goal that messages about it point to.
    Emit(Instruction, Cell),
    Label(u32),
}

/// Until the body is finished, instructions hold labels in place of addresses.
struct Compiler<'a> {
    database: &'a mut Database,
    /// Last first.
    tasks: Vec<Task>,
    emitted: Vec<(Instruction, Cell)>,
    /// By label, its address. The first label is failure.
    labels: Vec<u32>,
    slots: u32,
}

impl Database {
    /// Appends the code of the next clause's body; gives its address and its number of slots.
    pub(super) fn compile(
        &mut self,
        body: Cell,
        parsed: &Parsed,
        file: Option<u32>,
    ) -> Fallible<(u32, u32)> {
        let start = self.code.len();
        let scope = Scope {
            barrier: frame::BARRIER as u32,
            otherwise: FAILURE,
        };
        let mut compiler = Compiler {
            database: self,
            tasks: vec![
                Task::Emit(Instruction::Proceed, body),
                Task::Goal(body, scope),
            ],
            emitted: Vec::new(),
            labels: vec![FAILURE],
            slots: parsed.variables as u32,
        };
        compiler.run()?;
        let Compiler {
            emitted,
            labels,
            slots,
            ..
        } = compiler;
        // Of equal goals the first is taken for all.
        let offsets: FxHashMap<_, _> = parsed.goal_offsets.iter().rev().copied().collect();
        for (mut instruction, goal) in emitted {
            if let Some(target) = instruction.target_mut() {
                *target = labels[*target as usize];
            }
            let offset = offsets.get(&goal).copied().unwrap_or(parsed.offset) as u32;
            self.code.push(instruction);
            self.sites.push(Site {
                clause: self.clauses.len() as u32,
                place: file.map(|file| Place { file, offset }),
                live: 0,
            });
        }
        for address in (start..self.code.len()).rev() {
            self.shorten(address);
            self.sites[address].live = self.live_slots(address);
        }
        Ok((start as u32, slots))
    }

    /// Finds the jumps and calls after which nothing is left to do.
    fn shorten(&mut self, address: usize) {
        let ends = |address: usize| matches!(self.code[address], Instruction::Proceed);
        self.code[address] = match self.code[address] {
            Instruction::Jump(target) if ends(target as usize) => Instruction::Proceed,
            Instruction::Call {
                predicate, goal, ..
            } if ends(address + 1) => {
                // An error in the library is reported at the program's frame, so that one stays.
                let enters_library = self.sites[address].place.is_some()
                    && self.predicates[predicate as usize].origin == Origin::Library;
                let is_last = !enters_library;
                Instruction::Call {
                    predicate,
                    goal,
                    is_last,
                }
            }
            other => other,
        };
    }

    /// All jumps go forward, so the later instructions' slots are known.
    fn live_slots(&self, address: usize) -> u64 {
        let mut instruction = self.code[address];
        let target = instruction
            .target_mut()
            .copied()
            .filter(|&target| target != FAILURE);
        let jumped = target.map_or(0, |target| self.sites[target as usize].live);
        let read = match instruction {
            Instruction::Jump(_) | Instruction::Proceed | Instruction::Fail => return jumped,
            Instruction::Call { goal, .. } | Instruction::Native { goal, .. } => {
                slots_in(&self.store, vec![goal])
            }
            Instruction::Compare { left, right, .. }
            | Instruction::Unify(left, right)
            | Instruction::Is(left, right)
            | Instruction::Msw(left, right) => slots_in(&self.store, vec![left, right]),
            _ => 0,
        };
        read | jumped | self.sites[address + 1].live
    }
}

fn slots_in(store: &Store, terms: Vec<Cell>) -> u64 {
    let tracked = slots_of(store, terms).filter(|&slot| slot < 64);
    tracked.fold(0, |set, slot| set | 1 << slot)
}

/// The slots in frozen terms, some perhaps more than once.
pub(super) fn slots_of(store: &Store, mut terms: Vec<Cell>) -> impl Iterator<Item = usize> {
    let mut seen = FxHashSet::default();
    std::iter::from_fn(move || {
        loop {
            let term = terms.pop()?;
            match term.tag() {
                Tag::Slot => return Some(term.index()),
                Tag::Open if seen.insert(term) => terms.extend(store.arguments(term)),
                _ => {}
            }
        }
    })
}

impl Compiler<'_> {
    fn run(&mut self) -> Fallible<()> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Goal(goal, scope) => self.goal(goal, scope)?,
                Task::Emit(instruction, goal) => self.emitted.push((instruction, goal)),
                Task::Label(label) => {
                    self.labels[label as usize] =
                        (self.database.code.len() + self.emitted.len()) as u32;
                }
            }
            // An asserted body may share its parts, and be vast when written out.
            if self.emitted.len() + self.labels.len() > 1 << 24 {
                return Err(Fault::new("this clause has too many goals"));
            }
        }
        Ok(())
    }

    fn label(&mut self) -> u32 {
        self.labels.push(FAILURE);
        self.labels.len() as u32 - 1
    }

    fn then<const N: usize>(&mut self, tasks: [Task; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn goal(&mut self, written: Cell, scope: Scope) -> Fallible<()> {
        let store = &mut self.database.store;
        let goal = match written.tag() {
            Tag::Slot => store.compound(CALL, &[written]),
            _ => written,
        };
        let Some(symbol) = store.symbol(goal) else {
            return Err(Fault::new(format!(
                "{} is not a goal",
                self.database.brief(goal)
            )));
        };
        let (truth, failure) = (Cell::atom(TRUE), Cell::atom(FAIL));
        match (symbol, store.arguments(goal)) {
            (TRUE, _) => {}
            (AND, &[left, right]) => self.then([Task::Goal(left, scope), Task::Goal(right, scope)]),
            (OR, &[left, right]) => self.disjunction(left, right, scope),
            (IF | SOFT_IF, _) => self.disjunction(goal, failure, scope),
            (NEGATION, &[negated]) => {
                let branch = store.compound(IF, &[negated, failure]);
                self.disjunction(branch, truth, scope);
            }
            _ => {
                let instruction = self.instruction(symbol, goal, scope);
                self.emitted.push((instruction, written));
            }
        }
        Ok(())
    }

    fn instruction(&mut self, symbol: Symbol, goal: Cell, scope: Scope) -> Instruction {
        let otherwise = scope.otherwise;
        match (
            symbol,
            self.database.store.arguments(goal),
            comparison(symbol),
        ) {
            (FAIL, ..) => Instruction::Fail,
            (CUT, ..) => Instruction::Cut(scope.barrier),
            (UNIFY, &[left, right], _) => Instruction::Unify(left, right),
            (IS, &[result, expression], _) => Instruction::Is(result, expression),
            (MSW, &[switch, value], _) => Instruction::Msw(switch, value),
            (_, &[left, right], Some(accepted)) => Instruction::Compare {
                accepted,
                left,
                right,
                otherwise,
            },
            _ => {
                let predicate = self.database.mention(symbol);
                match self.database.predicates[predicate as usize].origin {
                    Origin::Native(native) => Instruction::Native {
                        native,
                        goal,
                        otherwise,
                    },
                    _ => Instruction::Call {
                        predicate,
                        goal,
                        is_last: false,
                    },
                }
            }
        }
    }

    fn disjunction(&mut self, left: Cell, right: Cell, scope: Scope) {
        let (second, end) = (self.label(), self.label());
        self.then([
            Task::Emit(Instruction::Jump(end), left),
            Task::Label(second),
            Task::Goal(right, scope),
            Task::Label(end),
        ]);
        let store = &self.database.store;
        let soft = store.matching(left, SOFT_IF);
        let Some([condition, consequence]) = store.matching(left, IF).or(soft) else {
            return self.then([
                Task::Emit(Instruction::Try(second), left),
                Task::Goal(left, scope),
            ]);
        };
        self.tasks.push(Task::Goal(consequence, scope));
        if self.binds_nothing(condition) {
            let otherwise = second;
            return self.then([Task::Goal(condition, Scope { otherwise, ..scope })]);
        }
        let barrier = HEADER as u32 + self.slots;
        self.slots += 1;
        let commit = match soft {
            Some(_) => Instruction::SoftCommit(barrier),
            None => Instruction::Commit(barrier),
        };
        self.then([
            Task::Emit(Instruction::Try(second), condition),
            Task::Emit(Instruction::Mark(barrier), condition),
            Task::Goal(condition, Scope { barrier, ..scope }),
            Task::Emit(commit, condition),
        ]);
    }

    /// Whether a condition is a few tests, which leave nothing to undo.
    fn binds_nothing(&self, condition: Cell) -> bool {
        let database = &*self.database;
        let is_test = |symbol| {
            comparison(symbol).is_some()
                || matches!(database.origin(symbol), Origin::Native(native) if NATIVES[native as usize].is_test)
        };
        let mut goals = database.store.operands(condition, AND).enumerate();
        goals.all(|(count, goal)| count < 16 && database.store.symbol(goal).is_some_and(is_test))
    }
}
