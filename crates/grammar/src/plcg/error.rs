//! Why a PLCG cannot be made.

/// Why a PLCG cannot be made, changed or expanded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlcgError {
    /// A rule has no left corner.
    #[error("{nonterminal} has an empty rule, which a left-corner grammar cannot have")]
    EmptyRule {
        /// The rule's left-hand side.
        nonterminal: String,
    },
    /// The rules give rise to no such switch.
    #[error("the rules have no switch {switch}")]
    NoSuchSwitch {
        /// The switch's name.
        switch: String,
    },
    /// The switch exists, and cannot choose this.
    #[error("the switch {switch} has no outcome {outcome}")]
    NoSuchOutcome {
        /// The switch's name.
        switch: String,
        /// The outcome's name.
        outcome: String,
    },
    /// A PCFG's weights are no probabilities.
    #[error("no PLCG has this distribution: the weights of {nonterminal} sum to {sum}, not 1")]
    NotNormalized {
        /// Whose rules they are.
        nonterminal: String,
        /// What they sum to.
        sum: String,
    },
    /// Some symbols of a PCFG derive no sentence.
    #[error("no PLCG has this distribution: no sentence is derived by {}", some_of(.nonterminals))]
    Unproductive {
        /// All of them.
        nonterminals: Vec<String>,
    },
    /// The left-corner relation could not be solved.
    #[error("the left corners of {nonterminal} cannot be summed: {cause}")]
    Unsolved {
        /// The goal.
        nonterminal: String,
        /// What the solver said.
        cause: String,
    },
    /// There are too many pairs of a goal and a rule.
    #[error("the PLCG's switches need more than the {limit} bytes of memory allowed")]
    TooLarge {
        /// The limit, in bytes.
        limit: u64,
    },
}

fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 10;
    match names.len().checked_sub(SHOWN) {
        None | Some(0) => names.join(", "),
        Some(more) => format!("{} and {more} more", names[..SHOWN].join(", ")),
    }
}

/// Counts choices against a memory limit. There can be one for every goal and rule, which is
/// quadratic in the size of the file.
pub(super) struct Budget {
    limit: u64,
    choices: u64,
}

impl Budget {
    pub(super) const DEFAULT_LIMIT: u64 = 4 << 30;
    /// A choice, the rule or line that is made of it, and the slack of growing vectors.
    const BYTES_PER_CHOICE: u64 = 256;

    pub(super) fn new(limit: u64) -> Budget {
        Budget { limit, choices: 0 }
    }

    pub(super) fn spend(&mut self, choices: usize) -> Result<(), PlcgError> {
        self.choices += choices as u64;
        if self.choices > self.limit / Budget::BYTES_PER_CHOICE {
            return Err(PlcgError::TooLarge { limit: self.limit });
        }
        Ok(())
    }
}
