//! A chain that has been checked: the transitions of each state, in flat arrays, sum to 1.

use std::borrow::Cow;
use std::ops::Range;

use prefixprob_solver::Wide;
use prefixprob_text::{Diagnostic, excerpt, nearest};

use crate::room::Room;
use crate::states::States;

/// How many labels or states a message lists.
const LISTED: usize = 30;

/// A state of a [`Chain`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub(crate) u32);

/// A discrete-time Markov chain with labelled states. A state without transitions is absorbing.
#[derive(Debug)]
pub struct Chain {
    pub(crate) file: String,
    pub(crate) states: States,
    /// Where the transitions of each state begin, and where the last end.
    pub(crate) starts: Vec<u32>,
    pub(crate) targets: Vec<u32>,
    pub(crate) probs: Vec<Wide>,
    pub(crate) labels: Vec<(String, Vec<State>)>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) room: Room,
}

impl Chain {
    /// All states: by number, or if they have names, in order of first appearance.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + Clone + use<> {
        (0..self.states.len() as u32).map(State)
    }

    /// The number of transitions whose probability is above zero.
    pub fn transition_count(&self) -> usize {
        self.targets.len()
    }

    /// What the file calls `state`.
    pub fn name(&self, state: State) -> Cow<'_, str> {
        self.states.name(state.0)
    }

    /// What the user should hear about the files.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The states with the label `init`, or else the first state.
    pub fn initial(&self) -> Vec<State> {
        let labelled = self.labelled("init").filter(|states| !states.is_empty());
        labelled.map_or_else(|| vec![State(0)], <[State]>::to_vec)
    }

    /// The states with the label `name`, or else the state of that name.
    ///
    /// # Errors
    /// If there is neither. The message lists what there is.
    pub fn find(&self, name: &str) -> Result<Vec<State>, Diagnostic> {
        let cleaned = prefixprob_text::clean(name);
        let name = cleaned.trim();
        let labelled = self.labelled(name).map(<[State]>::to_vec);
        let named = || self.states.find(name).map(|state| vec![State(state)]);
        labelled.or_else(named).ok_or_else(|| self.unknown(name))
    }

    fn labelled(&self, name: &str) -> Option<&[State]> {
        let label = self.labels.iter().find(|(label, _)| label == name);
        label.map(|(_, states)| &states[..])
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let labels = self.labels.iter().map(|(label, _)| label.as_str());
        let mut candidates: Vec<&str> = labels.clone().collect();
        let states = if let States::Named(names) = &self.states {
            let names = self.states().map(|state| names.name(state.0));
            candidates.extend(names.clone());
            list(names)
        } else {
            let last = self.states.len() as u32 - 1;
            format!(
                "numbers from {} to {}",
                self.states.name(0),
                self.states.name(last)
            )
        };
        let labels = match (labels.len(), &self.states) {
            (0, States::Named(_)) => String::new(),
            (0, _) => "there are no labels (--labels gives a file of them), and ".to_owned(),
            _ => format!("the labels are {}; ", list(labels)),
        };
        let guess =
            nearest(name, candidates).map(|near| format!("did you mean {}? ", excerpt(near)));
        Diagnostic::new(format!("no label or state is called {}", excerpt(name)))
            .in_file(&self.file)
            .with_help(format!(
                "{}{labels}the states are {states}",
                guess.unwrap_or_default()
            ))
    }

    #[inline]
    pub(crate) fn row(&self, state: u32) -> Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }
}

fn list<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = names.len().saturating_sub(LISTED);
    let listed = names
        .take(LISTED)
        .map(excerpt)
        .collect::<Vec<_>>()
        .join(", ");
    match more {
        0 => listed,
        _ => format!("{listed} and {more} more"),
    }
}
