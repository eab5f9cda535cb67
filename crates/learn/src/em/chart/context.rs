//! Which words can stand just before and just after each nonterminal.
//!
//! A span whose neighbours cannot is in no parse. Leaving those out makes left recursion (by the
//! word before) and right recursion (by the word after) cost linear time. Words are hashed into
//! a few buckets, which errs only toward keeping a span.

use prefixprob_grammar::{Grammar, Symbol};

use super::lanes::Mask;

/// A set of buckets.
type Words = u128;

const BUCKETS: usize = Words::BITS as usize;
/// The bucket of the beginning and the end of a line.
const EDGE: usize = BUCKETS - 1;

fn bucket(word: Option<usize>) -> usize {
    word.map_or(EDGE, |word| word % EDGE)
}

pub(super) struct Contexts {
    pub(super) before: Neighbours,
    pub(super) after: Neighbours,
}

/// For each bucket and then each nonterminal by rank, 1 if they can be neighbours and else 0.
pub(super) struct Neighbours(Vec<u8>);

impl Contexts {
    pub(super) fn of(grammar: &Grammar, by_rank: &[u32]) -> Contexts {
        let side = |mirrored| {
            let sets = followers(grammar, mirrored);
            let mut table = Vec::with_capacity(BUCKETS * sets.len());
            for bucket in 0..BUCKETS {
                table.extend(
                    by_rank
                        .iter()
                        .map(|&s| (sets[s as usize] >> bucket) as u8 & 1),
                );
            }
            Neighbours(table)
        };
        Contexts {
            before: side(true),
            after: side(false),
        }
    }
}

impl Neighbours {
    /// Gives each nonterminal the lanes whose word, or edge of the line, it can stand beside.
    pub(super) fn fill(&self, masks: &mut [Mask], words: impl Iterator<Item = Option<usize>>) {
        masks.fill(0);
        for (lane, word) in words.enumerate() {
            let fits = &self.0[bucket(word) * masks.len()..];
            for (mask, &fits) in masks.iter_mut().zip(fits) {
                *mask |= Mask::from(fits) << lane;
            }
        }
    }
}

/// The FOLLOW sets of the grammar, or of its mirror image.
fn followers(grammar: &Grammar, mirrored: bool) -> Vec<Words> {
    let at = |rhs: &[Symbol], place: usize| match mirrored {
        true => rhs[rhs.len() - 1 - place],
        false => rhs[place],
    };
    let mut first = Flow::new(grammar);
    for rule in grammar.rules() {
        match at(rule.rhs, 0) {
            Symbol::Terminal(word) => {
                first.sets[rule.lhs.index()] |= 1 << bucket(Some(word.index()))
            }
            Symbol::Nonterminal(corner) => first.into[corner.index()].push(rule.lhs.index()),
        }
    }
    let first = first.settle();
    let mut follow = Flow::new(grammar);
    follow.sets[grammar.start().index()] = 1 << EDGE;
    for rule in grammar.rules() {
        for place in 0..rule.rhs.len() {
            let Symbol::Nonterminal(symbol) = at(rule.rhs, place) else {
                continue;
            };
            let set = &mut follow.sets[symbol.index()];
            match (place + 1 < rule.rhs.len()).then(|| at(rule.rhs, place + 1)) {
                Some(Symbol::Terminal(word)) => *set |= 1 << bucket(Some(word.index())),
                Some(Symbol::Nonterminal(next)) => *set |= first[next.index()],
                None => follow.into[rule.lhs.index()].push(symbol.index()),
            }
        }
    }
    follow.settle()
}

/// A set for each nonterminal, and the others that must contain it.
struct Flow {
    sets: Vec<Words>,
    into: Vec<Vec<usize>>,
}

impl Flow {
    fn new(grammar: &Grammar) -> Flow {
        let count = grammar.nonterminals().len();
        Flow {
            sets: vec![0; count],
            into: vec![Vec::new(); count],
        }
    }

    /// Each set can grow only once for each bucket, which bounds the work.
    fn settle(mut self) -> Vec<Words> {
        let mut grown: Vec<usize> = (0..self.sets.len()).collect();
        while let Some(from) = grown.pop() {
            for &to in &self.into[from] {
                if self.sets[from] & !self.sets[to] != 0 {
                    self.sets[to] |= self.sets[from];
                    grown.push(to);
                }
            }
        }
        self.sets
    }
}

/// The masks of [`Neighbours::fill`] for the positions of a batch, as many as are cheap to keep.
#[derive(Default)]
pub(super) struct MaskCache {
    positions: Vec<Option<usize>>,
    masks: Vec<Mask>,
}

impl MaskCache {
    const MOST_MASKS: usize = 1 << 22;

    pub(super) fn begin(&mut self, positions: usize, nonterminals: usize) {
        let kept = positions.min(MaskCache::MOST_MASKS / nonterminals).max(1);
        self.positions.clear();
        self.positions.resize(kept, None);
        self.masks.resize(kept * nonterminals, 0);
    }

    pub(super) fn get(&mut self, position: usize, fill: impl FnOnce(&mut [Mask])) -> &[Mask] {
        let nonterminals = self.masks.len() / self.positions.len();
        let place = position % self.positions.len();
        let masks = &mut self.masks[place * nonterminals..][..nonterminals];
        if self.positions[place].replace(position) != Some(position) {
            fill(masks);
        }
        masks
    }
}
