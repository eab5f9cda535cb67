//! The probability of ever reaching a set of states.
//!
//! Two searches of the reversed graph settle the states that never reach it and those that surely
//! do, exactly and in linear time. The others are left to the solver.

use prefixprob_solver::{Cause, Error, Options, Stats, System, Variable, Wide};
use prefixprob_text::{Diagnostic, excerpt, format_size};

use crate::{Chain, State};

/// The answer of [`Chain::reach`].
#[derive(Clone, Debug)]
pub struct Reach {
    probs: Vec<Wide>,
    surely: usize,
    never: usize,
    stats: Stats,
}

impl Reach {
    /// The probability for each state that was asked about.
    pub fn probs(&self) -> &[Wide] {
        &self.probs
    }

    /// How many states reach the target surely, as the graph alone shows.
    pub fn surely(&self) -> usize {
        self.surely
    }

    /// How many states never reach it.
    pub fn never(&self) -> usize {
        self.never
    }

    /// How the other states were solved, as far as they were needed.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Never,
    Maybe,
    Surely,
    Target,
}

impl Chain {
    /// For each state in `from`, the probability that a run from it ever visits one in `to`.
    ///
    /// # Errors
    /// If a component is too large to eliminate, and mixes too slowly to iterate, or if the
    /// equations would not fit [`ReadOptions::room`](crate::ReadOptions::room).
    pub fn reach(
        &self,
        from: &[State],
        to: &[State],
        options: &Options,
    ) -> Result<Reach, Diagnostic> {
        let fates = self.fates(to);
        let open = from
            .iter()
            .filter(|state| fates[state.0 as usize] == Fate::Maybe);
        let roots: Vec<Variable> = open.map(|state| variable(state.0)).collect();
        let system = if roots.is_empty() {
            System::new()
        } else {
            self.equations(&fates)?
        };
        let solution = system.solve_for(&roots, options);
        let solution = solution.map_err(|error| self.failure(&error, from))?;
        let prob = |state: &State| match fates[state.0 as usize] {
            Fate::Never => Wide::ZERO,
            Fate::Maybe => solution[variable(state.0)].min(Wide::ONE),
            Fate::Surely | Fate::Target => Wide::ONE,
        };
        let count = |wanted| fates.iter().filter(|&&fate| fate == wanted).count();
        Ok(Reach {
            probs: from.iter().map(prob).collect(),
            surely: count(Fate::Surely) + count(Fate::Target),
            never: count(Fate::Never),
            stats: solution.stats().clone(),
        })
    }

    fn fates(&self, targets: &[State]) -> Vec<Fate> {
        let predecessors = Predecessors::of(self);
        let mut fates = vec![Fate::Never; self.states.len()];
        targets
            .iter()
            .for_each(|target| fates[target.0 as usize] = Fate::Target);
        // In a finite chain, a state that can reach the target fails to only by way of one that cannot.
        predecessors.spread(&mut fates, Fate::Target, Fate::Never, Fate::Surely);
        predecessors.spread(&mut fates, Fate::Never, Fate::Surely, Fate::Maybe);
        fates
    }

    /// A state that never reaches the target stays in as a variable without terms, so that the
    /// solver sees what is lost to it and need not subtract.
    fn equations(&self, fates: &[Fate]) -> Result<System, Diagnostic> {
        let open = (0..fates.len() as u32).filter(|&state| fates[state as usize] == Fate::Maybe);
        let transitions = open.clone().map(|state| self.row(state).len()).sum();
        let room = self.room.to_solve(open.clone().count(), transitions);
        room.map_err(|message| Diagnostic::new(message).in_file(&self.file))?;
        let mut system = System::with_variables(fates.len());
        for state in open {
            let row = self.row(state);
            for (&next, &prob) in self.targets[row.clone()].iter().zip(&self.probs[row]) {
                match fates[next as usize] {
                    Fate::Surely | Fate::Target => system.add_term(variable(state), prob, &[]),
                    Fate::Maybe | Fate::Never => {
                        system.add_term(variable(state), prob, &[variable(next)])
                    }
                }
            }
        }
        Ok(system)
    }

    fn failure(&self, error: &Error, asked: &[State]) -> Diagnostic {
        let members = error.variables();
        let mut places = asked
            .iter()
            .map(|state| members.binary_search(&variable(state.0)));
        let shown = places.find_map(Result::ok).unwrap_or(0);
        let name = excerpt(&self.states.name(members[shown].index() as u32));
        let Cause::BoundsApart {
            needed,
            limit,
            bounds,
        } = error.cause()
        else {
            return Diagnostic::new(format!("at state {name}: {error}")).in_file(&self.file);
        };
        let (lower, upper) = bounds[shown];
        let upper = upper.unwrap_or(Wide::ONE).min(Wide::ONE);
        Diagnostic::new(format!(
            "a component of {} states needs about {} to eliminate, over the limit of {}, and \
             iteration did not converge: from state {name} the probability is between {lower} and {upper}",
            members.len(),
            format_size(*needed),
            format_size(*limit),
        ))
        .in_file(&self.file)
        .with_help("--max-memory moves the limit")
    }
}

fn variable(state: u32) -> Variable {
    Variable::from_index(state as usize)
}

/// The reversed graph, as a linked list of transitions for each state.
struct Predecessors {
    first: Vec<u32>,
    /// For each transition, its source and the next transition into the same state.
    links: Vec<(u32, u32)>,
}

impl Predecessors {
    const END: u32 = u32::MAX;

    fn of(chain: &Chain) -> Predecessors {
        let mut first = vec![Predecessors::END; chain.states.len()];
        let mut links = Vec::with_capacity(chain.targets.len());
        for state in 0..first.len() as u32 {
            for &target in &chain.targets[chain.row(state)] {
                let next = std::mem::replace(&mut first[target as usize], links.len() as u32);
                links.push((state, next));
            }
        }
        Predecessors { first, links }
    }

    /// Gives the fate `new` to each state that leads to a `seed` through states that are `old`.
    fn spread(&self, fates: &mut [Fate], seed: Fate, old: Fate, new: Fate) {
        let states = 0..fates.len() as u32;
        let mut pending: Vec<u32> = states
            .filter(|&state| fates[state as usize] == seed)
            .collect();
        while let Some(state) = pending.pop() {
            let mut link = self.first[state as usize];
            while let Some(&(source, next)) = self.links.get(link as usize) {
                if fates[source as usize] == old {
                    fates[source as usize] = new;
                    pending.push(source);
                }
                link = next;
            }
        }
    }
}
