//! The automaton of Knuth, Morris and Pratt that finds the first occurrence of an infix.
//!
//! Its state is the length of the longest beginning of the infix that the text ends with. It is
//! deterministic, so a sentence is counted once however often it contains the infix.

use prefixprob_grammar::Terminal;

pub(super) struct Matcher<'a> {
    pub words: &'a [Terminal],
    /// For each state, the length of the longest proper border of what it has matched.
    fallbacks: Vec<usize>,
}

impl<'a> Matcher<'a> {
    pub fn new(words: &'a [Terminal]) -> Matcher<'a> {
        let mut matcher = Matcher {
            words,
            fallbacks: vec![0, 0],
        };
        for (matched, &word) in words.iter().enumerate().skip(1) {
            matcher
                .fallbacks
                .push(matcher.step(matcher.fallback(matched), word));
        }
        matcher
    }

    /// The number of words, which is also the state in which the infix has been found.
    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn fallback(&self, state: usize) -> usize {
        self.fallbacks[state]
    }

    /// The state after `word`, from a state before the last.
    pub fn step(&self, mut state: usize, word: Terminal) -> usize {
        while state > 0 && self.words[state] != word {
            state = self.fallback(state);
        }
        state + usize::from(self.words[state] == word)
    }

    /// For each length up to that of the infix, whether the infix overlaps itself by that much.
    pub fn overlaps(&self) -> Vec<bool> {
        let mut overlaps = vec![false; self.len() + 1];
        let mut border = self.fallback(self.len());
        while border > 0 {
            overlaps[border] = true;
            border = self.fallback(border);
        }
        overlaps
    }
}
