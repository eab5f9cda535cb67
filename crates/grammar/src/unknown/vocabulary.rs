//! Which terminal a word is read as.

use std::borrow::Cow;

use prefixprob_text::{clean, excerpt, straighten_quotes};
use rustc_hash::FxHashMap;

use super::UNK;
use super::class::Class;
use crate::names::Names;
use crate::{Grammar, Terminal};

/// What became of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// The grammar has the word.
    Known(Terminal),
    /// The grammar lacks it, and this terminal stands in: `<unk>` or a word class.
    Substituted(Terminal),
    /// The grammar lacks it, and nothing stands in.
    Unknown,
}

impl Reading {
    /// The terminal that the word is read as, if any.
    pub fn terminal(self) -> Option<Terminal> {
        match self {
            Reading::Known(terminal) | Reading::Substituted(terminal) => Some(terminal),
            Reading::Unknown => None,
        }
    }
}

/// The token that was named to stand for unknown words is not in the grammar.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the grammar has no terminal {} to read unknown words as (--unk)", excerpt(.token))]
pub struct UnknownToken {
    token: String,
}

/// Reads words as a grammar's terminals.
///
/// A word that the grammar lacks is read as its finest [class](super::word_classes) that the
/// grammar has, `<unk>` being the coarsest, or failing that as the most similar class.
///
/// ```
/// use prefixprob_grammar::{Grammar, Reading, Vocabulary};
///
/// let mut grammar = Grammar::new("S");
/// let (dog, unk) = (grammar.add_terminal("dog"), grammar.add_terminal("<unk>"));
/// let vocabulary = Vocabulary::new(&grammar, None, true)?;
/// assert_eq!(vocabulary.read("Dog"), Reading::Known(dog));
/// assert_eq!(vocabulary.read("kumquat"), Reading::Substituted(unk));
/// # Ok::<(), prefixprob_grammar::UnknownToken>(())
/// ```
#[derive(Clone, Debug)]
pub struct Vocabulary {
    words: Names,
    unk: Option<Terminal>,
    /// The stand-in for every class; empty if the grammar has no classes.
    classes: FxHashMap<Class, Terminal>,
    lowercase: bool,
}

impl Vocabulary {
    /// The vocabulary of `grammar`.
    ///
    /// `unk` names the one terminal that stands for all unknown words; if it is empty, none does.
    /// With `lowercase`, a word is put in lower case, unless the grammar has it only as written.
    pub fn new(
        grammar: &Grammar,
        unk: Option<&str>,
        lowercase: bool,
    ) -> Result<Vocabulary, UnknownToken> {
        let (unk, classes) = match unk {
            None => (grammar.terminal(UNK), class_stand_ins(grammar)),
            Some("") => (None, FxHashMap::default()),
            Some(token) => match grammar.terminal(&clean(token)) {
                Some(terminal) => (Some(terminal), FxHashMap::default()),
                None => {
                    return Err(UnknownToken {
                        token: token.to_owned(),
                    });
                }
            },
        };
        let mut words = Names::default();
        for terminal in grammar.terminals() {
            words.intern(grammar.name(terminal));
        }
        Ok(Vocabulary {
            words,
            unk,
            classes,
            lowercase,
        })
    }

    /// What the word is read as, and why.
    pub fn read(&self, word: &str) -> Reading {
        let folded = match self.lowercase {
            true => Cow::Owned(word.to_lowercase()),
            false => Cow::Borrowed(word),
        };
        if let Some(terminal) = self.exactly(&folded).or_else(|| self.exactly(word)) {
            return Reading::Known(terminal);
        }
        let stand_in = match self.classes.is_empty() {
            true => self.unk,
            false => self.classes.get(&Class::of(&folded)).copied(),
        };
        match stand_in {
            Some(terminal) => Reading::Substituted(terminal),
            None => self
                .with_other_quotes(&folded)
                .map_or(Reading::Unknown, Reading::Known),
        }
    }

