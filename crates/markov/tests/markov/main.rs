//! Chains against closed forms, plain iteration, and the same chain in other formats.

mod closed_forms;
mod formats;
mod random;

use std::io::Cursor;

use prefixprob_markov::{Chain, Reach, ReadOptions};
use prefixprob_solver::{Options, Wide};
use prefixprob_text::{Diagnostic, Lines};

/// A source, a target and a probability.
type Transition = (usize, usize, f64);

fn read(chain: &str, labels: Option<&str>) -> Result<Chain, Diagnostic> {
    let options = ReadOptions::default();
    let lines =
        |name, text: &str| Lines::from_reader(name, Cursor::new(text.to_owned()), &options.limits);
    let labels = labels.map(|text| lines("labels", text));
    Chain::read(lines("chain", chain), labels, &options)
}

/// The transitions as Storm writes them.
fn tra(transitions: impl IntoIterator<Item = Transition>) -> String {
    let line = |(from, to, prob): Transition| format!("{from} {to} {prob:e}\n");
    "dtmc\n".to_owned() + &transitions.into_iter().map(line).collect::<String>()
}

/// From every state.
fn reach(chain: &Chain, target: &str, options: &Options) -> Reach {
    let from: Vec<_> = chain.states().collect();
    let to = chain.find(target).unwrap();
    chain.reach(&from, &to, options).unwrap()
}

#[track_caller]
fn assert_near(got: Wide, want: Wide, tolerance: f64) {
    let gap = got.max(want).saturating_sub(got.min(want));
    assert!(gap <= want * Wide::new(tolerance), "{got} is not {want}");
}
