//! All the variables of one field.

use super::layout::Layout;
use super::store::Store;
use crate::error::Place;
use crate::shape::{Links, Per};

/// One system of variables, with the state `S` of the algorithm's own step.
#[derive(Clone)]
pub(crate) struct Table<V, S> {
    pub store: Store<V>,
    pub own: S,
}

impl<V, S: Default> Default for Table<V, S> {
    fn default() -> Self {
        Self { store: Store::default(), own: S::default() }
    }
}

#[derive(Clone)]
pub(crate) struct Tables<V, S> {
    pub layout: Layout,
    /// One; or, for a field per source, one for each node number.
    pub tables: Vec<Table<V, S>>,
    /// The tables that the last update ran on.
    pub active: Vec<u32>,
}

impl<V, S> Tables<V, S> {
    pub fn new(per: Per, from: Links) -> Self {
        Self { layout: Layout::new(per, from), tables: Vec::new(), active: Vec::new() }
    }

    /// The tables that the last update ran on, with their indices.
    pub fn active(&self) -> impl Iterator<Item = (usize, &Table<V, S>)> {
        self.active.iter().map(|&index| (index as usize, &self.tables[index as usize]))
    }

    /// The table and the slot of a place. Either may be past the end.
    #[inline]
    pub fn locate(&self, place: Place) -> Option<(usize, usize)> {
        Some((if let Place::Pair(source, _) = place { source.index() } else { 0 }, self.layout.slot(place)?))
    }
}
