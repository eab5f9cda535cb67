//! Many short lists in one buffer, found by number.

use std::ops::{Index, Range};

use crate::vector::prefetch_all;

#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    /// List `k` is `items[bounds[k]..bounds[k + 1]]`.
    bounds: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists {
            bounds: vec![0],
            items: Vec::new(),
        }
    }
}

impl<T: Copy> Lists<T> {
    /// Sorts items into `count` lists by their keys, and keeps their order within each list.
    pub(crate) fn grouped(count: usize, keyed: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut bounds = vec![0u32; count + 1];
        for (key, _) in keyed.clone() {
            bounds[key as usize + 1] += 1;
        }
        for key in 0..count {
            bounds[key + 1] += bounds[key];
        }
        let mut items = keyed
            .clone()
            .next()
            .map_or(Vec::new(), |(_, any)| vec![any; bounds[count] as usize]);
        let mut next = bounds.clone();
        for (key, item) in keyed {
            items[next[key as usize] as usize] = item;
            next[key as usize] += 1;
        }
        Lists { bounds, items }
    }

    /// Appends a list.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.bounds.push(self.items.len() as u32);
    }

    /// Takes all items out of the lists `keys`.
    pub(crate) fn empty(&mut self, keys: &[u32]) {
        if keys.is_empty() {
            return;
        }
        let mut stays = vec![true; self.len()];
        keys.iter().for_each(|&key| stays[key as usize] = false);
        let mut kept = Lists::default();
        for (list, stays) in self.iter().zip(stays) {
            kept.push(if stays { list } else { &[] }.iter().copied());
        }
        *self = kept;
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Where list `key` stands among the items of all lists.
    #[inline(always)]
    pub(crate) fn range(&self, key: usize) -> Range<usize> {
        self.bounds[key] as usize..self.bounds[key + 1] as usize
    }

    /// The items of all lists, one list after another.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        (0..self.len()).map(|key| &self[key])
    }

    pub(crate) fn prefetch(&self) {
        prefetch_all(&self.bounds);
        prefetch_all(&self.items);
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.bounds) + size_of_val(&*self.items)
    }
}

impl<T: Copy> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, key: usize) -> &[T] {
        &self.items[self.range(key)]
    }
}
