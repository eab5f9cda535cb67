//! The lines to learn from, each distinct one held once.

use prefixprob_grammar::Terminal;
use rustc_hash::FxHashMap;

/// What part of a sentence a line shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observed {
    /// All of it.
    #[default]
    Complete,
    /// Its beginning, which may be all of it.
    Prefix,
}

/// The lines to learn from. One that is repeated is parsed once.
#[derive(Clone, Debug, Default)]
pub struct Corpus {
    /// Each distinct line's number and how often it came.
    lines: FxHashMap<Box<[Terminal]>, (usize, f64)>,
}

pub(super) struct Line {
    pub(super) words: Box<[Terminal]>,
    pub(super) number: usize,
    pub(super) repeats: f64,
}

impl Corpus {
    /// A corpus without lines.
    pub fn new() -> Corpus {
        Corpus::default()
    }

    /// Adds a line, and returns its number. Distinct lines are numbered from 0 as they come.
    pub fn add(&mut self, words: &[Terminal]) -> usize {
        if let Some((number, repeats)) = self.lines.get_mut(words) {
            *repeats += 1.0;
            return *number;
        }
        let number = self.lines.len();
        self.lines.insert(words.into(), (number, 1.0));
        number
    }

    /// The longest first, so that threads finish together, and alike ones side by side, since
    /// lines that are parsed together share the work of what they have in common.
    pub(super) fn into_lines(self) -> Vec<Line> {
        let line = |(words, (number, repeats))| Line {
            words,
            number,
            repeats,
        };
        let mut lines: Vec<Line> = self.lines.into_iter().map(line).collect();
        lines.sort_unstable_by(|a, b| (b.words.len(), &a.words).cmp(&(a.words.len(), &b.words)));
        lines
    }
}
