//! The choices that are made when a grammar is compiled.

/// How to compile a grammar, and to run its program.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) assume_consistent: bool,
    pub(crate) max_memory: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            assume_consistent: false,
            max_memory: usize::try_from(4u64 << 30).unwrap_or(usize::MAX),
        }
    }
}

impl Options {
    /// Counts all that follows a prefix, or the first occurrence of an infix, as 1. By default
    /// only finite sentences count.
    #[must_use]
    pub fn assume_consistent(mut self, assume: bool) -> Options {
        self.assume_consistent = assume;
        self
    }

    /// The most memory that the program or one proof may take, in bytes. The default is 4 GiB.
    #[must_use]
    pub fn max_memory(mut self, bytes: usize) -> Options {
        self.max_memory = bytes;
        self
    }
}
