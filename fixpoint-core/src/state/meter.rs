//! Counting work, and stopping it.

use crate::options::Cancel;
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
    /// The best-first promise does not hold, so ranks mean nothing.
    Broken,
    /// The work limit was passed at this slot.
    Limit(usize, u64),
    Failed(Box<Error>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

/// An amount of work in both its measures.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    /// As [`Meter::cost`] gives it.
    pub cost: u64,
    /// As [`Meter::work`] gives it.
    pub work: u64,
}

impl Effort {
    pub const UNLIMITED: Self = Self { cost: u64::MAX, work: u64::MAX };
}

/// The work of one table in one run or update.
pub(crate) struct Meter {
    pub evaluated: u64,
    pub edges_read: u64,
    /// The part of the work that went into searches that failed.
    pub wasted: u64,
    next_check: u64,
    limit: u64,
    /// What starting over is expected to take, while that is an option.
    pub full: Option<Effort>,
    /// The effort past which repair is abandoned.
    budget: Effort,
    /// The cost at which the step gives other workers a turn.
    pause: u64,
    cancel: Option<Cancel>,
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
            wasted: 0,
            next_check,
            limit,
            full: None,
            budget: Effort::UNLIMITED,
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

    /// Abandons repair once it has taken these percentages of starting over, in cost or in work.
    pub fn allow(&mut self, cost: u64, work: u64) {
        let share = |full: u64, percent| full / 100 * percent;
        if let Some(full) = self.full {
            self.budget = Effort { cost: share(full.cost, cost), work: share(full.work, work) };
        }
    }

    /// Never abandons repair from here on, since finishing takes no more than starting over.
    pub fn go_through(&mut self) {
        self.budget = Effort::UNLIMITED;
    }

    pub fn is_dearer_than_starting_over(&self, evaluated: u64, edges_read: u64) -> bool {
        let cost = VARIABLE_COST.saturating_mul(evaluated).saturating_add(edges_read);
        self.full.is_some_and(|full| cost > full.cost.max(SMALL))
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
        if self.cancel.as_ref().is_some_and(Cancel::is_set) {
            Err(Error::Cancelled.into())
        } else if self.work() > self.limit {
            Err(Stop::Limit(slot, self.limit))
        } else if self.cost() > SMALL && (self.cost() > self.budget.cost || self.work() > self.budget.work) {
            Err(Stop::Costly)
        } else {
            Ok(())
        }
    }
}
