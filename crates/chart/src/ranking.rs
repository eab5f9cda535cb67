//! An order of the vocabulary in which the likeliest next words are found without trying all.
//!
//! Within a category, P(word | prefix) = Σ forward(A) · weight(A → word) is at most
//! share(word) · Σ forward(A) · peak(A), where a symbol's peak is its heaviest rule in the
//! category and a word's share is its greatest weight relative to the peaks. Words stand by
//! falling share, so a search leaves a category at the first word whose bound is too low.

use std::cmp::Reverse;

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;

use crate::compile::lexicon::Lexicon;
use crate::lists::Lists;

pub(crate) struct Ranking {
    /// By category: its symbols with their peaks.
    pub(crate) peaks: Lists<(u32, Wide)>,
    /// By category: its words with their shares, the greatest first.
    pub(crate) words: Lists<(Terminal, Wide)>,
}

impl Ranking {
    pub(crate) fn new(lexicon: &Lexicon) -> Ranking {
        let keyed = lexicon
            .categories
            .iter()
            .enumerate()
            .map(|(word, &category)| (category, Terminal::from_index(word)));
        let members = Lists::grouped(lexicon.symbols.len(), keyed);
        let mut ranking = Ranking {
            peaks: Lists::default(),
            words: Lists::default(),
        };
        for (category, words) in members.iter().enumerate() {
            let peak = |at: usize| {
                words
                    .iter()
                    .map(|&word| lexicon.of(word)[at].1)
                    .max()
                    .unwrap_or_default()
            };
            ranking.peaks.push(
                lexicon.symbols[category]
                    .iter()
                    .enumerate()
                    .map(|(at, &symbol)| (symbol, peak(at))),
            );
            let share = |word: Terminal| {
                let relative = lexicon
                    .of(word)
                    .iter()
                    .zip(&ranking.peaks[category])
                    .map(|(rule, peak)| rule.1 / peak.1);
                relative.max().unwrap_or_default()
            };
            let mut shares: Vec<_> = words.iter().map(|&word| (word, share(word))).collect();
            shares.sort_by_key(|&(_, share)| Reverse(share));
            ranking.words.push(shares);
        }
        ranking
    }
}
