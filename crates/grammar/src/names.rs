//! Names numbered in order of first appearance, held in one buffer.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    table: HashTable<u32>,
}

fn slice<'a>(text: &'a str, ends: &[usize], index: u32) -> &'a str {
    let index = index as usize;
    &text[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]]
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + self.len() * (size_of::<usize>() + 2 * size_of::<u32>())
    }

    pub(crate) fn name(&self, index: u32) -> &str {
        slice(&self.text, &self.ends, index)
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        let hash = FxBuildHasher.hash_one(name);
        self.table
            .find(hash, |&index| self.name(index) == name)
            .copied()
    }

    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        if let Some(index) = self.find(name) {
            return index;
        }
        let index = self.ends.len() as u32;
        self.text.push_str(name);
        self.ends.push(self.text.len());
        let hash = |&index: &u32| FxBuildHasher.hash_one(slice(&self.text, &self.ends, index));
        self.table.insert_unique(hash(&index), index, hash);
        index
    }
}
