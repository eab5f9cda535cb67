//! The results of the calls of `findall/3` that are under way.

use crate::term::Cell;

#[derive(Debug, Default)]
pub(crate) struct Bags {
    /// Frozen terms with their numbers of variables, the innermost call's last.
    pub found: Vec<(Cell, usize)>,
    starts: Vec<usize>,
}

impl Bags {
    pub fn open(&mut self) {
        self.starts.push(self.found.len());
    }

    pub fn close(&mut self) -> Vec<(Cell, usize)> {
        self.found.split_off(self.starts.pop().unwrap_or(0))
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.found[..]) + size_of_val(&self.starts[..])
    }
}
