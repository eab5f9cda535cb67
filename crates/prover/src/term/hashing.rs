//! Finding a numbered thing by its cells, which lie in some other array.

use hashbrown::HashTable;

use super::Cell;

#[inline]
pub(crate) fn hash_cells(first: u32, rest: &[Cell]) -> u32 {
    const MULTIPLIER: u64 = 0xf135_7aea_2e62_a9c5;
    let mix = |hash: u64, bits: u32| hash.wrapping_add(bits.into()).wrapping_mul(MULTIPLIER);
    let hash = rest
        .iter()
        .fold(mix(1, first), |hash, cell| mix(hash, cell.bits()));
    (hash >> 32) as u32
}

/// A set of numbers, each kept with its hash: growing would else miss the cache for every one.
#[derive(Clone, Debug, Default)]
pub(crate) struct ByHash(HashTable<(u32, u32)>);

/// The table takes its bucket from the lowest bits, and its tag from the highest.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

impl ByHash {
    #[inline]
    pub fn find(&self, hash: u32, is_it: impl Fn(u32) -> bool) -> Option<u32> {
        let is_it = |&(known, number): &(u32, u32)| known == hash && is_it(number);
        self.0.find(spread(hash), is_it).map(|&(_, number)| number)
    }

    /// Adds a number that is not in the set.
    #[inline]
    pub fn add(&mut self, hash: u32, number: u32) {
        self.0
            .insert_unique(spread(hash), (hash, number), |&(hash, _)| spread(hash));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// At the usual load. It depends on the numbers alone, and not on what was held before.
    pub fn bytes(&self) -> usize {
        16 * self.0.len()
    }
}
