//! The lookaheads made so far, which all threads share.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::compile::Compiled;
use crate::compile::lookahead::{Lookahead, Next};
use crate::number::{Number, OutOfRange};

/// Lookaheads are kept while they take less than this share of the memory limit.
const CACHE_SHARE: usize = 16;

type Made<N> = Result<Box<Lookahead<N>>, OutOfRange>;

/// For `Any`, for `End`, and by category.
pub(crate) struct Lookaheads<N> {
    made: Vec<OnceLock<Made<N>>>,
    bytes: AtomicUsize,
}

impl<N: Number> Lookaheads<N> {
    pub(crate) fn new(categories: usize) -> Lookaheads<N> {
        Lookaheads {
            made: (0..categories + 2).map(|_| OnceLock::new()).collect(),
            bytes: AtomicUsize::new(0),
        }
    }

    /// Calls `work` on the lookahead for `next`.
    pub(crate) fn with<T>(
        &self,
        compiled: &Compiled,
        next: Next,
        work: impl FnOnce(&Lookahead<N>) -> Result<T, OutOfRange>,
    ) -> Result<T, OutOfRange> {
        let place = match next {
            Next::Any => 0,
            Next::End => 1,
            Next::Word(word) => 2 + compiled.lexicon.categories[word.index()] as usize,
        };
        let is_full =
            || self.bytes.load(Ordering::Relaxed) > compiled.options.max_memory / CACHE_SHARE;
        if place > 1 && self.made[place].get().is_none() && is_full() {
            return work(&Lookahead::new(compiled, next)?);
        }
        let made = self.made[place].get_or_init(|| {
            let lookahead = Lookahead::new(compiled, next)?;
            self.bytes.fetch_add(lookahead.bytes(), Ordering::Relaxed);
            Ok(Box::new(lookahead))
        });
        work(made.as_deref().map_err(|&error| error)?)
    }
}
