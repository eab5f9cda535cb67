//! From the weights as written to the weights that are used.

use std::str::FromStr;

use prefixprob_text::{Diagnostic, excerpt};

use super::draft::Draft;
use crate::format::by_name;
use crate::{Grammar, UnknownName, Wide};

/// How far a sum may be from 1 without a word being said.
const TOLERANCE: f64 = 1e-6;
/// The largest sum that may be probabilities, rounded.
const LARGEST_SUM: f64 = 1.01;
/// So that decimals which reach a bound exactly do not pass it in binary.
const ROUNDING: f64 = 1e-12;

/// How the weights in a file are taken. A nonterminal without any is uniform in every case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// As the format has it: counts are normalised, and probabilities are used as written.
    /// A sum that is not 1 gets a warning, and one above 1.01 is refused.
    #[default]
    Checked,
    /// Divided by their sum for each nonterminal.
    Normalize,
    /// As written, whatever they sum to.
    Raw,
}

impl Weights {
    /// Every way.
    pub const ALL: &[Weights] = &[Weights::Checked, Weights::Normalize, Weights::Raw];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Weights::Checked => "checked",
            Weights::Normalize => "normalize",
            Weights::Raw => "raw",
        }
    }
}

impl FromStr for Weights {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Weights, UnknownName> {
        by_name(Weights::ALL, Weights::name, &text.replace("ise", "ize"))
    }
}

/// The sum of each nonterminal's weights.
pub(crate) fn sums(grammar: &Grammar) -> Vec<Wide> {
    let mut sums = vec![Wide::ZERO; grammar.nonterminals().len()];
    for rule in grammar.rules() {
        sums[rule.lhs.index()] += rule.weight;
    }
    sums
}

pub(crate) fn is_off_one(sum: Wide) -> bool {
    (sum.to_f64() - 1.0).abs() > TOLERANCE + ROUNDING
}

pub(super) fn settle(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    let has_weights = which_have_weights(draft)?;
    draft.merge_repeats();
    let asked = draft.options.weights;
    let normalizes =
        asked == Weights::Normalize || asked == Weights::Checked && draft.format.has_counts();
    let mut sums = sums(&draft.grammar);
    let is_divided = |lhs: usize, sum: Wide| (normalizes || !has_weights[lhs]) && !sum.is_zero();
    for index in 0..draft.origins.len() {
        let rule = draft.grammar.rule(index);
        let sum = sums[rule.lhs.index()];
        if is_divided(rule.lhs.index(), sum) {
            draft.grammar.set_weight(index, rule.weight / sum);
        }
    }
    for (lhs, sum) in sums.iter_mut().enumerate() {
        if is_divided(lhs, *sum) {
            *sum = Wide::ONE;
        }
    }
    if asked == Weights::Raw {
        Ok(())
    } else {
        check_sums(draft, &sums)
    }
}

/// For each nonterminal, whether its rules have weights. Some but not all of them is an error.
fn which_have_weights(draft: &Draft<'_>) -> Result<Vec<bool>, Diagnostic> {
    let mut has_weights = vec![false; draft.grammar.nonterminals().len()];
    let rules = || draft.grammar.rules().zip(&draft.origins);
    for (rule, origin) in rules() {
        has_weights[rule.lhs.index()] |= origin.has_weight;
    }
    let Some(index) =
        rules().position(|(rule, origin)| !origin.has_weight && has_weights[rule.lhs.index()])
    else {
        return Ok(has_weights);
    };
    let name = excerpt(draft.grammar.name(draft.grammar.rule(index).lhs));
    let message = format!("{name} has weights on only some of its rules: this one has none");
    Err(draft
        .diagnostic_at_rule(index, None, message)
        .with_help("give each of its rules a weight, or none of them"))
}

fn check_sums(draft: &mut Draft<'_>, sums: &[Wide]) -> Result<(), Diagnostic> {
    let grammar = &draft.grammar;
    let first_rule_where = |test: fn(Wide) -> bool| {
        grammar
            .rules()
            .position(|rule| test(sums[rule.lhs.index()]))
    };
    let describe = |index: usize| {
        let lhs = grammar.rule(index).lhs;
        format!(
            "the weights of {} sum to {}",
            excerpt(grammar.name(lhs)),
            rounded(sums[lhs.index()])
        )
    };
    let Some(first_off) = first_rule_where(is_off_one) else {
        return Ok(());
    };
    if let Some(index) = first_rule_where(|sum| sum.to_f64() > LARGEST_SUM + ROUNDING) {
        let message = format!("{}, so they are not probabilities", describe(index));
        let help = "--weights normalize divides them by their sum, and --weights raw uses them as they are";
        return Err(draft
            .diagnostic_at_rule(index, None, message)
            .with_help(help));
    }
    let has_rules = grammar.has_rules();
    let mut off = grammar
        .nonterminals()
        .filter(|lhs| has_rules[lhs.index()] && is_off_one(sums[lhs.index()]));
    let first = grammar.rule(first_off).lhs;
    let others: Vec<&str> = off
        .by_ref()
        .filter(|&lhs| lhs != first)
        .map(|lhs| grammar.name(lhs))
        .collect();
    let mut message = format!("{}, not 1", describe(first_off));
    if !others.is_empty() {
        message += &format!("; nor do those of {}", super::slips::list(&others));
    }
    let mut warning = draft.diagnostic_at_rule(first_off, None, message);
    if !sums[first.index()].is_zero() {
        warning = warning
            .with_help("they are used as written; --weights normalize divides them by their sum");
    }
    draft.warnings.push(warning);
    Ok(())
}

/// To nine digits, which hides the rounding of a sum and shows a difference of 1e-6.
pub(crate) fn rounded(sum: Wide) -> String {
    let value: f64 = format!("{:.8e}", sum.to_f64())
        .parse()
        .unwrap_or(f64::INFINITY);
    if value == 0.0 || (1e-5..1e15).contains(&value) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}
