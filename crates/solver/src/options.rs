//! What a caller may ask of the solver.

/// Limits and choices of method.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) max_memory: u64,
    pub(crate) ldl: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            max_memory: 4 << 30,
            ldl: true,
        }
    }
}

impl Options {
    /// The most memory that the fill of one component may take; 4 GiB unless set.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Options {
        self.max_memory = bytes;
        self
    }

    /// Whether reversible components may go to sprs-ldl, in a build that has it; yes unless set.
    #[must_use]
    pub fn ldl(mut self, allowed: bool) -> Options {
        self.ldl = allowed;
        self
    }
}