    /// The terminal that the word is read as, if any.
    pub fn terminal(&self, word: &str) -> Option<Terminal> {
        self.read(word).terminal()
    }

    pub(super) fn exactly(&self, word: &str) -> Option<Terminal> {
        let index = self.words.find(word)?;
        Some(Terminal::from_index(index as usize))
    }

    /// Editors curl quotes as one types, in the input or in the grammar.
    fn with_other_quotes(&self, word: &str) -> Option<Terminal> {
        let straight = straighten_quotes(word);
        self.exactly(&straight)
            .or_else(|| self.exactly(&word.replace('\'', "’")))
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        (0..self.words.len()).map(|index| self.words.name(index as u32))
    }

    /// What unknown words are read as, for a message.
    pub(super) fn stand_in(&self) -> Option<&str> {
        match self.classes.is_empty() {
            true => self.unk.map(|unk| self.words.name(unk.index() as u32)),
            false => Some("<unk> classes by shape and suffix"),
        }
    }
}

fn class_stand_ins(grammar: &Grammar) -> FxHashMap<Class, Terminal> {
    if !grammar
        .terminals()
        .any(|terminal| grammar.name(terminal).starts_with("<unk-"))
    {
        return FxHashMap::default();
    }
    let terminal = |class: Class| grammar.terminal(&class.name());
    let present: Vec<Class> = Class::all()
        .filter(|&class| terminal(class).is_some())
        .collect();
    let stand_in = |class: Class| {
        let most_alike = || {
            present
                .iter()
                .rev()
                .max_by_key(|&&other| class.likeness(other))
        };
        (class.backoff().into_iter().find_map(terminal))
            .or(grammar.terminal(UNK))
            .or_else(|| terminal(*most_alike()?))
    };
    Class::all()
        .filter(|_| !present.is_empty())
        .filter_map(|class| Some((class, stand_in(class)?)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_as(terminals: &str, unk: Option<&str>, lowercase: bool, word: &str) -> String {
        let mut grammar = Grammar::new("S");
        for name in terminals.split(' ') {
            grammar.add_terminal(name);
        }
        let terminal = Vocabulary::new(&grammar, unk, lowercase)
            .unwrap()
            .terminal(word);
        terminal
            .map_or("", |terminal| grammar.name(terminal))
            .to_owned()
    }

    #[test]
    fn a_word_backs_off_to_a_class_that_the_grammar_has() {
        let classes = "<unk-lower-ing> <unk-lower> <unk-cap-s>";
        assert_eq!(
            read_as(classes, None, false, "self-winding"),
            "<unk-lower-ing>"
        );
        assert_eq!(read_as(classes, None, false, "wound"), "<unk-lower>");
        assert_eq!(read_as(classes, None, false, "Paris-Nord"), "<unk-cap-s>");
        assert_eq!(read_as(classes, None, false, "42"), "<unk-lower>");
        assert_eq!(read_as("<unk-lower> <unk>", None, false, "42"), "<unk>");
    }

    #[test]
    fn a_named_token_replaces_all_other_stand_ins() {
        assert_eq!(
            read_as("<unk-lower> <unk> OOV", Some("OOV"), false, "a"),
            "OOV"
        );
        assert_eq!(read_as("<unk>", Some(""), false, "a"), "");
        assert!(Vocabulary::new(&Grammar::new("S"), Some("OOV"), false).is_err());
    }

    #[test]
    fn lowercase_keeps_words_that_the_grammar_has_only_as_written() {
        assert_eq!(read_as("The the I", None, true, "The"), "the");
        assert_eq!(read_as("The the I", None, true, "I"), "I");
        assert_eq!(read_as("the", None, false, "The"), "");
    }

    #[test]
    fn curled_quotes_match_straight_ones() {
        assert_eq!(read_as("it's", None, false, "it’s"), "it's");
        assert_eq!(read_as("it’s", None, false, "it's"), "it’s");
    }
}
