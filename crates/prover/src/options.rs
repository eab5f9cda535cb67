//! The limits of a search.

use prefixprob_text::Limits;

/// How far loading a program, or proving one goal, may go.
///
/// ```
/// let options = prefixprob_prover::Options::default().max_steps(1_000_000);
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) max_steps: u64,
    pub(crate) limits: Limits,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            max_steps: Options::DEFAULT_MAX_STEPS,
            limits: Limits::default(),
        }
    }
}

impl Options {
    /// A few seconds of search.
    pub const DEFAULT_MAX_STEPS: u64 = 100_000_000;

    /// Stops a search after this many steps. A step is a call, a retry, a few cells of a term
    /// walked, or four bytes held. The count is the same on every machine.
    #[must_use]
    pub fn max_steps(mut self, steps: u64) -> Options {
        self.max_steps = steps;
        self
    }

    /// The limits on the memory of a search, and on the files that a program includes.
    #[must_use]
    pub fn limits(mut self, limits: &Limits) -> Options {
        self.limits = limits.clone();
        self
    }
}
