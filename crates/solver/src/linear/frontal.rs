//! The second stage of elimination, by the multifrontal method.
//!
//! Consecutive pivots with nearly the same neighbours form a front, a dense block. What their
//! elimination adds to the other rows of the block waits for the front of the first of those rows.
//! So the work is dense however sparse the matrix, and a matrix that fills in is one front.

use super::dense::{Block, EXTRA};
use super::matrix::Matrix;
use super::number::Number;
use super::ordering::Ordering;
use super::{Breakdown, Step};
use crate::lists::Lists;

const NONE: u32 = u32::MAX;

/// The factors: for each front and each of its pivots, the column from the diagonal down and then
/// the row after the diagonal.
pub(super) struct Fronts<N> {
    /// The vertices of each front, pivots first.
    members: Lists,
    pivot_counts: Vec<u32>,
    numbers: Vec<N>,
}

/// What a front adds to its rows that are not pivots.
struct Update<N> {
    places: Vec<u32>,
    cells: Vec<N>,
}

/// The state between fronts. Vertices go by their place in the order.
struct Assembly<'a, N> {
    matrix: &'a Matrix,
    order: &'a Ordering,
    /// For each place, the entries whose earlier end it is.
    entries: Lists,
    /// The row of each entry.
    rows: Vec<u32>,
    waiting: Vec<Vec<Update<N>>>,
    /// The places in the front at hand.
    front: Vec<u32>,
    /// Where each place is in the front at hand, or `NONE`.
    slots: Vec<u32>,
    cells: Vec<N>,
}

impl<N: Number> Fronts<N> {
    pub fn new(matrix: &Matrix, order: &Ordering) -> Result<Fronts<N>, Breakdown> {
        let mut fronts = Fronts {
            members: Lists::new(),
            pivot_counts: Vec::new(),
            numbers: Vec::with_capacity(2 * order.fill as usize + matrix.len()),
        };
        let mut assembly = Assembly::new(matrix, order);
        let mut first = 0;
        while first < matrix.len() {
            let count = assembly.choose_front(first);
            assembly.fill_front(first, count).ok_or(Breakdown::Range)?;
            let mut block = Block {
                cells: &mut assembly.cells,
                size: assembly.front.len(),
                left: matrix.len() - first,
            };
            block.eliminate(count)?;
            fronts.keep(&assembly, count);
            assembly.pass_on(count);
            first += count;
        }
        Ok(fronts)
    }

    fn keep(&mut self, assembly: &Assembly<N>, count: usize) {
        let (size, vertices) = (assembly.front.len(), &assembly.order.vertices);
        self.members
            .push(assembly.front.iter().map(|&place| vertices[place as usize]));
        self.pivot_counts.push(count as u32);
        for pivot in 0..count {
            let from_diagonal = &assembly.cells[pivot * (size + EXTRA + 1)..];
            self.numbers
                .extend(from_diagonal.iter().step_by(size + EXTRA));
            self.numbers.extend(&from_diagonal[1..size - pivot]);
        }
    }

    /// For each pivot, its vertex and the later ones of its front.
    fn pivots(&self) -> impl DoubleEndedIterator<Item = (u32, &[u32])> {
        let fronts = self.members.iter().zip(&self.pivot_counts);
        fronts.flat_map(|(members, &count)| {
            (0..count as usize).map(move |pivot| (members[pivot], &members[pivot + 1..]))
        })
    }

    /// Gives the steps of the solve, in order.
    #[inline]
    pub fn for_each_step(&self, mut give: impl FnMut(Step)) {
        let mut give = |to, from, factor: N| {
            if !factor.is_zero() {
                let factor = factor.widen();
                give(Step { to, from, factor });
            }
        };
        let mut at = 0;
        for (pivot, later) in self.pivots() {
            give(pivot, pivot, self.numbers[at]);
            let column = later.iter().zip(&self.numbers[at + 1..]);
            column.for_each(|(&row, &factor)| give(row, pivot, factor));
            at += 2 * later.len() + 1;
        }
        for (pivot, later) in self.pivots().rev() {
            let row = later.iter().zip(&self.numbers[at - later.len()..]);
            row.for_each(|(&column, &factor)| give(pivot, column, factor));
            at -= 2 * later.len() + 1;
        }
    }
}

