//! What the states are called. Memory follows the states that occur, never a number in the file.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Debug)]
pub(crate) enum States {
    /// The numbers below this one.
    Counted(u32),
    /// These numbers, ascending.
    Numbered(Vec<u32>),
    Named(Names),
}

impl States {
    pub fn len(&self) -> usize {
        match self {
            States::Counted(count) => *count as usize,
            States::Numbered(numbers) => numbers.len(),
            States::Named(names) => names.ends.len(),
        }
    }

    pub fn name(&self, state: u32) -> Cow<'_, str> {
        match self {
            States::Counted(_) => state.to_string().into(),
            States::Numbered(numbers) => numbers[state as usize].to_string().into(),
            States::Named(names) => names.name(state).into(),
        }
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        match self {
            States::Named(names) => names.number(name),
            _ => self.of_number(name.parse().ok()?),
        }
    }

    fn of_number(&self, number: u32) -> Option<u32> {
        match self {
            States::Counted(count) => (number < *count).then_some(number),
            States::Numbered(numbers) => numbers.binary_search(&number).ok().map(|at| at as u32),
            States::Named(_) => None,
        }
    }
}

/// Names in one string, numbered in order of first appearance.
#[derive(Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    /// Each name's number and hash, so that growing the table reads no text.
    table: HashTable<(u32, u32)>,
}

fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// The table takes its buckets from the low bits and its tags from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Names {
    #[inline]
    pub fn name(&self, number: u32) -> &str {
        let start = number
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let numbers = self.ends.capacity() + self.table.capacity();
        self.text.capacity() + numbers * size_of::<usize>()
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.find(name, hash(name))
    }

    #[inline]
    fn find(&self, name: &str, hash: u32) -> Option<u32> {
        let same = |&(number, own): &(u32, u32)| own == hash && self.name(number) == name;
        self.table
            .find(spread(hash), same)
            .map(|&(number, _)| number)
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        let hash = hash(name);
        self.find(name, hash).unwrap_or_else(|| {
            let number = self.ends.len() as u32;
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.table
                .insert_unique(spread(hash), (number, hash), |&(_, hash)| spread(hash));
            number
        })
    }
}
