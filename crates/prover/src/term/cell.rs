//! A term in 32 bits: a tag, and an index or a small integer.
//!
//! A term is *live* (on the machine's heap, with variables that can be bound) or *frozen* (in
//! the store, with numbered variables). Ground frozen terms are both at once, and two of them
//! are equal exactly if their cells are.

use super::Symbol;

const TAG_BITS: u32 = 3;
const GROUND_BIT: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// A live variable: an address on the heap, which holds itself until it is bound.
    Variable = 0,
    /// A live compound: the address of its symbol, which its arguments follow.
    Structure = 1,
    /// A numbered variable of a frozen term.
    Slot = 2,
    /// A frozen compound that contains slots.
    Open = 3,
    Atom = 4,
    Small = 5,
    /// A float, or an integer too large to be `Small`, in the store.
    Boxed = 6,
    /// A frozen compound without slots.
    Ground = 7,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell(u32);

impl Cell {
    /// How long an array that cells point into may grow. It is half of what a cell can address,
    /// so that checking now and then is enough.
    pub const CAPACITY: usize = 1 << (31 - TAG_BITS);

    #[inline]
    pub const fn new(tag: Tag, index: usize) -> Cell {
        Cell((index as u32) << TAG_BITS | tag as u32)
    }

    #[inline]
    pub const fn atom(symbol: Symbol) -> Cell {
        Cell::new(Tag::Atom, symbol.index())
    }

    #[inline]
    pub fn small(value: i64) -> Option<Cell> {
        let cell = Cell((value as u32) << TAG_BITS | Tag::Small as u32);
        (cell.small_value() == value).then_some(cell)
    }

    /// What a cut cuts back to: a number of choice points. It is a slot that no clause has.
    #[inline]
    pub fn barrier(height: usize) -> Cell {
        Cell::new(Tag::Slot, Cell::CAPACITY + height)
    }

    #[inline]
    pub fn barrier_height(self) -> Option<usize> {
        let height = self.index().checked_sub(Cell::CAPACITY);
        height.filter(|_| self.tag() == Tag::Slot)
    }

    /// An untagged number, for the headers that share an array with terms.
    #[inline]
    pub const fn word(value: u32) -> Cell {
        Cell(value)
    }

    #[inline]
    pub const fn bits(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        match self.0 as u8 & 7 {
            0 => Tag::Variable,
            1 => Tag::Structure,
            2 => Tag::Slot,
            3 => Tag::Open,
            4 => Tag::Atom,
            5 => Tag::Small,
            6 => Tag::Boxed,
            _ => Tag::Ground,
        }
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    #[inline]
    pub fn small_value(self) -> i64 {
        i64::from(self.0 as i32 >> TAG_BITS)
    }

    /// Whether this is a constant or a ground term of the store.
    #[inline]
    pub fn is_ground(self) -> bool {
        self.0 & GROUND_BIT != 0
    }

    #[inline]
    pub fn is_variable(self) -> bool {
        self.tag() == Tag::Variable
    }

    #[inline]
    pub fn is_compound(self) -> bool {
        matches!(self.tag(), Tag::Structure | Tag::Open | Tag::Ground)
    }
}
