//! From the words of an input to a grammar's terminals, for the words that it lacks too.

mod class;
mod counts;
mod vocabulary;

pub use class::{word_class, word_classes};
pub use counts::WordCounts;
pub use vocabulary::{Reading, UnknownToken, Vocabulary};

/// The terminal that stands for every word that a grammar lacks.
pub const UNK: &str = "<unk>";
