//! Names numbered in order of first appearance, held in one buffer.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    table: HashTable<u32>,
}

#[inline]
fn span(ends: &[usize], index: u32) -> Range<usize> {
    let index = index as usize;
    index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + self.len() * (size_of::<usize>() + 2 * size_of::<u32>())
    }

    #[inline]
    pub(crate) fn name(&self, index: u32) -> &str {
        &self.text[span(&self.ends, index)]
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        // Bytes, to spare the checks of character boundaries.
        let (text, name) = (self.text.as_bytes(), name.as_bytes());
        let is_it = |&index: &u32| text[span(&self.ends, index)] == *name;
        self.table
            .find(FxBuildHasher.hash_one(name), is_it)
            .copied()
    }

    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        if let Some(index) = self.find(name) {
            return index;
        }
        let index = self.ends.len() as u32;
        self.text.push_str(name);
        self.ends.push(self.text.len());
        let text = self.text.as_bytes();
        let hash = |&index: &u32| FxBuildHasher.hash_one(&text[span(&self.ends, index)]);
        self.table.insert_unique(hash(&index), index, hash);
        index
    }
}
