//! A count of the words that a grammar lacks, and a guess at why it lacks them.

use prefixprob_text::excerpt;

use super::{Reading, Vocabulary};

/// Fewer words than this say nothing about a corpus.
const FEWEST_WORDS: u64 = 4;
/// The cause is guessed from this many unknown words, the first of the input.
const SAMPLE: usize = 256;
const EXAMPLE_CHARS: usize = 30;

/// Counts an input's unknown words, for one warning at its end.
#[derive(Clone, Debug, Default)]
pub struct WordCounts {
    words: u64,
    unknown: u64,
    sample: Vec<String>,
}

impl WordCounts {
    /// Counts one word of the input.
    pub fn count(&mut self, word: &str, reading: Reading) {
        self.words += 1;
        if !matches!(reading, Reading::Known(_)) {
            self.unknown += 1;
            if self.sample.len() < SAMPLE {
                self.sample.push(word.chars().take(EXAMPLE_CHARS).collect());
            }
        }
    }

    /// Adds the counts of a later part of the input.
    pub fn merge(&mut self, later: WordCounts) {
        self.words += later.words;
        self.unknown += later.unknown;
        let room = SAMPLE - self.sample.len();
        self.sample.extend(later.sample.into_iter().take(room));
    }

    /// What the user should know: nothing, or one message that counts the words and names a cause.
    pub fn warnings(&self, vocabulary: &Vocabulary) -> Vec<String> {
        let mostly = self.words >= FEWEST_WORDS && 2 * self.unknown > self.words;
        let help = self
            .cause(vocabulary)
            .or_else(|| mostly.then(|| usual_causes(vocabulary)));
        let stand_in = vocabulary.stand_in();
        if self.unknown == 0 || help.is_none() && stand_in.is_none() {
            return Vec::new();
        }
        let (is, was) = if self.unknown == 1 {
            ("is", "was")
        } else {
            ("are", "were")
        };
        let mut message = format!(
            "{} of {} word{} {is} not in the grammar ({})",
            self.unknown,
            self.words,
            if self.words == 1 { "" } else { "s" },
            examples(self.sample.iter().map(String::as_str)),
        );
        message.extend(stand_in.map(|name| format!(" and {was} read as {name}")));
        message.extend(help.map(|help| format!("\n  help: {help}")));
        vec![message]
    }

    /// A slip that explains most of the unknown words.
    fn cause(&self, vocabulary: &Vocabulary) -> Option<String> {
        let explains = |change: &dyn Fn(&str) -> String| {
            let mended = |word: &&String| vocabulary.exactly(&change(word)).is_some();
            2 * self.sample.iter().filter(mended).count() > self.sample.len()
        };
        let bare = |word: &str| word.trim_matches(|c: char| !c.is_alphanumeric()).to_owned();
        let cause = if explains(&str::to_lowercase) {
            "the grammar has them in another letter case; try --lowercase"
        } else if explains(&str::to_uppercase) {
            "the grammar has them in another letter case: in capitals"
        } else if explains(&bare) {
            "check the tokenisation: words are split at white space only, so put spaces around \
             punctuation"
        } else {
            return None;
        };
        Some(cause.to_owned())
    }
}

fn usual_causes(vocabulary: &Vocabulary) -> String {
    format!(
        "most words are unknown; check their letter case (--lowercase) and tokenisation against \
         the grammar's terminals ({})",
        examples(vocabulary.words())
    )
}

/// The first three different words, quoted and safe to print.
fn examples<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let mut shown: Vec<String> = Vec::new();
    for word in words.map(excerpt) {
        if !shown.contains(&word) {
            if shown.len() == 3 {
                return shown.join(", ") + ", ...";
            }
            shown.push(word);
        }
    }
    shown.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Grammar;

    fn warning(terminals: &str, input: &str) -> String {
        let mut grammar = Grammar::new("S");
        for name in terminals.split(' ') {
            grammar.add_terminal(name);
        }
        let vocabulary = Vocabulary::new(&grammar, None, false).unwrap();
        let mut counts = WordCounts::default();
        for word in input.split(' ') {
            counts.count(word, vocabulary.read(word));
        }
        counts.warnings(&vocabulary).concat()
    }

    #[test]
    fn substituted_words_are_counted() {
        assert_eq!(
            warning("a <unk>", "a x a a x"),
            "2 of 5 words are not in the grammar (`x`) and were read as <unk>"
        );
        assert_eq!(warning("a <unk>", "a a"), "");
        assert_eq!(warning("a", "a a a x"), "");
    }

    #[test]
    fn the_likely_slip_is_named() {
        assert!(warning("the dog", "THE DOG").ends_with("try --lowercase"));
        assert!(warning("the dog ,", "the dog, the dog,").contains("spaces around punctuation"));
        assert!(warning("DT NN", "the dog saw us").ends_with("terminals (`DT`, `NN`)"));
    }
}
