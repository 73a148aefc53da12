//! The step for a function over all inputs: a variable is evaluated again when one of its inputs has changed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::queue::BestQueue;
use super::rounds::Rounds;
use crate::Error;
use crate::engine::anchors::Anchors;
use crate::engine::edits::Edits;
use crate::engine::resume::Resume;
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::field::Field;
use crate::model::{Links, Status};
use crate::state::meter::Stop;
use crate::state::store::Flag;

/// A variable with more inputs than this is evaluated only when no cheaper one waits. Reading a hub's whole input
/// for each neighbour that changes would take quadratic time.
const CHEAP: usize = 32;

pub(super) struct Pull<A: Status<I>, const I: usize> {
    rounds: Rounds,
    /// Under a best-first rule, the variables whose dependents have yet to hear of their change.
    changed: BestQueue<A, I>,
    wave: Vec<u32>,
    /// Slots with many inputs, by when they are due.
    deferred: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<A: Status<I>, const I: usize> Default for Pull<A, I> {
    fn default() -> Self {
        let (rounds, changed, wave, deferred) = Default::default();
        Self { rounds, changed, wave, deferred }
    }
}

impl<A: Status<I>, const I: usize> Resume<A, I> for Pull<A, I> {
    #[inline(never)]
    fn open<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        _: &mut R,
        _: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        for slot in run.agenda.scope.drain(..) {
            if run.store.cells.get(slot as usize).is_some_and(|value| !Field::<A, I>::is_final(value)) {
                self.rounds.push(run.store, slot as usize);
            }
        }
        if !R::BEST_FIRST && A::FROM != Links::Nothing && run.store.is_fresh() {
            self.rounds.plan(run);
        }
        // Other workers' variables are not listed as unsent, and without a direction even a start value is news.
        let is_all_news = !Field::<A, I>::ORDERED && run.share.is_some();
        let unsent = if is_all_news { run.store.taken_back.clone() } else { Vec::new() };
        for slot in std::mem::take(&mut run.agenda.unsent).into_iter().chain(unsent) {
            self.queue_dependents(run, slot as usize);
        }
        Ok(())
    }

    #[inline(never)]
    fn advance<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, rule: &mut R) -> Result<(), Stop> {
        let mut wave = std::mem::take(&mut self.wave);
        while !run.meter.is_paused() {
            if let Some(slot) = self.rounds.pop(run.store) {
                run.setting.prefetch_ahead(Setting::<A, I>::UPSTREAM, |distance| self.rounds.ahead(distance));
                self.pull(run, rule, slot)?;
            } else if R::BEST_FIRST && self.changed.next_wave(|slot| &run.store.cells.values[slot], &mut wave)
            {
                wave.iter().for_each(|&slot| self.queue_dependents(run, slot as usize));
            } else if let Some(Reverse((_, slot))) = self.deferred.pop() {
                run.store.lower(slot as usize, Flag::Queued);
                self.pull(run, rule, slot as usize)?;
            } else if !self.rounds.next_stage(&run.store.cells.marks) {
                break;
            }
        }
        self.wave = wave;
        Ok(())
    }

    #[inline]
    fn hear<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        if R::BEST_FIRST {
            self.changed.push(slot, &run.store.cells.values[slot]);
        } else {
            self.queue_dependents(run, slot);
        }
    }
}

impl<A: Status<I>, const I: usize> Pull<A, I> {
    #[inline]
    fn queue_dependents(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        let now = run.meter.work();
        run.each_dependent(slot, |run, dependent| {
            let may_move =
                run.store.cells.get(dependent).is_some_and(|value| !Field::<A, I>::is_final(value));
            if may_move && run.owns(dependent) && run.store.raise(dependent, Flag::Queued) {
                match run.setting.layout.input_count(run.setting.graph(), dependent) {
                    0..=CHEAP => self.rounds.add(dependent),
                    // The dearer it is, the more work on others goes first.
                    inputs => self.deferred.push(Reverse((now + inputs as u64, dependent as u32))),
                }
            }
        });
    }

    #[inline]
    fn pull<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut R,
        slot: usize,
    ) -> Result<(), Stop> {
        run.meter.tick(slot)?;
        let cells = &run.store.cells;
        let new = run.setting.evaluate(cells, &mut run.agenda.watches, slot);
        run.meter.edges_read += new.edges_read;
        let old = &cells.values[slot];
        // NaN has no place in an order, so there it never comes to rest.
        if if Field::<A, I>::ORDERED { new.value == *old } else { Field::<A, I>::is_same(&new.value, old) } {
            return Ok(());
        }
        if Field::<A, I>::ORDERED && !Field::<A, I>::covers(&new.value, old) {
            let (place, old, new) =
                (run.setting.layout.place(slot), format!("{old:?}"), format!("{:?}", new.value));
            return Err(Error::NotMonotone { field: A::FIELD, place, old, new }.into());
        }
        rule.admit(run, slot, &new.value)?;
        rule.absorb(run, slot, new.givers, new.value);
        rule.seal(run, slot);
        self.hear::<R>(run, slot);
        Ok(())
    }
}
