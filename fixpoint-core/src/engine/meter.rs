//! Counting work, and stopping it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Options};

/// Reaching a variable costs about as much as reading this many edges.
const VARIABLE_COST: u64 = 16;
/// Repair that costs less than this is never worth abandoning.
const SMALL: u64 = 1 << 14;
/// The work between two looks at the limits.
const STRIDE: u64 = 256;

/// Why work stops short of a fixpoint.
#[derive(Debug)]
pub(crate) enum Stop {
    /// Starting over is cheaper than going on.
    Costly,
    /// The best-first promise does not hold, so ranks mean nothing. Names the offending input and variable,
    /// if the function is along edges.
    Broken(Option<(u32, u32)>),
    /// The work limit was passed at this slot.
    Limit(usize, u64),
    Failed(Box<Error>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

/// The work of one table in one run or update.
pub(crate) struct Meter {
    pub evaluated: u64,
    pub edges_read: u64,
    next_check: u64,
    limit: u64,
    /// The expected cost of starting over, while that is an option.
    pub full: Option<u64>,
    /// The cost past which repair is abandoned.
    budget: u64,
    /// The cost at which the step gives other workers a turn.
    pause: u64,
    cancel: Option<Arc<AtomicBool>>,
}

impl Meter {
    /// `size` is the number of variables and edges.
    pub fn new(options: &Options, size: u64) -> Self {
        let limit = options.work_limit.unwrap_or(4_000_000 + 1024 * size);
        // A per-source field has many tables, and none of them may do a whole stride of work.
        let cancel = options.cancel.clone();
        let next_check = if cancel.is_some() { 0 } else { STRIDE.min(limit) };
        Self {
            evaluated: 0,
            edges_read: 0,
            next_check,
            limit,
            full: None,
            budget: u64::MAX,
            pause: u64::MAX,
            cancel,
        }
    }

    #[inline]
    pub fn work(&self) -> u64 {
        self.evaluated + self.edges_read
    }

    /// The work, weighted to follow time.
    #[inline]
    pub fn cost(&self) -> u64 {
        VARIABLE_COST * self.evaluated + self.edges_read
    }

    /// Abandons repair once it has cost `percent` of starting over; never, for `None`.
    pub fn allow(&mut self, percent: Option<u64>) {
        self.budget =
            self.full.zip(percent).map_or(u64::MAX, |(full, percent)| SMALL.max(full * percent / 100));
    }

    pub fn is_dearer_than_starting_over(&self, evaluated: u64, edges_read: u64) -> bool {
        let cost = VARIABLE_COST.saturating_mul(evaluated).saturating_add(edges_read);
        self.full.is_some_and(|full| cost > full.max(SMALL))
    }

    pub fn pause_after(&mut self, cost: u64) {
        self.pause = self.cost() + cost;
    }

    #[inline]
    pub fn is_paused(&self) -> bool {
        self.cost() >= self.pause
    }

    /// Counts one variable.
    #[inline]
    pub fn tick(&mut self, slot: usize) -> Result<(), Stop> {
        self.evaluated += 1;
        self.check(slot)
    }

    #[inline]
    pub fn check(&mut self, slot: usize) -> Result<(), Stop> {
        if self.work() <= self.next_check { Ok(()) } else { self.look(slot) }
    }

    #[cold]
    fn look(&mut self, slot: usize) -> Result<(), Stop> {
        self.next_check = self.limit.min(self.work() + STRIDE);
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Error::Cancelled.into())
        } else if self.work() > self.limit {
            Err(Stop::Limit(slot, self.limit))
        } else if self.cost() > self.budget {
            Err(Stop::Costly)
        } else {
            Ok(())
        }
    }
}
