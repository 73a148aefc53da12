//! The step for a function over all inputs: a variable is evaluated again when one of its inputs has changed.

use std::cmp::Reverse;

use super::Run;
use super::evaluate::Setting;
use super::meter::Stop;
use super::store::Flag;
use crate::Error;
use crate::model::Status;
use crate::model::method::Field;

/// A variable with more inputs than this is evaluated only when no cheaper one waits. Reading a hub's whole input
/// for each neighbour that changes would take quadratic time.
const CHEAP: usize = 32;

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    pub(super) fn pull_step(&mut self) -> Result<(), Stop> {
        let mut wave = std::mem::take(&mut self.scratch.wave);
        while !self.meter.is_paused() {
            if let Some(slot) = self.scratch.rounds.pop() {
                if !Field::<A, I>::PER_EDGE {
                    let ahead = |distance| Some(self.scratch.rounds.ahead(distance)? as u32);
                    self.setting.prefetch_ahead(Setting::<A, I>::UPSTREAM, ahead);
                }
                self.pull(slot)?;
            } else if self.is_best_first()
                && self.scratch.best.next_wave(&self.table.store.cells.values, &mut wave)
            {
                wave.iter().for_each(|&slot| self.queue_dependents(slot as usize));
            } else if let Some(Reverse((_, slot))) = self.scratch.deferred.pop() {
                self.pull(slot as usize)?;
            } else {
                break;
            }
        }
        self.scratch.wave = wave;
        Ok(())
    }

    /// Queues the scope.
    pub(super) fn open_pull(&mut self) {
        let store = &mut self.table.store;
        let mut round = std::mem::take(&mut self.scratch.rounds.next);
        for slot in self.scratch.scope.drain(..) {
            let may_move =
                store.cells.get(slot as usize).is_some_and(|value| !Field::<A, I>::is_final(value));
            if may_move && store.raise(slot as usize, Flag::Queued) {
                round.push(slot);
            }
        }
        if !self.is_best_first() {
            self.order_by_dependency(&mut round);
        }
        self.scratch.rounds.next = round;
        if Field::<A, I>::ORDERED && !self.is_best_first() {
            // Under the span rule a weakened value can be incomparable with the old one, and so offer something new.
            for index in 0..self.table.store.taken_back.len() {
                self.queue_dependents(self.table.store.taken_back[index] as usize);
            }
        }
    }

    #[inline]
    pub(super) fn queue_dependents(&mut self, slot: usize) {
        let (graph, layout, now) =
            (self.setting.context.graph.bare(), self.setting.layout, self.meter.work());
        let (store, scratch) = (&mut self.table.store, &mut *self.scratch);
        self.meter.edges_read += layout.dependents(graph, slot, |dependent| {
            let may_move = store.cells.get(dependent).is_some_and(|value| !Field::<A, I>::is_final(value));
            if may_move
                && self.setting.is_owned(self.share, dependent)
                && store.raise(dependent, Flag::Queued)
            {
                match layout.input_count(graph, dependent) {
                    0..=CHEAP => scratch.rounds.next.push(dependent as u32),
                    // The dearer it is, the more work on others goes first.
                    inputs => scratch.deferred.push(Reverse((now + inputs as u64, dependent as u32))),
                }
            }
        });
    }

    #[inline]
    fn pull(&mut self, slot: usize) -> Result<(), Stop> {
        self.meter.tick(slot)?;
        let (ranked, store) = (self.is_best_first(), &mut self.table.store);
        store.lower(slot, Flag::Queued);
        let cells = &store.cells;
        let new = self.setting.evaluate_all(cells, &mut self.scratch.watches, slot);
        self.meter.edges_read += new.edges_read;
        let (old, new) = (&cells.values[slot], new.value);
        if new == *old {
            return Ok(());
        }
        if Field::<A, I>::ORDERED && !Field::<A, I>::covers(&new, old) {
            let (place, old, new) = (self.setting.layout.place(slot), format!("{old:?}"), format!("{new:?}"));
            return Err(Error::NotMonotone { field: A::FIELD, place, old, new }.into());
        }
        if ranked {
            // The promise is checked, not believed: the inputs that are at least as good must suffice.
            let is_earlier = |input: usize| Field::<A, I>::covers(&cells.values[input], &new);
            let justified =
                self.setting.evaluate(cells, &mut self.scratch.watches, slot, Some(is_earlier), None);
            self.meter.edges_read += justified.edges_read;
            if !Field::<A, I>::covers(&justified.value, &new) {
                return Err(Stop::Broken(None));
            }
            self.scratch.best.push(slot, &new);
        }
        store.save(slot);
        store.cells.values[slot] = new;
        store.stamp(slot);
        self.announce(slot);
        if !ranked {
            self.queue_dependents(slot);
        }
        Ok(())
    }
}
