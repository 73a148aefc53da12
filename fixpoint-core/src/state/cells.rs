//! The variables of one table.

use crate::bits::Bits;
use crate::memory::{prefetch, table};

/// The witness of a variable that no input justifies.
pub(crate) const NONE: u32 = u32::MAX;

/// What a variable carries besides its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    /// The time of the last change, or 0. At a billion changes a second it lasts for centuries.
    pub stamp: u64,
    /// For a function along edges: the slot whose offer gave the value.
    pub witness: u32,
    /// The store's flags in the low bits. They count only if the rest is its epoch, so none is ever cleared in bulk.
    pub(super) flags: u32,
}

impl Mark {
    pub const BLANK: Self = Self::new(0, NONE);

    pub const fn new(stamp: u64, witness: u32) -> Self {
        Self { stamp, witness, flags: 0 }
    }
}

/// An absent variable holds the start value.
#[derive(Clone)]
pub(crate) struct Cells<V> {
    pub values: Vec<V>,
    pub marks: Vec<Mark>,
    pub present: Bits,
}

impl<V> Default for Cells<V> {
    fn default() -> Self {
        Self { values: Vec::new(), marks: Vec::new(), present: Bits::default() }
    }
}

impl<V: Clone> Cells<V> {
    #[inline]
    pub fn get(&self, slot: usize) -> Option<&V> {
        self.present.get(slot).then(|| &self.values[slot])
    }

    /// A variable's value and stamp. The stamp is a reference, so that it is loaded only on a tie.
    #[inline(always)]
    pub fn ranked(&self, slot: usize) -> (&V, &u64) {
        (&self.values[slot], &self.marks[slot].stamp)
    }

    /// Starts loading a variable's value and mark.
    #[inline(always)]
    pub fn prefetch(&self, slot: usize) {
        prefetch(&self.values, slot);
        prefetch(&self.marks, slot);
    }

    /// Adds absent variables up to `len`. If they have to move, they get room for `spare` more.
    #[inline]
    pub fn grow(&mut self, len: usize, spare: usize, start: impl FnOnce() -> V) {
        if len > self.values.len() {
            grow(&mut self.values, len, spare, start());
            grow(&mut self.marks, len, spare, Mark::BLANK);
        }
    }
}

/// Lengthens a vector with an item for each slot, as [`Cells::grow`] does.
pub(crate) fn grow<T: Clone>(items: &mut Vec<T>, len: usize, spare: usize, blank: T) {
    if items.capacity() == 0 {
        *items = table(len + spare);
    } else if items.capacity() < len {
        items.reserve_exact(len + spare - items.len());
    }
    items.resize(len.max(items.len()), blank);
}
