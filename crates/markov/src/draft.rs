//! A chain as its file gives it, and the checks that make it a [`Chain`].

use prefixprob_solver::Wide;
use prefixprob_text::{Diagnostic, excerpt};
use rustc_hash::FxHashMap;

use crate::room::Room;
use crate::states::{Names, States};
use crate::{Chain, State};

/// How far a row's sum may be from 1: six printed digits, with something to spare.
const ROUNDING_PER_ROW: f64 = 1e-5;
const ROUNDING_PER_TRANSITION: f64 = 5e-7;
const MAX_ROUNDING: f64 = 1e-3;
/// A row that is off by more than this gets a warning.
const UNREMARKABLE: f64 = 1e-9;

/// Consecutive transitions from one state.
struct Run {
    from: u32,
    start: u32,
    line: usize,
}

/// States go by the numbers in the file, or by those of `names`.
#[derive(Default)]
pub(crate) struct Draft {
    pub names: Option<Names>,
    /// The number of states that the file claims.
    pub declared: Option<u64>,
    pub warnings: Vec<Diagnostic>,
    room: Room,
    runs: Vec<Run>,
    targets: Vec<u32>,
    probs: Vec<Wide>,
    labels: Vec<(String, Vec<u32>)>,
    label_numbers: FxHashMap<String, usize>,
}

impl Draft {
    pub fn new(room: Room) -> Draft {
        Draft {
            room,
            ..Draft::default()
        }
    }

    /// Fails with a message if there is no room for more.
    #[inline]
    pub fn add(&mut self, from: u32, to: u32, prob: Wide, line: usize) -> Result<(), String> {
        if self.last_source() != Some(from) {
            let start = self.targets.len() as u32;
            self.runs.push(Run { from, start, line });
        }
        if !prob.is_zero() {
            self.targets.push(to);
            self.probs.push(prob);
        }
        let transitions = self.probs.capacity() * (size_of::<u32>() + size_of::<Wide>());
        let names = self.names.as_ref().map_or(0, Names::bytes);
        self.room
            .to_read(transitions + self.runs.capacity() * size_of::<Run>() + names)
    }

    #[inline]
    pub fn last_source(&self) -> Option<u32> {
        self.runs.last().map(|run| run.from)
    }

    /// The highest state in any transition.
    pub fn highest(&self) -> Option<u32> {
        let sources = self.runs.iter().map(|run| run.from);
        sources.chain(self.targets.iter().copied()).max()
    }

    /// The number of the label `name`, which is declared if it is new.
    pub fn declare(&mut self, name: &str) -> usize {
        self.label_number(name).unwrap_or_else(|| {
            self.label_numbers
                .insert(name.to_owned(), self.labels.len());
            self.labels.push((name.to_owned(), Vec::new()));
            self.labels.len() - 1
        })
    }

    pub fn label_number(&self, name: &str) -> Option<usize> {
        self.label_numbers.get(name).copied()
    }

    pub fn label(&mut self, label: usize, state: u32) {
        self.labels[label].1.push(state);
    }

    /// With `normalize`, a row may have any sum above zero.
    pub fn finish(mut self, file: &str, normalize: bool) -> Result<Chain, Diagnostic> {
        let states = match self.names.take() {
            Some(names) => States::Named(names),
            None => self.number_states(file),
        };
        if states.len() == 0 {
            return Err(Diagnostic::new("the chain has no states").in_file(file));
        }
        let labels = std::mem::take(&mut self.labels)
            .into_iter()
            .map(|(name, mut states)| {
                states.sort_unstable();
                states.dedup();
                (name, states.into_iter().map(State).collect())
            });
        let starts = self.group(states.len());
        let mut chain = Chain {
            file: file.to_owned(),
            states,
            starts,
            targets: self.targets,
            probs: self.probs,
            labels: labels.collect(),
            warnings: self.warnings,
            room: self.room,
        };
        rescale(&mut chain, &self.runs, normalize)?;
        Ok(chain)
    }

