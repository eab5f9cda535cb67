//! First sets, by which the parser passes over nonterminals that the next word rules out.
//!
//! Words that begin the same nonterminals form a class, so that the tables of a grammar with a large
//! vocabulary grow with its parts of speech. Tables that would still be too large are left out,
//! which costs the parser time and changes no answer.

use prefixprob_grammar::{Grammar, Nonterminal, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::text::{Atoms, Facts};

/// The most pairs of a class and a nonterminal that are worth their time to load.
const MOST_PAIRS: usize = 200_000;

/// The facts `class/2` and `begins/2`, for the given rules of `grammar`.
pub(super) fn tables<'a>(
    grammar: &Grammar,
    rules: impl Iterator<Item = (Nonterminal, &'a [Symbol])>,
    may_be_empty: impl Fn(Nonterminal) -> bool,
    atoms: &Atoms,
) -> [Facts; 2] {
    let mut class = Facts::new(
        "class",
        &["Word", "Class"],
        "words of one class begin the same nonterminals.",
    );
    let mut begins = Facts::new(
        "begins",
        &["A", "Class"],
        "A can begin with a word of that class, or be empty.",
    );
    let optional: Vec<_> = grammar
        .nonterminals()
        .filter(|&symbol| may_be_empty(symbol))
        .collect();
    let corners = Corners::of(grammar, rules, may_be_empty);
    let classes = corners.classes(&optional);
    if let Some(Classes { of_words, members }) = classes {
        for (word, number) in grammar.terminals().zip(of_words) {
            if let Some(number) = number {
                class.add(format_args!("{}, {number}", atoms.word(word)));
            }
        }
        class.add(format_args!("any(word), any"));
        for (number, members) in (1..).zip(members) {
            for member in members {
                begins.add(format_args!("{}, {number}", atoms.nonterminal(member)));
            }
        }
    } else {
        class.add(format_args!("_, any"));
    }
    for symbol in grammar.nonterminals() {
        begins.add(format_args!("{}, any", atoms.nonterminal(symbol)));
    }
    for symbol in optional {
        begins.add(format_args!("{}, none", atoms.nonterminal(symbol)));
    }
    [class, begins]
}

/// For each symbol, the nonterminals with a rule that can begin with it.
struct Corners {
    of_words: Vec<Vec<Nonterminal>>,
    of_nonterminals: Vec<Vec<Nonterminal>>,
}

struct Classes {
    /// From 1; none for a word that begins nothing.
    of_words: Vec<Option<usize>>,
    members: Vec<Vec<Nonterminal>>,
}

impl Corners {
    fn of<'a>(
        grammar: &Grammar,
        rules: impl Iterator<Item = (Nonterminal, &'a [Symbol])>,
        may_be_empty: impl Fn(Nonterminal) -> bool,
    ) -> Corners {
        let mut of_words = vec![Vec::new(); grammar.terminals().len()];
        let mut of_nonterminals = vec![Vec::new(); grammar.nonterminals().len()];
        for (lhs, rhs) in rules {
            for &symbol in rhs {
                match symbol {
                    Symbol::Terminal(word) => of_words[word.index()].push(lhs),
                    Symbol::Nonterminal(corner) => of_nonterminals[corner.index()].push(lhs),
                }
                if !matches!(symbol, Symbol::Nonterminal(corner) if may_be_empty(corner)) {
                    break;
                }
            }
        }
        for parents in of_words.iter_mut().chain(&mut of_nonterminals) {
            parents.sort_unstable();
            parents.dedup();
        }
        Corners {
            of_words,
            of_nonterminals,
        }
    }

    /// A class for each set of parents that a word has, unless they would be too large.
    fn classes(&self, optional: &[Nonterminal]) -> Option<Classes> {
        let mut classes = Classes {
            of_words: Vec::new(),
            members: Vec::new(),
        };
        let (mut numbers, mut pairs) = (FxHashMap::default(), 0);
        for parents in &self.of_words {
            let number = (!parents.is_empty()).then(|| {
                *numbers.entry(parents).or_insert_with(|| {
                    let members = self.ancestors(parents, optional);
                    pairs += members.len();
                    classes.members.push(members);
                    classes.members.len()
                })
            });
            classes.of_words.push(number);
            if pairs > MOST_PAIRS {
                return None;
            }
        }
        Some(classes)
    }

    /// `parents`, all that can begin with one of them, and `optional`, in order.
    fn ancestors(&self, parents: &[Nonterminal], optional: &[Nonterminal]) -> Vec<Nonterminal> {
        let (mut waiting, mut seen) = (parents.to_vec(), FxHashSet::default());
        while let Some(symbol) = waiting.pop() {
            if seen.insert(symbol) {
                waiting.extend(&self.of_nonterminals[symbol.index()]);
            }
        }
        seen.extend(optional);
        let mut members: Vec<_> = seen.into_iter().collect();
        members.sort_unstable();
        members
    }
}
