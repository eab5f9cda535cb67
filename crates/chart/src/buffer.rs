//! A list that a kernel appends to without a test for each item.

use std::ops::Deref;

/// Its memory stays initialised when it is cleared, so [`room`](Buffer::room) is seldom more than
/// a comparison.
#[derive(Debug)]
pub(crate) struct Buffer<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Buffer<T> {
    /// At least `count` places after the last item, with anything in them.
    #[inline(always)]
    pub(crate) fn room(&mut self, count: usize) -> &mut [T] {
        if self.items.len() < self.len + count {
            self.grow(self.len + count);
        }
        &mut self.items[self.len..][..count]
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        // Doubling would waste much of a long line's memory.
        self.items.reserve_exact(len + len / 8 - self.items.len());
        self.items.resize(self.items.capacity(), T::default());
    }

    /// Makes items of the first `count` places of the room.
    #[inline(always)]
    pub(crate) fn keep(&mut self, count: usize) {
        self.len += count;
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Buffer<T> {
    fn from(items: Vec<T>) -> Self {
        let len = items.len();
        Buffer { items, len }
    }
}

/// A clone has no room to spare.
impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        self.to_vec().into()
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}