    /// Takes the file's numbers as they are if they are dense, and otherwise closes the gaps.
    fn number_states(&mut self, file: &str) -> States {
        let plausible = 2 * (self.targets.len() + self.runs.len()) as u64 + 1024;
        let labelled = self.labels.iter_mut().flat_map(|(_, states)| states);
        let sources = self.runs.iter_mut().map(|run| &mut run.from);
        let mut mentions = [sources.collect::<Vec<_>>(), labelled.collect()];
        let all = mentions.iter().flatten().map(|state| **state);
        let all = all.chain(self.targets.iter().copied());
        let needed = all
            .clone()
            .max()
            .map_or(0, |highest| u64::from(highest) + 1);
        let count = needed.max(self.declared.unwrap_or(0));
        // A file without a header may count from 1, and then has no state 0 to start from.
        let from_zero = self.declared.is_some() || all.clone().any(|state| state == 0);
        if count <= plausible && from_zero {
            return States::Counted(count as u32);
        }
        let mut numbers: Vec<u32> = all.collect();
        numbers.sort_unstable();
        numbers.dedup();
        let mentions = mentions.iter_mut().flatten().map(|state| &mut **state);
        for state in mentions.chain(&mut self.targets) {
            *state = numbers.partition_point(|number| number < state) as u32;
        }
        if let Some(declared) = self.declared {
            let message = format!(
                "the header claims {declared} states, and only the {} that occur are kept",
                numbers.len()
            );
            self.warnings.push(Diagnostic::new(message).in_file(file));
        }
        States::Numbered(numbers)
    }

    /// Puts the transitions in the order of their states, and gives the start of each state's.
    fn group(&mut self, count: usize) -> Vec<u32> {
        let ends = self.runs.iter().skip(1).map(|run| run.start);
        let runs = self
            .runs
            .iter()
            .zip(ends.chain([self.targets.len() as u32]));
        let runs = runs.map(|(run, end)| (run.from as usize, run.start as usize..end as usize));
        let mut starts = vec![0; count + 1];
        runs.clone()
            .for_each(|(from, range)| starts[from + 1] += range.len() as u32);
        (0..count).for_each(|state| starts[state + 1] += starts[state]);
        if !self.runs.is_sorted_by_key(|run| run.from) {
            let (mut targets, mut probs) = (self.targets.clone(), self.probs.clone());
            let mut next = starts.clone();
            for (from, range) in runs {
                let place = next[from] as usize..next[from] as usize + range.len();
                next[from] = place.end as u32;
                targets[place.clone()].copy_from_slice(&self.targets[range.clone()]);
                probs[place].copy_from_slice(&self.probs[range]);
            }
            (self.targets, self.probs) = (targets, probs);
        }
        starts
    }
}

/// Checks that each row sums to 1 within rounding, and scales the rounding away.
fn rescale(chain: &mut Chain, runs: &[Run], normalize: bool) -> Result<(), Diagnostic> {
    let mut checked = vec![false; chain.states.len()];
    let mut remarkable = Vec::new();
    for run in runs {
        if std::mem::replace(&mut checked[run.from as usize], true) {
            continue;
        }
        let row = chain.row(run.from);
        let sum = pairwise_sum(&chain.probs[row.clone()]);
        let off = (sum.to_f64() - 1.0).abs();
        let rounding =
            (row.len() as f64 * ROUNDING_PER_TRANSITION).clamp(ROUNDING_PER_ROW, MAX_ROUNDING);
        if sum.is_zero() || off > rounding && !normalize {
            return Err(wrong_sum(chain, run, sum, ", not 1").with_help(
                "write probabilities in full or as fractions (1/3); \
                 --normalize scales each row, such as one of counts or rates, to sum to 1",
            ));
        }
        if off > UNREMARKABLE && !normalize {
            remarkable.push((run, sum));
        }
        if off > f64::EPSILON {
            chain.probs[row].iter_mut().for_each(|prob| *prob /= sum);
        }
    }
    if let Some(&(run, sum)) = remarkable.first() {
        let ending = match remarkable.len() - 1 {
            0 => ", and were scaled to sum to 1".to_owned(),
            more => format!(", and were scaled to sum to 1, as were those of {more} more"),
        };
        chain.warnings.push(wrong_sum(chain, run, sum, &ending));
    }
    Ok(())
}

fn wrong_sum(chain: &Chain, run: &Run, sum: Wide, ending: &str) -> Diagnostic {
    let state = excerpt(&chain.states.name(run.from));
    let sum = format!("{sum:.11e}").parse().unwrap_or(sum);
    Diagnostic::new(format!(
        "the probabilities of state {state} sum to {sum}{ending}"
    ))
    .in_file(&chain.file)
    .at_line(run.line)
}

/// Its rounding does not grow with the length, so a scaled row sums to 1 as the solver sees it.
fn pairwise_sum(probs: &[Wide]) -> Wide {
    if probs.len() <= 4 {
        return probs.iter().copied().sum();
    }
    let (left, right) = probs.split_at(probs.len() / 2);
    pairwise_sum(left) + pairwise_sum(right)
}
