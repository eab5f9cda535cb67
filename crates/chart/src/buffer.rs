//! A list that a kernel appends to without a test for each item.

use std::ops::Deref;

/// The most room that `append` asks for at once, since it may keep few of very many.
const CHUNK: usize = 64;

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
        self.items.reserve_exact(len + len / 4 - self.items.len());
        self.items.resize(self.items.capacity(), T::default());
    }

    /// Makes items of the first `count` places of the room.
    #[inline(always)]
    pub(crate) fn keep(&mut self, count: usize) {
        self.len += count;
    }

    /// Appends the item that `pick` makes of each source, if `pick` also says so. Writing and
    /// perhaps overwriting is faster than a branch that no pattern predicts.
    #[inline(always)]
    pub(crate) fn append<S>(&mut self, sources: &[S], mut pick: impl FnMut(&S) -> (T, bool)) {
        for sources in sources.chunks(CHUNK) {
            let (room, mut count) = (self.room(sources.len()), 0);
            for source in sources {
                let (item, is_kept) = pick(source);
                room[count] = item;
                count += usize::from(is_kept);
            }
            self.keep(count);
        }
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

impl<T> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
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
