//! How often the likeliest plan is the one that a case is labelled with.

use std::collections::BTreeMap;
use std::iter::once;

use prefixprob_grammar::Format;
use prefixprob_learn::rename_labels;
use rustc_hash::FxHashMap;

use crate::Recognizer;

/// For one label, how many cases were given to each plan, or to none.
type Verdicts = BTreeMap<Option<usize>, usize>;

/// Counts labelled cases by the plan that was recognised.
///
/// A label matches the plan of its own name, and else the plan that
/// [`Inducer`](crate::Inducer) would name after it.
#[derive(Clone)]
pub struct Summary<'a> {
    recognizer: &'a Recognizer,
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
    /// No cases yet, for the plans of `recognizer`.
    pub fn new(recognizer: &'a Recognizer) -> Summary<'a> {
        let labels = BTreeMap::new();
        Summary { recognizer, labels }
    }

    /// Counts a case with its likeliest plan, if any explains it.
    pub fn add(&mut self, label: String, likeliest: Option<usize>) {
        let verdicts = self.labels.entry(label).or_default();
        *verdicts.entry(likeliest).or_default() += 1;
    }

    /// The rows of the confusion table, by label.
    pub fn by_label(&self) -> Vec<LabelSummary<'_>> {
        let plans = self.recognizer.plans().iter().enumerate().rev();
        let plans: FxHashMap<&str, usize> = plans.map(|(n, name)| (name.as_str(), n)).collect();
        let grammar = self.recognizer.grammar();
        let actions: Vec<&str> = grammar.terminals().map(|a| grammar.name(a)).collect();
        let labels: Vec<&String> = self.labels.keys().collect();
        let rename = |&format: &Format| rename_labels(&labels, &actions, format);
        let renamed: Vec<Vec<String>> = Format::ALL.iter().map(rename).collect();
        let mut rows = Vec::new();
        for (index, (label, verdicts)) in self.labels.iter().enumerate() {
            let mut names = once(label).chain(renamed.iter().map(|names| &names[index]));
            rows.push(LabelSummary {
                label,
                plan: names.find_map(|name| plans.get(name.as_str()).copied()),
                verdicts,
            });
        }
        rows
    }
}
