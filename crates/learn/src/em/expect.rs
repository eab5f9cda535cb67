//! The E-step: how often each rule is expected to be used, given the lines.

use prefixprob_grammar::{Grammar, Nonterminal, Wide};
use prefixprob_solver::Options;

use super::chart::{Answer, Tables};
use super::corpus::Line;
use super::derived::Derived;
use super::empties::Empties;
use super::jobs::{Pass, Watch};
use super::{TrainError, TrainOptions, Unparsed};

/// Above this sum of a nonterminal's weights, inside and outside weights are no longer bounded
/// like probabilities, and what `f64` loses to underflow could matter.
const LARGEST_TAME_SUM: f64 = 1.01;

pub(super) struct Expectation {
    /// By line, its probability.
    pub(super) answers: Vec<Answer>,
    /// By rule, its expected uses up to the last word of each line.
    pub(super) seen: Vec<f64>,
    /// By rule, its expected uses after that; `None` if they are infinite.
    pub(super) unseen: Option<Vec<f64>>,
}

impl Expectation {
    /// Of the lines that have an answer.
    pub(super) fn log_likelihood(&self, lines: &[Line]) -> f64 {
        let terms = self.answers.iter().zip(lines);
        let term = |(answer, line): (&Answer, &Line)| Some(answer.ok()?.ln() * line.repeats);
        terms.filter_map(term).sum::<f64>() + 0.0
    }
}

/// `lines` are sorted by falling length.
pub(super) fn expect(
    grammar: &Grammar,
    lines: &[Line],
    options: &TrainOptions,
    watch: Watch,
) -> Result<Expectation, TrainError> {
    let solving = Options::default().max_memory(options.max_memory);
    let derived = Derived::new(grammar, options.observed);
    let unsolved = |error| TrainError::unsolved(&error, &derived.grammar);
    let empties = Empties::of(&derived.grammar, &solving).map_err(unsolved)?;
    let variants = empties.removed();
    let tables = Tables::new(&variants.grammar, &solving)?;

    let (spoken, silent) = lines.split_at(lines.partition_point(|line| !line.words.is_empty()));
    let pass = Pass {
        tables: &tables,
        lines: spoken,
        mark: derived.mark,
        tame: is_tame(grammar),
        options,
    };
    let (mut answers, counts) = pass.run(watch)?;
    let mut uses = empties.uses(&variants, &tables.rule_counts(&variants.grammar, &counts));
    for line in silent {
        let start = derived.grammar.start();
        let mass = empties.mass(start);
        answers.push(
            (!mass.is_zero())
                .then_some(mass)
                .ok_or(Unparsed::Impossible),
        );
        uses.calls[start.index()] += line.repeats;
        if derived.mark > 0 {
            // The empty prefix is all continuation.
            uses.calls[derived.unseen_from + grammar.start().index()] += line.repeats;
        }
    }

    let is_unseen = |symbol: Nonterminal| symbol.index() >= derived.unseen_from;
    // Where a symbol is empty for certain, and critically so, its counts are infinite multiples
    // of its weights. Leaving them out keeps those weights, as the limit of EM does.
    let is_settled = |s| empties.is_wordless(s) && empties.mass(s).to_f64() > 1.0 - 1e-9;
    let mut seen = (empties.counts(&uses.calls, |s| !is_unseen(s)))
        .or_else(|_| empties.counts(&uses.calls, |s| !is_unseen(s) && !is_settled(s)))
        .map_err(unsolved)?;
    seen.iter_mut().zip(&uses.rules).for_each(|(a, b)| *a += b);
    let unseen = match empties.counts(&uses.calls, is_unseen) {
        Err(error) if !error.is_divergent() => return Err(unsolved(error)),
        counts => counts.ok(),
    };
    let by_source = |counts: Vec<f64>| derived.source_counts(&counts, grammar.rules().len());
    Ok(Expectation {
        answers,
        seen: by_source(seen),
        unseen: unseen.map(by_source),
    })
}

fn is_tame(grammar: &Grammar) -> bool {
    let mut sums = vec![Wide::ZERO; grammar.nonterminals().len()];
    for rule in grammar.rules() {
        sums[rule.lhs.index()] += rule.weight;
    }
    sums.iter().all(|sum| sum.to_f64() <= LARGEST_TAME_SUM)
}
