//! The choices that a left-corner parser makes on a treebank, and the PLCG that they estimate.
//!
//! In preorder, the rules down the left edge of a goal follow one another, up to the first that
//! begins with a word. So the choices can be read off the derivations without any trees.

use prefixprob_grammar::{Choice, Outcome, Plcg, PlcgError, Switch, Symbol, Wide};

use super::derivations::Derivations;
use crate::tally::Tally;

pub(super) fn estimate(
    derivations: &Derivations,
    smoothing: Wide,
    max_memory: u64,
) -> Result<Plcg, PlcgError> {
    let pcfg = &derivations.pcfg;
    let mut plcg = match smoothing.is_zero() {
        true => Plcg::uniform(pcfg)?,
        false => Plcg::from_pcfg_within(pcfg, max_memory)?,
    };
    let tally = count_choices(derivations);
    let mut estimates = Vec::new();
    for goal in plcg.goals() {
        for prior in plcg.choices(goal).chunk_by(|a, b| a.switch == b.switch) {
            let counts: Vec<Wide> = prior.iter().map(|choice| tally.of(choice)).collect();
            let distinct = counts.iter().filter(|count| !count.is_zero()).count();
            let strength = smoothing * Wide::new(distinct as f64);
            let total = counts.iter().copied().sum::<Wide>() + strength;
            for (choice, count) in prior.iter().zip(counts) {
                let share = count + strength * choice.prob;
                if !share.is_zero() {
                    estimates.push(Choice::new(choice.switch, choice.outcome, share / total));
                }
            }
        }
    }
    plcg.set_choices(estimates)?;
    Ok(plcg)
}

/// Counts `att(G)` even where that switch does not exist, and is then never asked for.
fn count_choices(Derivations { pcfg, rules }: &Derivations) -> Tally {
    let rule = |number: &u32| pcfg.rule(*number as usize);
    let mut tally = Tally::default();
    let mut count = |switch, outcome| tally.add(switch, outcome, 1.0);
    for edge in rules.split_inclusive(|number| matches!(rule(number).rhs[0], Symbol::Terminal(_))) {
        let goal = rule(&edge[0]).lhs;
        count(Switch::Att(goal), Outcome::Attach);
        for (depth, number) in edge.iter().enumerate() {
            let corner = rule(number).rhs[0];
            count(Switch::Lc(goal, corner), Outcome::Rule(*number as usize));
            if depth > 0 && rule(number).lhs == goal {
                count(Switch::Att(goal), Outcome::Project);
            }
            if let Symbol::Terminal(word) = corner {
                count(Switch::First(goal), Outcome::Word(word));
            }
        }
    }
    tally
}
