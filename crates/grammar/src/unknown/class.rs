//! Classes of words by shape and suffix, such as `<unk-cap-s>`.
//!
//! Stored grammars hold these names, so a word must keep its class in every later release.

use super::UNK;

const SHAPES: [&str; 5] = ["lower", "cap", "upper", "num", "sym"];
const LOWER: usize = 0;
const CAPITALISED: usize = 1;
const UPPER: usize = 2;
const NUMBER: usize = 3;
const SYMBOL: usize = 4;

/// English endings that tell a part of speech. The first that fits counts.
const SUFFIXES: [&str; 16] = [
    "ing", "ed", "ly", "ion", "ity", "ness", "ment", "ous", "ive", "ble", "est", "er", "al", "ic",
    "y", "s",
];

/// The class of a word, or the coarser class of all words that share some of its features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Class {
    shape: usize,
    dash: bool,
    suffix: Option<usize>,
}

impl Class {
    pub(super) fn of(word: &str) -> Class {
        let letters = || word.chars().filter(|c| c.is_alphabetic());
        let shape = if word.chars().any(char::is_numeric) {
            NUMBER
        } else if letters().next().is_none() {
            SYMBOL
        } else if letters().nth(1).is_some() && letters().all(char::is_uppercase) {
            UPPER
        } else if letters().take(1).all(char::is_uppercase) {
            CAPITALISED
        } else {
            LOWER
        };
        let ends_in = |suffix: &&str| {
            let stem = word.strip_suffix(suffix).unwrap_or("");
            stem.chars().nth(1).is_some() && !(*suffix == "s" && stem.ends_with('s'))
        };
        let has_endings = matches!(shape, LOWER | CAPITALISED);
        Class {
            shape,
            dash: shape != SYMBOL && word.trim_matches('-').contains('-'),
            suffix: SUFFIXES.iter().position(ends_in).filter(|_| has_endings),
        }
    }

    pub(super) fn all() -> impl Iterator<Item = Class> {
        (0..SHAPES.len()).flat_map(|shape| {
            let suffixes = [None].into_iter().chain((0..SUFFIXES.len()).map(Some));
            suffixes.flat_map(move |suffix| {
                [false, true].map(|dash| Class {
                    shape,
                    dash,
                    suffix,
                })
            })
        })
    }

    pub(super) fn name(self) -> String {
        let features = [
            Some(SHAPES[self.shape]),
            self.dash.then_some("dash"),
            self.suffix.map(|suffix| SUFFIXES[suffix]),
        ];
        let features: Vec<&str> = features.into_iter().flatten().collect();
        format!("<unk-{}>", features.join("-"))
    }

    /// This class and the coarser ones that hold it, finest first.
    pub(super) fn backoff(self) -> Vec<Class> {
        let (dash, suffix) = (false, None);
        let mut classes = Vec::new();
        for class in [
            self,
            Class { dash, ..self },
            Class { suffix, ..self },
            Class {
                dash,
                suffix,
                ..self
            },
        ] {
            if !classes.contains(&class) {
                classes.push(class);
            }
        }
        classes
    }

    /// How well `other` stands in for this class: greater is better.
    pub(super) fn likeness(self, other: Class) -> impl Ord {
        (
            self.shape == other.shape,
            self.suffix == other.suffix,
            other.suffix.is_none(),
            self.dash == other.dash,
        )
    }
}

/// The terminal that stands for a rare word, by its shape and suffix.
///
/// ```
/// use prefixprob_grammar::word_class;
///
/// assert_eq!(word_class("Kumquats"), "<unk-cap-s>");
/// assert_eq!(word_class("self-winding"), "<unk-lower-dash-ing>");
/// assert_eq!(word_class("1,024"), "<unk-num>");
/// ```
pub fn word_class(word: &str) -> String {
    Class::of(word).name()
}

/// Every class that holds the word, from its own to `<unk>`.
///
/// ```
/// let classes = prefixprob_grammar::word_classes("Kumquats");
/// assert_eq!(classes, ["<unk-cap-s>", "<unk-cap>", "<unk>"]);
/// ```
pub fn word_classes(word: &str) -> Vec<String> {
    let classes = Class::of(word).backoff().into_iter().map(Class::name);
    classes.chain([UNK.to_owned()]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_keep_their_classes() {
        for (word, class) in [
            ("kumquat", "lower"),
            ("Évora", "cap"),
            ("I", "cap"),
            ("NATO", "upper"),
            ("1990s", "num"),
            ("F-16", "num-dash"),
            ("--", "sym"),
            ("quickly", "lower-ly"),
            ("glass", "lower"),
            ("darkness", "lower-ness"),
            ("red", "lower"),
            ("猫", "lower"),
        ] {
            assert_eq!(word_class(word), format!("<unk-{class}>"), "{word}");
        }
    }
}
