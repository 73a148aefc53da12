//! The step for a function along edges: a variable that improves offers its value to each dependent.

use super::evaluate::Setting;
use super::meter::Stop;
use super::store::{Flag, NONE};
use super::touch::AHEAD;
use super::{Edits, Run};
use crate::Effect;
use crate::memory::prefetch;
use crate::model::Status;
use crate::model::method::Field;

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    /// Makes the offers that start the step.
    pub(super) fn open_push(&mut self, edits: Edits<'_, A::Edge>) -> Result<(), Stop> {
        if self.table.store.is_fresh() {
            self.offer_seeds();
        } else {
            self.offer_edits(edits)?;
        }
        if self.is_best_first() {
            self.scratch.scope.clear();
        } else {
            self.accept_waiting_offers();
        }
        Ok(())
    }

    pub(super) fn push_step(&mut self) -> Result<(), Stop> {
        if !Field::<A, I>::BEST_FIRST || !self.is_best_first() {
            return self.push_in_rounds();
        }
        self.push_best_first()?;
        if A::UNBOUNDED {
            return self.push_in_passes();
        }
        self.broken.map_or(Ok(()), |link| Err(Stop::Broken(Some(link))))
    }

    /// After a best-first run from scratch. The promise says that the start value offers nothing, and that too is
    /// checked, not believed.
    pub(super) fn offer_start_values(&mut self) -> Result<(), Stop> {
        for slot in 0..self.len {
            if self.table.store.cells.get(slot).is_some_and(|value| *value == A::start()) {
                self.push_from(slot, Self::improve);
            }
        }
        Ok(())
    }

    fn offer_seeds(&mut self) {
        let (setting, context) = (self.setting, self.setting.context);
        for node in context.graph.nodes() {
            for key in 0..setting.keys() {
                let (slot, seed) = (setting.slot(node, key), Field::<A, I>::seed(context.node(node, key)));
                if !self.is_best_first() {
                    if self.owns(slot) {
                        self.table.store.cells.values[slot] = seed;
                    }
                    self.enqueue_unsent(slot);
                } else if seed != A::start() {
                    self.improve(slot, NONE, seed);
                }
            }
        }
    }

    /// Makes the offers that the fixpoint before the batch has not seen: to the variables in the scope, from
    /// the nodes that were touched, and along new edges.
    fn offer_edits(&mut self, edits: Edits<'_, A::Edge>) -> Result<(), Stop> {
        let (setting, context) = (self.setting, self.setting.context);
        for index in 0..self.scratch.scope.len() {
            self.setting.prefetch_ahead(Setting::<A, I>::UPSTREAM, |distance| {
                self.scratch.scope.get(index + distance).copied()
            });
            let slot = self.scratch.scope[index] as usize;
            self.meter.tick(slot)?;
            let best = setting.evaluate_all(&self.table.store.cells, &mut self.scratch.watches, slot);
            self.meter.edges_read += best.edges_read;
            if !Field::<A, I>::covers(&self.table.store.cells.values[slot], &best.value) {
                self.offer(slot, best.witness, best.value);
            }
        }
        for &node in edits.nodes.iter().filter(|&&node| context.graph.contains(node)) {
            (0..setting.keys()).for_each(|key| self.push_from(setting.slot(node, key), Self::offer));
        }
        if !self.is_best_first() {
            // Under the span rule a weakened value can be incomparable with the old one, and so offer something new.
            for index in 0..self.table.store.taken_back.len() {
                self.push_from(self.table.store.taken_back[index] as usize, Self::offer);
            }
        }
        self.meter.edges_read += edits.edges.len() as u64;
        for (index, (edit, data)) in edits.edges.iter().zip(edits.data).enumerate() {
            if let Some(ahead) = edits.edges.get(index + AHEAD) {
                prefetch(&self.table.store.cells.values, setting.slot(ahead.head, 0));
            }
            if edit.effect == Effect::Removed {
                continue;
            }
            setting.flows(edit.tail, edit.head, |from, to, forward| {
                for key in 0..setting.keys() {
                    let (values, input, slot) =
                        (&self.table.store.cells.values, setting.slot(from, key), setting.slot(to, key));
                    let offer =
                        Field::<A, I>::along(&values[input], context.edge(from, to, key, data, forward));
                    if !Field::<A, I>::covers(&values[slot], &offer) {
                        self.offer(slot, input as u32, offer);
                    }
                }
            });
        }
        Ok(())
    }

    /// Takes an offer that improves `slot`, before the step has begun.
    ///
    /// The span rule stamps a variable when its dependents first hear of it, so that all the offers that reach
    /// it before then count as one change. No value may be read before it is stamped, so offers wait.
    #[inline]
    fn offer(&mut self, slot: usize, input: u32, offer: A::Value) {
        if self.is_best_first() {
            self.improve(slot, input, offer)
        } else {
            self.scratch.offers.push((slot as u32, input, offer))
        }
    }

    fn accept_waiting_offers(&mut self) {
        for slot in self.scratch.scope.drain(..) {
            if self.table.store.raise(slot as usize, Flag::Queued) {
                self.scratch.rounds.next.push(slot);
            }
        }
        while let Some((slot, input, offer)) = self.scratch.offers.pop() {
            if !Field::<A, I>::covers(&self.table.store.cells.values[slot as usize], &offer) {
                self.absorb(slot as usize, input, offer);
            }
        }
        let mut round = std::mem::take(&mut self.scratch.rounds.next);
        self.order_by_dependency(&mut round);
        self.scratch.rounds.next = round;
    }

    /// Offers a variable's value to its dependents, and passes each offer that improves one to `take`.
    #[inline(always)]
    pub(super) fn push_from(&mut self, slot: usize, take: impl Fn(&mut Self, usize, u32, A::Value)) {
        let take = |run: &mut Self, dependent, offer| take(run, dependent, slot as u32, offer);
        self.meter.edges_read +=
            self.setting.make_offers(self, |run| &run.table.store.cells.values, slot, take);
    }

    /// Takes an improving offer in the first-in-first-out step.
    #[inline]
    fn absorb(&mut self, slot: usize, input: u32, offer: A::Value) {
        if !self.owns(slot) {
            return;
        }
        let store = &mut self.table.store;
        store.save(slot);
        store.cells.values[slot] = Field::<A, I>::merge(&store.cells.values[slot], &offer);
        store.cells.marks[slot].witness = input;
        self.enqueue_unsent(slot);
    }

    #[inline]
    pub(super) fn enqueue_unsent(&mut self, slot: usize) {
        self.table.store.raise(slot, Flag::Unsent);
        if self.table.store.raise(slot, Flag::Queued) {
            self.scratch.rounds.next.push(slot as u32);
        }
    }

    fn push_in_rounds(&mut self) -> Result<(), Stop> {
        while !self.meter.is_paused()
            && let Some(slot) = self.scratch.rounds.pop()
        {
            self.setting.prefetch_ahead(Setting::<A, I>::DOWNSTREAM, |distance| {
                Some(self.scratch.rounds.ahead(distance)? as u32)
            });
            let store = &mut self.table.store;
            store.lower(slot, Flag::Queued);
            if !store.lower(slot, Flag::Unsent) {
                continue;
            }
            self.meter.tick(slot)?;
            if self.table.store.cells.values[slot] != A::start() && self.owns(slot) {
                self.table.store.stamp(slot);
                self.announce(slot);
            }
            self.push_from(slot, Self::absorb);
        }
        Ok(())
    }
}
