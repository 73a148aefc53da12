//! What the scope function and the steps ask of an anchor rule.
//!
//! A value is justified by its *anchors*, inputs that were settled before it. The paper's two notions of "before",
//! the value and the time of the last change, each give wrong answers on their own: the first on ties, the second
//! when an anchor improves later or a value is built in several steps. Each rule is a notion that holds for its class
//! of algorithms.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::edits::Edits;
use super::givers::Givers;
use super::run::Run;
use super::setting::Setting;
use crate::Direction;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::Cells;
use crate::state::meter::Stop;
use crate::state::store::Flag;

/// A way to tell which inputs justify a variable, with the marks that it needs for that. The defaults are for a rule
/// whose marks are a stamp and a witness, and that checks a variable as a whole.
pub(crate) trait Anchors<A: Status<I>, const I: usize> {
    /// An order in which anchors come before what they justify.
    type Rank: Ord;

    /// Whether the step settles the best value first.
    const BEST_FIRST: bool = false;

    /// Whether it keeps the store's tallies, for the step to go by.
    const COUNTS: bool = false;

    /// The share of a run from scratch, in percent, that the scope function may cost before the update starts over.
    /// What it takes back must then be settled again, at several times that cost.
    const BUDGET: u64 = 12;

    /// The rank of a variable; of its earliest part, if it has several.
    fn rank(&self, run: &Run<'_, A, I>, slot: usize) -> Self::Rank;

    /// Whether a variable may rest on what comes along an edge from `input`.
    fn may_rest_on(&self, cells: &Cells<A::Value>, slot: usize, input: usize) -> bool;

    /// Suspects a variable whose function has changed.
    #[inline(never)]
    fn suspect(&self, run: &mut Run<'_, A, I>, slot: usize, suspects: &mut Suspects<Self::Rank>) {
        // Where values have an order, the start value needs no anchor.
        let needs_anchor = !Field::<A, I>::ORDERED || run.store.cells.values[slot] != A::start();
        if needs_anchor && run.owns(slot) && run.store.raise(slot, Flag::Suspect) {
            suspects.push(run.setting, self.rank(run, slot), slot);
        }
    }

    /// Suspects a variable as far as it may rest on `input`: on what that had at the rank `lost`, or for `None` on the
    /// edge between the two.
    #[inline(always)]
    fn suspect_dependent(
        &self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        input: usize,
        _lost: Option<&Self::Rank>,
        suspects: &mut Suspects<Self::Rank>,
    ) {
        if self.may_rest_on(&run.store.cells, slot, input) {
            self.suspect(run, slot, suspects);
        }
    }

    /// Weakens what a variable has at this rank to what its remaining anchors justify. Returns whether those that it
    /// anchored are now to be suspected.
    fn weaken(
        &mut self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        rank: &Self::Rank,
        suspects: &mut Suspects<Self::Rank>,
    ) -> bool;

    /// The anchors of a settled variable.
    fn why(&self, setting: Setting<'_, A, I>, cells: &Cells<A::Value>, slot: usize) -> Vec<usize>;

    /// Makes room for the marks of the table's slots, before a run or an update. Beyond that, each variable may take
    /// `spare` bytes.
    #[inline]
    fn prepare(&mut self, _run: &mut Run<'_, A, I>, _spare: usize) {}

    /// Looks at the edits before any variable is touched.
    #[inline]
    fn notice(&mut self, _run: &mut Run<'_, A, I>, _edits: Edits<'_, A::Edge>) {}

    /// Gives a variable the start value, and no marks.
    #[inline]
    fn reset(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        run.store.reset(slot, A::start());
    }

    /// Looks at the result of a function over all inputs, before it is taken.
    ///
    /// # Errors
    ///
    /// If the rule does not hold for it.
    #[inline]
    fn admit(&self, _run: &mut Run<'_, A, I>, _slot: usize, _value: &A::Value) -> Result<(), Stop> {
        Ok(())
    }

    /// Takes an offer that improves a variable, or the new result of a function over all inputs. No dependent may
    /// read the variable until it is [sealed](Self::seal).
    #[inline(always)]
    fn absorb(&mut self, run: &mut Run<'_, A, I>, slot: usize, givers: Givers, offer: A::Value) {
        run.store.save(slot);
        (run.store.cells.values[slot], run.store.cells.marks[slot].witness) = (offer, givers.witness);
    }

    /// Dates all that a variable has absorbed since it was last sealed, as one change.
    #[inline(always)]
    fn seal(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        run.store.stamp(slot);
        run.announce(slot);
    }

    /// Called when the step has reached the fixpoint.
    #[inline]
    fn conclude(&mut self, _run: &mut Run<'_, A, I>) {}

    /// Whether updates have left so many marks that a run from scratch is due.
    #[inline]
    fn is_overgrown(&self, _len: usize) -> bool {
        false
    }

    /// When a variable's last change began, if the rule keeps that: what a copy needs besides stamp and witness.
    #[inline]
    fn first(&self, _slot: usize) -> u64 {
        0
    }

    /// Sets that for a copy of another worker's variable.
    #[inline]
    fn set_first(&mut self, _run: &mut Run<'_, A, I>, _slot: usize, _first: u64) {}
}

/// So many suspects are a fair sample of what the scope function has to do.
const MANY: usize = 256;

/// What the scope function has yet to check, by rank. The edges of each are prefetched while it waits.
pub(crate) struct Suspects<R> {
    heap: BinaryHeap<Reverse<(R, u32)>>,
    /// If a batch's own suspects are many: those that are left, with the earliest last, and how many there were.
    first: Vec<Reverse<(R, u32)>>,
    first_count: usize,
}

impl<R: Ord> Default for Suspects<R> {
    fn default() -> Self {
        Self { heap: BinaryHeap::new(), first: Vec::new(), first_count: 0 }
    }
}

impl<R: Ord> Suspects<R> {
    pub fn is_empty(&self) -> bool {
        self.heap.is_empty() && self.first.is_empty()
    }

    /// Sets the present suspects apart, if they are enough to measure [progress](Self::progress) by.
    #[inline(never)]
    pub fn set_first_apart(&mut self) {
        if self.heap.len() >= MANY {
            self.first = std::mem::take(&mut self.heap).into_sorted_vec();
            self.first_count = self.first.len();
        }
    }

    /// How many percent of those that were set apart have had their turn.
    #[inline]
    pub fn progress(&self) -> Option<u64> {
        (100 * (self.first_count - self.first.len()))
            .checked_div(self.first_count)
            .map(|percent| percent as u64)
    }

    #[inline]
    pub fn push<A: Status<I>, const I: usize>(&mut self, setting: Setting<'_, A, I>, rank: R, slot: usize) {
        setting.prefetch(slot, Direction::All, 0);
        self.heap.push(Reverse((rank, slot as u32)));
    }

    #[inline]
    fn peek(&self) -> Option<&Reverse<(R, u32)>> {
        self.heap.peek().max(self.first.last())
    }

    #[inline(never)]
    fn take(&mut self) -> Option<Reverse<(R, u32)>> {
        if self.heap.peek() < self.first.last() { self.first.pop() } else { self.heap.pop() }
    }

    /// Takes out the earliest, however often it was put in.
    #[inline]
    pub fn pop<A: Status<I>, const I: usize>(&mut self, run: &mut Run<'_, A, I>) -> Option<(R, usize)> {
        let earliest = self.take()?;
        while self.peek() == Some(&earliest) {
            self.take();
        }
        if let Some(Reverse((_, slot))) = self.first.len().checked_sub(4).map(|ahead| &self.first[ahead]) {
            run.setting.prefetch(*slot as usize, Direction::All, 1);
        }
        if let Some(Reverse((_, next))) = self.peek() {
            run.setting.prefetch(*next as usize, Direction::All, 2);
        }
        let Reverse((rank, slot)) = earliest;
        run.store.lower(slot as usize, Flag::Suspect);
        Some((rank, slot as usize))
    }
}

/// Orders values with the best first.
pub(crate) struct Best<A: Status<I>, const I: usize>(pub A::Value);

impl<A: Status<I>, const I: usize> Ord for Best<A, I> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        Field::<A, I>::covers(&other.0, &self.0).cmp(&Field::<A, I>::covers(&self.0, &other.0))
    }
}

impl<A: Status<I>, const I: usize> PartialOrd for Best<A, I> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<A: Status<I>, const I: usize> PartialEq for Best<A, I> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<A: Status<I>, const I: usize> Eq for Best<A, I> {}
