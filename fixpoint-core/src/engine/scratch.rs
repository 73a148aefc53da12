//! The queues and lists that an update works in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::best_first::Piece;
use super::queue::{BestQueue, Rounds};
use crate::model::Status;
use crate::model::inputs::Watches;

/// Working memory that is kept so that a small update allocates little. It is empty between updates.
pub(super) struct Scratch<A: Status<I>, const I: usize> {
    /// Slots for the scope function to check.
    pub suspects: Vec<u32>,
    /// Slots for the step to evaluate over all their inputs.
    pub scope: Vec<u32>,
    /// Under the span rule, offers that wait until all are made: to, from, value.
    pub offers: Vec<(u32, u32, A::Value)>,
    pub best: BestQueue<A, I>,
    pub wave: Vec<u32>,
    pub pieces: Vec<Piece<A::Value>>,
    pub rounds: Rounds,
    /// Slots with many inputs, by when they are due.
    pub deferred: BinaryHeap<Reverse<(u64, u32)>>,
    pub watches: Watches,
    /// Slots that got a value better than their input's, and wait for the next pass.
    pub inverted: Vec<u32>,
    /// Slots whose improvement did not reach a variable that they witness.
    pub faded: Vec<u32>,
    /// Other workers' slots that were taken back, and this worker's that the others have yet to hear of.
    pub fallen: Vec<u32>,
    pub announced: Vec<u32>,
}

impl<A: Status<I>, const I: usize> Default for Scratch<A, I> {
    fn default() -> Self {
        Self {
            suspects: Default::default(),
            scope: Default::default(),
            offers: Default::default(),
            best: Default::default(),
            wave: Default::default(),
            pieces: Default::default(),
            rounds: Default::default(),
            deferred: Default::default(),
            watches: Default::default(),
            inverted: Default::default(),
            faded: Default::default(),
            fallen: Default::default(),
            announced: Default::default(),
        }
    }
}
