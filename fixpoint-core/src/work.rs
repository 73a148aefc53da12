//! The work counters.

use std::time::Duration;

/// What a run or an update cost, over all its fields. The counts do not depend on the number of threads.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Work {
    /// How often a variable was examined, by the scope function or by the step.
    pub evaluated: u64,
    /// How many edges were read.
    pub edges_read: u64,
    /// How many variables the scope function took back.
    pub taken_back: u64,
    /// How many variables have a different value, or came, or went.
    pub changed: u64,
    /// Whether an update gave up repair and started over, for some field or source.
    pub recomputed: bool,
    /// The time in the scope function. For a per-source field, it is part of `step_time`.
    pub scope_time: Duration,
    /// The rest of the time: the step, and listing the changes.
    pub step_time: Duration,
}

impl Work {
    pub(crate) fn add(&mut self, other: &Self) {
        self.evaluated += other.evaluated;
        self.edges_read += other.edges_read;
        self.taken_back += other.taken_back;
        self.changed += other.changed;
        self.recomputed |= other.recomputed;
        self.scope_time += other.scope_time;
    }
}
