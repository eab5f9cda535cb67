//! The rules of one word, by word.

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;
use rustc_hash::FxHashMap;

use crate::compile::network::summed;
use crate::compile::normal::NormalForm;
use crate::lists::Lists;

pub(crate) struct Lexicon {
    /// By word: the symbols that have a rule to it, with that rule's weight.
    pub(crate) entries: Lists<(u32, Wide)>,
    /// By word: its category. Words with the same symbols, in the same order, share one.
    pub(crate) categories: Vec<u32>,
    /// By category: those symbols.
    pub(crate) symbols: Lists<u32>,
}

impl Lexicon {
    pub(crate) fn new(form: &NormalForm, words: usize) -> Lexicon {
        let keyed = form
            .lexical
            .iter()
            .map(|&(symbol, word, weight)| (word.index() as u32, (symbol, weight)));
        let entries = summed(&Lists::grouped(words, keyed), form.symbols);
        let owners: Vec<u32> = entries.items().iter().map(|&(symbol, _)| symbol).collect();
        let mut numbers = FxHashMap::default();
        let mut symbols = Lists::default();
        let categories = (0..words).map(|word| {
            let owners = &owners[entries.range(word)];
            *numbers.entry(owners).or_insert_with(|| {
                symbols.push(owners.iter().copied());
                symbols.len() as u32 - 1
            })
        });
        let categories = categories.collect();
        Lexicon {
            entries,
            categories,
            symbols,
        }
    }

    /// The symbols that have a rule to `word`: none if it belongs to another grammar.
    #[inline(always)]
    pub(crate) fn of(&self, word: Terminal) -> &[(u32, Wide)] {
        if word.index() < self.entries.len() {
            &self.entries[word.index()]
        } else {
            &[]
        }
    }
}
