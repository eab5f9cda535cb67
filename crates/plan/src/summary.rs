//! How often the likeliest plan is the one that a case is labelled with.

use std::collections::BTreeMap;

use prefixprob_grammar::Format;
use prefixprob_learn::rename_labels;
use rustc_hash::FxHashMap;

/// For one label, how many cases were given to each plan, or to none.
type Verdicts = BTreeMap<Option<usize>, usize>;

/// Counts labelled cases by the plan that was recognised.
///
/// A label matches the plan of its own name, and else the plan that
/// [`Inducer`](crate::Inducer) would name after it.
#[derive(Clone, Debug)]
pub struct Summary<'a> {
    plans: &'a [String],
    labels: BTreeMap<String, Verdicts>,
}

/// What became of the cases with one label.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelSummary<'a> {
    /// The label.
    pub label: &'a str,
    /// The plan that it matches, if any does.
    pub plan: Option<usize>,
    /// How many of its cases were given to each plan, or to none. No count is zero.
    pub verdicts: &'a BTreeMap<Option<usize>, usize>,
}

impl LabelSummary<'_> {
    /// How many cases have the label.
    pub fn cases(&self) -> usize {
        self.verdicts.values().sum()
    }

    /// How many of them some plan explains.
    pub fn explained(&self) -> usize {
        self.cases() - self.verdicts.get(&None).unwrap_or(&0)
    }

    /// How many of them have the label's plan as their likeliest.
    pub fn correct(&self) -> usize {
        self.plan
            .and_then(|_| self.verdicts.get(&self.plan).copied())
            .unwrap_or(0)
    }
}

impl<'a> Summary<'a> {
    /// No cases yet, for these [`Recognizer::plans`](crate::Recognizer::plans).
    pub fn new(plans: &'a [String]) -> Summary<'a> {
        let labels = BTreeMap::new();
        Summary { plans, labels }
    }

    /// Counts a case with its likeliest plan, if any explains it.
    pub fn add(&mut self, label: String, likeliest: Option<usize>) {
        *self
            .labels
            .entry(label)
            .or_default()
            .entry(likeliest)
            .or_default() += 1;
    }

    /// The rows of the confusion table, by label.
    pub fn by_label(&self) -> Vec<LabelSummary<'_>> {
        let numbers: FxHashMap<&str, usize> = (self
            .plans
            .iter()
            .map(String::as_str)
            .zip(0..self.plans.len()))
        .rev()
        .collect();
        let labels: Vec<&String> = self.labels.keys().collect();
        let renamed: Vec<Vec<String>> = (Format::ALL
            .iter()
            .map(|&format| rename_labels(&labels, format)))
        .collect();
        let row = |(index, (label, verdicts)): (usize, (&'_ String, _))| {
            let mut names = [label]
                .into_iter()
                .chain(renamed.iter().map(|names| &names[index]));
            (
                names.find_map(|name| numbers.get(name.as_str()).copied()),
                verdicts,
            )
        };
        (self
            .labels
            .iter()
            .enumerate()
            .map(row)
            .zip(self.labels.keys()))
        .map(|((plan, verdicts), label)| LabelSummary {
            label,
            plan,
            verdicts,
        })
        .collect()
    }
}
