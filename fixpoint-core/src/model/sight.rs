//! What a field's functions have been seen to read.
//!
//! Functions are pure, so no value depends on a thing that no call has read. A change to it touches nothing.

use std::sync::atomic::{AtomicU32, Ordering};

/// Something that a function can read, and that can change, apart from its inputs and the edges to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aspect {
    NodeData,
    Source,
    EdgeData,
    /// The earlier field with this index.
    Field(usize),
    /// The number of a node's edges on this side of the graph's lists.
    Degree(usize),
}

/// Where a function reads an aspect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// At the node of the variable that it computes, or on an edge.
    Near,
    /// At the node of an input.
    Far,
}

/// A set of aspects, each with its side. Checkpoints hold the number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sight(pub u32);

impl Sight {
    pub const ALL: Self = Self(u32::MAX);

    #[inline(always)]
    const fn bit(aspect: Aspect, side: Side) -> u32 {
        let index = match aspect {
            Aspect::NodeData => 0,
            Aspect::Source => 1,
            Aspect::EdgeData => 2,
            Aspect::Field(index) => 3 + index,
            Aspect::Degree(side) => 11 + side,
        };
        1 << (2 * index + side as usize)
    }

    #[inline]
    pub fn has(self, aspect: Aspect, side: Side) -> bool {
        self.0 & Self::bit(aspect, side) != 0
    }
}

/// A [`Sight`] that functions add to as they run, on any thread.
#[derive(Debug, Default)]
pub(crate) struct Observer(AtomicU32);

impl Observer {
    pub fn new(sight: Sight) -> Self {
        Self(AtomicU32::new(sight.0))
    }

    #[inline(always)]
    pub fn note(&self, aspect: Aspect, side: Side) {
        if !self.sight().has(aspect, side) {
            self.add(Sight::bit(aspect, side));
        }
    }

    #[cold]
    fn add(&self, bit: u32) {
        self.0.fetch_or(bit, Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn sight(&self) -> Sight {
        Sight(self.0.load(Ordering::Relaxed))
    }
}
