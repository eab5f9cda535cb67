//! A set of small numbers that gives up its least first.

#[derive(Default)]
pub(super) struct Queue {
    words: Vec<u64>,
    /// A bit for each word that is not zero, so that a long gap is crossed 4,096 at a time.
    summary: Vec<u64>,
}

impl Queue {
    /// Makes room for the numbers below `bound`. The queue must be empty.
    pub(super) fn fit(&mut self, bound: usize) {
        self.words.resize(bound.div_ceil(64), 0);
        self.summary.resize(self.words.len().div_ceil(64), 0);
    }

    #[inline]
    pub(super) fn insert(&mut self, number: u32) {
        let word = number as usize / 64;
        self.words[word] |= 1 << (number % 64);
        self.summary[word / 64] |= 1 << (word % 64);
    }

    pub(super) fn remove_below(&mut self, bound: u32) {
        while let Some(least) = self.pop() {
            if least >= bound {
                return self.insert(least);
            }
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<u32> {
        let group = self.summary.iter().position(|&bits| bits != 0)?;
        let word = group * 64 + self.summary[group].trailing_zeros() as usize;
        let bits = self.words[word];
        self.words[word] = bits & (bits - 1);
        self.summary[group] &= !(u64::from(self.words[word] == 0) << (word % 64));
        Some(word as u32 * 64 + bits.trailing_zeros())
    }
}
