//! A refusal that comes before the system's cap on memory would end the process.

use prefixprob_text::format_size;

/// The bytes that a chain and its equations may take together, if there is a limit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Room(pub Option<u64>);

impl Room {
    /// For a chain that holds so many bytes so far. Growing or sorting it takes as many again.
    #[inline]
    pub fn to_read(self, bytes: usize) -> Result<(), String> {
        self.holds("reading", 2 * bytes)
    }

    /// For so many states and transitions that the graph leaves open. The sizes are the peak that
    /// was measured on one long component, without fill.
    pub fn to_solve(self, states: usize, transitions: usize) -> Result<(), String> {
        self.holds("solving", 330 * states + 130 * transitions)
    }

    #[inline]
    fn holds(self, work: &str, bytes: usize) -> Result<(), String> {
        match self.0 {
            Some(room) if bytes as u64 > room => Err(format!(
                "{work} the chain needs more than the {} of memory that there is room for",
                format_size(room)
            )),
            _ => Ok(()),
        }
    }
}