impl<'a, N: Number> Assembly<'a, N> {
    fn new(matrix: &'a Matrix, order: &'a Ordering) -> Assembly<'a, N> {
        let rows =
            (0..matrix.len()).flat_map(|row| matrix.columns(row).iter().map(move |_| row as u32));
        let rows: Vec<u32> = rows.collect();
        let ends = rows.iter().zip(matrix.entries.indices());
        let earlier = ends.map(|(&r, &c)| order.places[r as usize].min(order.places[c as usize]));
        Assembly {
            matrix,
            order,
            entries: Lists::grouped(matrix.len(), earlier.zip(0..)),
            rows,
            waiting: (0..matrix.len()).map(|_| Vec::new()).collect(),
            front: Vec::new(),
            slots: vec![NONE; matrix.len()],
            cells: Vec::new(),
        }
    }

    fn ends(&self, entry: u32) -> [u32; 2] {
        let entry = entry as usize;
        [self.rows[entry], self.matrix.entries.indices()[entry]]
            .map(|v| self.order.places[v as usize])
    }

    fn admit(&mut self, place: u32) {
        if std::mem::replace(&mut self.slots[place as usize], 0) == NONE {
            self.front.push(place);
        }
    }

    fn admit_neighbours(&mut self, pivot: usize) {
        for index in 0..self.entries[pivot].len() {
            let [row, column] = self.ends(self.entries[pivot][index]);
            self.admit(row.max(column));
        }
        let updates = std::mem::take(&mut self.waiting[pivot]);
        updates
            .iter()
            .flat_map(|update| &update.places)
            .for_each(|&place| self.admit(place));
        self.waiting[pivot] = updates;
    }

    fn dismiss(&mut self, from: usize) {
        self.front
            .drain(from..)
            .for_each(|place| self.slots[place as usize] = NONE);
    }

    /// Gathers the front that begins at `first`, and gives the number of its pivots.
    fn choose_front(&mut self, first: usize) -> usize {
        self.dismiss(0);
        self.admit(first as u32);
        self.admit_neighbours(first);
        let (mut count, mut zeros) = (1, 0);
        while self
            .slots
            .get(first + count)
            .is_some_and(|&slot| slot != NONE)
        {
            let size = self.front.len();
            self.admit_neighbours(first + count);
            // A few stored zeros are cheaper than another front.
            zeros += (self.front.len() - size) * count;
            if zeros > 4 + size * count / 8 {
                self.dismiss(size);
                break;
            }
            count += 1;
        }
        self.front.sort_unstable();
        self.front
            .iter()
            .zip(0..)
            .for_each(|(&place, slot)| self.slots[place as usize] = slot);
        count
    }

    /// Adds up the front's entries and updates; `None` if an entry is out of range.
    fn fill_front(&mut self, first: usize, count: usize) -> Option<()> {
        let (size, width) = (self.front.len(), self.front.len() + EXTRA);
        self.cells.clear();
        self.cells.resize(size * width, N::default());
        for (slot, pivot) in (first..first + count).enumerate() {
            let rim = self.matrix.rims[self.order.vertices[pivot] as usize];
            for (column, value) in [
                (slot, rim.diagonal),
                (size, rim.exit),
                (size + 1, rim.excess),
            ] {
                self.cells[slot * width + column] += N::narrow(value)?;
            }
            for &entry in &self.entries[pivot] {
                let [row, column] = self
                    .ends(entry)
                    .map(|place| self.slots[place as usize] as usize);
                self.cells[row * width + column] +=
                    N::narrow(self.matrix.entries.data()[entry as usize])?;
            }
            for update in std::mem::take(&mut self.waiting[pivot]) {
                self.add_update(update);
            }
        }
        Some(())
    }

    fn add_update(&mut self, update: Update<N>) {
        let size = self.front.len();
        let mut slots = update.places;
        slots
            .iter_mut()
            .for_each(|place| *place = self.slots[*place as usize]);
        slots.extend([size as u32, size as u32 + 1]);
        for (source, &row) in update.cells.chunks_exact(slots.len()).zip(&slots) {
            let target = &mut self.cells[row as usize * (size + EXTRA)..];
            source
                .iter()
                .zip(&slots)
                .for_each(|(&cell, &column)| target[column as usize] += cell);
        }
    }

    fn pass_on(&mut self, count: usize) {
        let rest = &self.front[count..];
        let Some(&heir) = rest.first() else { return };
        let mut places = Vec::with_capacity(rest.len() + EXTRA);
        places.extend(rest);
        let mut cells = Vec::with_capacity(rest.len() * (rest.len() + EXTRA));
        for row in self
            .cells
            .chunks_exact(self.front.len() + EXTRA)
            .skip(count)
        {
            cells.extend_from_slice(&row[count..]);
        }
        self.waiting[heir as usize].push(Update { places, cells });
    }
}
