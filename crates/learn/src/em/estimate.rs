//! The M-step: the probabilities under which expected counts are likeliest.
//!
//! A nonterminal or a switch that was never used keeps its probabilities. The corpus says nothing
//! of them, and nothing that is left reaches them.

use prefixprob_grammar::{AnyGrammar, Choice, Grammar, Plcg, WeightedCfg, Wide};

use super::{TrainError, TrainOptions};
use crate::tally::Tally;

/// A grammar being trained.
pub(super) enum Estimate {
    Pcfg(Grammar),
    Plcg(Box<Plcg>, WeightedCfg),
}

impl Estimate {
    pub(super) fn new(grammar: AnyGrammar, options: &TrainOptions) -> Result<Self, TrainError> {
        Ok(match grammar {
            AnyGrammar::Plcg(plcg) => {
                let weighted = plcg.to_weighted_within(options.max_memory)?;
                Estimate::Plcg(Box::new(plcg), weighted)
            }
            other => Estimate::Pcfg(other.weighted(options.max_memory)?.into_owned()),
        })
    }

    pub(super) fn grammar(&self) -> AnyGrammar {
        match self {
            Estimate::Pcfg(pcfg) => AnyGrammar::Pcfg(pcfg.clone()),
            Estimate::Plcg(plcg, _) => AnyGrammar::Plcg(Plcg::clone(plcg)),
        }
    }

    /// The CFG whose rules are counted.
    pub(super) fn weighted(&self) -> &Grammar {
        match self {
            Estimate::Pcfg(pcfg) => pcfg,
            Estimate::Plcg(_, weighted) => weighted.grammar(),
        }
    }

    /// The estimate from the `counts` of this one's rules.
    pub(super) fn next(&self, counts: &[f64], options: &TrainOptions) -> Result<Self, TrainError> {
        let grammar = match self {
            Estimate::Pcfg(pcfg) => AnyGrammar::Pcfg(next_pcfg(pcfg, counts, options.pseudo_count)),
            Estimate::Plcg(plcg, weighted) => {
                let mut next = Plcg::clone(plcg);
                next.set_choices(next_choices(plcg, weighted, counts, options.pseudo_count))?;
                AnyGrammar::Plcg(next)
            }
        };
        Estimate::new(grammar, options)
    }

    /// The log-likelihood of the pseudo-counts, which EM raises along with that of the lines.
    pub(super) fn log_prior(&self, pseudo_count: Wide) -> f64 {
        if pseudo_count.is_zero() {
            return 0.0;
        }
        let logs: f64 = match self {
            Estimate::Pcfg(pcfg) => pcfg.rules().map(|rule| rule.weight.ln()).sum(),
            Estimate::Plcg(plcg, _) => (plcg.goals().into_iter())
                .flat_map(|goal| plcg.choices(goal))
                .map(|choice| choice.prob.ln())
                .sum(),
        };
        pseudo_count.to_f64() * logs
    }
}

fn next_pcfg(pcfg: &Grammar, counts: &[f64], pseudo_count: Wide) -> Grammar {
    let counts = || counts.iter().map(|&count| Wide::new(count) + pseudo_count);
    let mut totals = vec![(Wide::ZERO, Wide::ZERO); pcfg.nonterminals().len()];
    for (rule, count) in pcfg.rules().zip(counts()) {
        let (uses, weights) = &mut totals[rule.lhs.index()];
        *uses += count;
        *weights += rule.weight;
    }
    let mut next = pcfg.clone();
    for (number, (rule, count)) in pcfg.rules().zip(counts()).enumerate() {
        let (uses, weights) = totals[rule.lhs.index()];
        if !uses.is_zero() {
            next.set_weight(number, count / uses);
        } else if needs_normalising(weights) {
            next.set_weight(number, rule.weight / weights);
        }
    }
    next
}

fn next_choices(plcg: &Plcg, weighted: &WeightedCfg, counts: &[f64], pseudo: Wide) -> Vec<Choice> {
    let mut tally = Tally::default();
    for (step, &count) in weighted.steps().iter().zip(counts) {
        if count > 0.0 {
            (step.choices()).for_each(|(switch, outcome)| tally.add(switch, outcome, count));
        }
    }
    let mut next = Vec::new();
    for goal in plcg.goals() {
        for outcomes in plcg.choices(goal).chunk_by(|a, b| a.switch == b.switch) {
            let mut shares: Vec<Wide> = outcomes.iter().map(|c| tally.of(c) + pseudo).collect();
            if shares.iter().all(|share| share.is_zero()) {
                shares = outcomes.iter().map(|choice| choice.prob).collect();
                if !needs_normalising(shares.iter().copied().sum()) {
                    continue;
                }
            }
            let total: Wide = shares.iter().copied().sum();
            let taken = outcomes.iter().zip(shares).filter(|(_, s)| !s.is_zero());
            next.extend(taken.map(|(c, share)| Choice::new(c.switch, c.outcome, share / total)));
        }
    }
    next
}

/// Whether weights with this sum are raw ones, which must not get into a file of probabilities.
fn needs_normalising(sum: Wide) -> bool {
    !sum.is_zero() && (sum.to_f64() - 1.0).abs() > 1e-9
}
