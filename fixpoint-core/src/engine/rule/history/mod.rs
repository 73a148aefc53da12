//! The history rule, for any field that is not best-first.
//!
//! Each variable keeps its changes. A change is justified by the variable's value before it, and by the inputs *as
//! they were at that time*. So the histories together are a run of the batch algorithm, and the scope function edits
//! that run until it is one on the new graph, which the step then finishes.
//!
//! - With a direction, a change may keep less than its inputs offered. Monotonicity alone makes that right.
//! - Without one, a change is exactly the function's result, or does not happen. The edited run updates variables in
//!   some order, and every order gives the same values.
//!
//! [`record`] holds the changes, [`judge`] checks one, [`tidy`] drops those that nothing rests on, and [`saved`] is their form in a
//! checkpoint.

mod judge;
mod record;
mod saved;
mod tidy;

use judge::Verdict;
use record::{Change, OPEN, Record};
pub(crate) use saved::{OwnedPast, SavedHistories};

use super::explain;
use crate::engine::anchors::{Anchors, Suspects};
use crate::engine::givers::Givers;
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::Cells;

/// So few changes are never worth tidying in the middle of a step, or starting over for.
const FEW: usize = 1 << 12;

pub(crate) struct Histories<A: Status<I>, const I: usize> {
    record: Record<A, I>,
    candidates: tidy::Candidates,
    /// The number of earlier changes after the last run from scratch.
    settled: usize,
}

impl<A: Status<I>, const I: usize> Default for Histories<A, I> {
    fn default() -> Self {
        Self { record: Record::new(), candidates: Default::default(), settled: 0 }
    }
}

impl<A: Status<I>, const I: usize> Clone for Histories<A, I> {
    fn clone(&self) -> Self {
        Self { record: self.record.clone(), candidates: self.candidates.clone(), settled: self.settled }
    }
}

impl<A: Status<I>, const I: usize> Histories<A, I> {
    pub fn commit(&mut self) {
        self.record.commit();
    }

    pub fn undo(&mut self) {
        self.record.undo();
        self.candidates.superseded = Vec::new();
    }

    /// Suspects those of a variable's changes that `may_have_lost` picks.
    #[inline]
    fn suspect_changes(
        &self,
        run: &Run<'_, A, I>,
        slot: usize,
        suspects: &mut Suspects<u64>,
        may_have_lost: impl Fn(&Change) -> bool,
    ) {
        if run.owns(slot) {
            for change in self.record.changes(&run.store.cells, slot).filter(may_have_lost) {
                suspects.push(run.setting, change.first, slot);
            }
        }
    }
}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Box<Histories<A, I>> {
    /// When a change began.
    type Rank = u64;

    /// It keeps much of what it looks at, and often leaves little for the step to do.
    const BUDGET: u64 = 30;

    fn rank(&self, _: &Run<'_, A, I>, slot: usize) -> u64 {
        self.record.first(slot)
    }

    #[inline]
    fn may_rest_on(&self, cells: &Cells<A::Value>, slot: usize, input: usize) -> bool {
        self.record.changes(cells, slot).any(|change| change.givers.may_include(input))
    }

    #[inline(never)]
    fn suspect(&self, run: &mut Run<'_, A, I>, slot: usize, suspects: &mut Suspects<u64>) {
        self.suspect_changes(run, slot, suspects, |_| true);
    }

    #[inline(never)]
    fn suspect_dependent(
        &self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        input: usize,
        lost: Option<&u64>,
        suspects: &mut Suspects<u64>,
    ) {
        // A whole value is read only until the input's next change. What an addition lost is missing from then on.
        let is_within = |change: &Change, &time: &u64| {
            let next = || self.record.changes(&run.store.cells, input).find(|next| next.first > time);
            change.last > time
                && (self.record.keeps_additions || next().is_none_or(|next| change.first <= next.last))
        };
        self.suspect_changes(run, slot, suspects, |change| {
            change.givers.may_include(input) && lost.is_none_or(|time| is_within(change, time))
        });
    }

    #[inline(never)]
    fn weaken(
        &mut self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        &time: &u64,
        suspects: &mut Suspects<u64>,
    ) -> bool {
        let Some((index, change)) = self.record.find(&run.store.cells, slot, time) else { return false };
        let Verdict { holds, value, may_offer, may_gain, is_void, givers } =
            judge::judge(&self.record, run, slot, index, change);
        if !holds && run.share.is_some() {
            // No value stops halfway if suspects are not checked in one global order.
            self.reset(run, slot);
            run.took_back(slot, true);
            return true;
        }
        if let Some(value) = value {
            let next = self.record.get(&run.store.cells, slot, index + 1);
            self.record.set_value(run.store, slot, index, value);
            match next.filter(|_| !self.record.keeps_additions) {
                // The next change has a whole value of its own, which may have been built on this one.
                Some(next) if Field::<A, I>::ORDERED => suspects.push(run.setting, next.first, slot),
                Some(_) => {}
                None => {
                    run.took_back(slot, may_gain);
                    run.agenda.unsent.extend(may_offer.then_some(slot as u32));
                }
            }
        }
        // Whatever is left was justified when the change began.
        let narrowed = Change { first: time, last: time, givers };
        if is_void {
            self.record.remove(run.store, slot, index);
            run.announce(slot);
        } else if self.record.set(run.store, slot, index, narrowed) {
            run.announce(slot);
        }
        !holds
    }

    fn why(&self, setting: Setting<'_, A, I>, cells: &Cells<A::Value>, slot: usize) -> Vec<usize> {
        let began = |input| self.record.get(cells, input, 0).map_or(0, |change| change.first);
        explain::fewest(setting, cells, slot, |input| began(input) < cells.marks[slot].stamp)
    }

    #[inline(never)]
    fn prepare(&mut self, run: &mut Run<'_, A, I>, spare: usize) {
        // Every worker would need every history, so a cluster keeps one span.
        let spare = if run.share.is_some() { 0 } else { spare };
        self.record.grow(&run.store.cells, spare, A::heap_bytes(run.setting.graph().node_bound()));
    }

    #[inline(never)]
    fn reset(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        self.record.clear(run.store, slot, 0);
        run.store.reset(slot, A::start());
    }

    #[inline(never)]
    fn absorb(&mut self, run: &mut Run<'_, A, I>, slot: usize, givers: Givers, offer: A::Value) {
        self.candidates
            .superseded
            .extend(self.record.absorb(run.store, slot, givers, offer).map(|time| (time, slot as u32)));
    }

    #[inline(never)]
    fn seal(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        if run.store.cells.marks[slot].stamp == OPEN {
            self.record.seal(run.store, slot);
            run.announce(slot);
            if self.candidates.superseded.len() > FEW + 2 * run.len {
                tidy::tidy(&mut self.record, run, &mut self.candidates);
            }
        }
    }

    #[inline(never)]
    fn conclude(&mut self, run: &mut Run<'_, A, I>) {
        tidy::tidy(&mut self.record, run, &mut self.candidates);
        self.record.shrink(run.store.is_fresh());
        if run.store.is_fresh() {
            self.settled = self.record.earlier_count();
        }
    }

    /// Tidying cannot see through a function over all inputs, and a value that updates built can have more parts
    /// than a new run would give it.
    fn is_overgrown(&self, len: usize) -> bool {
        self.record.earlier_count() > self.settled + (self.settled + len) / 4 + FEW
    }

    fn first(&self, slot: usize) -> u64 {
        self.record.first(slot)
    }

    fn set_first(&mut self, run: &mut Run<'_, A, I>, slot: usize, first: u64) {
        self.record.clear(run.store, slot, first);
    }
}
