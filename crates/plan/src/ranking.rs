//! The plans of one case, likeliest first.

use prefixprob_grammar::Wide;

/// Joints that differ by less than this, relatively, differ by rounding alone.
const TIE: f64 = 1e-12;

/// One plan's part in explaining a case.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankedPlan {
    /// Its place in [`Recognizer::plans`](crate::Recognizer::plans).
    pub plan: usize,
    /// The probability of this plan and of what was seen.
    pub joint: Wide,
    /// The probability of this plan, given what was seen.
    pub posterior: Wide,
}

/// Why no plan explains a case. Actions are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unexplained {
    /// The grammar lacks this action.
    Unknown(usize),
    /// No plan allows this action after those before it.
    Impossible(usize),
    /// Some plan allows all the actions, but none ends with them.
    Unfinished,
}

/// The plans that explain a case, or the reason why there are none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ranking {
    /// Likeliest first, and equally likely ones in the grammar's order. None has probability zero.
    pub plans: Vec<RankedPlan>,
    /// Set if, and only if, there are no plans.
    pub failure: Option<Unexplained>,
}

impl Ranking {
    /// Ranks the plans by their joints, unless all are zero.
    pub(crate) fn of(joints: &[Wide]) -> Option<Ranking> {
        let total: Wide = joints.iter().copied().sum();
        let mut plans: Vec<RankedPlan> = (joints.iter().enumerate())
            .filter(|(_, joint)| !joint.is_zero())
            .map(|(plan, &joint)| RankedPlan {
                plan,
                joint,
                posterior: joint / total,
            })
            .collect();
        plans.sort_by_key(|ranked| std::cmp::Reverse(ranked.joint));
        let tie =
            |one: &RankedPlan, next: &RankedPlan| (next.joint / one.joint).to_f64() > 1.0 - TIE;
        for tied in plans.chunk_by_mut(tie) {
            tied.sort_by_key(|ranked| ranked.plan);
        }
        let failure = None;
        (!plans.is_empty()).then_some(Ranking { plans, failure })
    }

    pub(crate) fn failed(failure: Unexplained) -> Ranking {
        Ranking {
            plans: Vec::new(),
            failure: Some(failure),
        }
    }
}
