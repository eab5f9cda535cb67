//! The distribution of the next word, from either engine.

use std::cmp::Reverse;
use std::f64::consts::LN_2;

use prefixprob_grammar::{Terminal, Wide};

/// P(word | prefix) for every terminal, and for the end of the sentence.
#[derive(Clone, Debug)]
pub struct NextWords(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Chart(prefixprob_chart::NextWords),
    /// The possible words in order of their numbers, after `None` for the end.
    Listed(Vec<(Option<Terminal>, Wide)>),
}

impl NextWords {
    pub(crate) fn from_chart(next: prefixprob_chart::NextWords) -> NextWords {
        NextWords(Kind::Chart(next))
    }

    /// From P(prefix word) for each word, P(the prefix is a sentence) and P(prefix).
    pub(crate) fn from_joint(words: Vec<(Terminal, Wide)>, end: Wide, prefix: Wide) -> NextWords {
        let words = words.into_iter().map(|(word, joint)| (Some(word), joint));
        let mut listed: Vec<_> = (words.chain([(None, end)]))
            .filter(|(_, joint)| !joint.is_zero() && !prefix.is_zero())
            .map(|(word, joint)| (word, joint / prefix))
            .collect();
        listed.sort_unstable();
        NextWords(Kind::Listed(listed))
    }

    /// The probability of a word, or with `None` of the end of the sentence.
    pub fn prob(&self, word: Option<Terminal>) -> Wide {
        match &self.0 {
            Kind::Chart(next) => word.map_or_else(|| next.end(), |word| next.prob(word)),
            Kind::Listed(listed) => (listed.binary_search_by_key(&word, |&(word, _)| word))
                .map_or(Wide::ZERO, |index| listed[index].1),
        }
    }

    /// The `k` likeliest, likeliest first, and none of probability zero. `None` is the end.
    pub fn top(&self, k: usize) -> Vec<(Option<Terminal>, Wide)> {
        match &self.0 {
            Kind::Chart(next) => next.top(k),
            Kind::Listed(listed) => {
                let mut top = listed.clone();
                top.sort_by_key(|&(word, prob)| (Reverse(prob), word.is_none()));
                top.truncate(k);
                top
            }
        }
    }

    /// The entropy in bits, the end of the sentence included.
    pub fn entropy(&self) -> f64 {
        match &self.0 {
            Kind::Chart(next) => next.entropy(),
            Kind::Listed(listed) => {
                let nats = listed.iter().map(|(_, prob)| -prob.to_f64() * prob.ln());
                (nats.sum::<f64>() / LN_2).max(0.0)
            }
        }
    }
}
