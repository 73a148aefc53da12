//! The step in rounds for a function along edges: a variable that improves offers its value to each dependent.

use super::offers;
use super::rounds::Rounds;
use crate::engine::anchors::Anchors;
use crate::engine::edits::Edits;
use crate::engine::givers::Givers;
use crate::engine::links;
use crate::engine::resume::Resume;
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::meter::Stop;
use crate::state::store::Flag;

/// A variable is sealed when its turn comes, so that all the offers that reach it before then count as one change.
pub(super) struct Push<V> {
    rounds: Rounds,
    /// The first offers, or those over links. They wait until all are made, since no value may be read before it is sealed.
    waiting: Vec<(u32, Givers, V)>,
}

impl<V> Default for Push<V> {
    fn default() -> Self {
        Self { rounds: Rounds::default(), waiting: Vec::new() }
    }
}

impl<V> Push<V> {
    #[inline(never)]
    fn take<A: Status<I, Value = V>, const I: usize>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut impl Anchors<A, I>,
        (slot, givers, offer): (usize, Givers, V),
    ) {
        if run.owns(slot) {
            rule.absorb(run, slot, givers, offer);
            self.send(run, slot);
        }
    }

    fn take_waiting<A: Status<I, Value = V>, const I: usize>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut impl Anchors<A, I>,
    ) {
        let mut waiting = std::mem::take(&mut self.waiting);
        for (slot, givers, offer) in waiting.drain(..) {
            if !Field::<A, I>::covers(&run.store.cells.values[slot as usize], &offer) {
                self.take(run, rule, (slot as usize, givers, offer));
            }
        }
        self.waiting = waiting;
    }

    #[inline]
    fn send<A: Status<I>, const I: usize>(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        run.store.raise(slot, Flag::Unsent);
        self.rounds.push(run.store, slot);
    }
}

impl<A: Status<I>, const I: usize> Resume<A, I> for Push<A::Value> {
    #[inline(never)]
    fn open<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut R,
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        if run.store.is_fresh() {
            // Even the start value may offer something.
            for slot in 0..run.len {
                if run.store.cells.present.get(slot) {
                    self.send(run, slot);
                }
            }
            offers::first_offers(run, edits, &mut |run, slot, givers, seed| {
                self.take(run, rule, (slot, givers, seed))
            })?;
            // Links that are yet to be made would join the stages.
            if !Field::<A, I>::LINKED {
                self.rounds.plan(run);
            }
            return Ok(());
        }
        if Field::<A, I>::LINKED {
            links::first_offers(run, edits, &mut self.waiting);
        }
        offers::first_offers(run, edits, &mut |_, slot, givers, offer| {
            self.waiting.push((slot as u32, givers, offer))
        })?;
        // The scope function has listed anchors before what they justified, which is a good order to settle in again.
        run.agenda.scope.drain(..).for_each(|slot| self.rounds.push(run.store, slot as usize));
        self.take_waiting(run, rule);
        Ok(())
    }

    #[inline(never)]
    fn advance<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, rule: &mut R) -> Result<(), Stop> {
        while !run.meter.is_paused() {
            let Some(slot) = self.rounds.pop(run.store) else {
                if self.rounds.next_stage(&run.store.cells.marks) { continue } else { break }
            };
            run.setting.prefetch_ahead(Setting::<A, I>::DOWNSTREAM, |distance| self.rounds.ahead(distance));
            if run.store.lower(slot, Flag::Unsent) {
                run.meter.tick(slot)?;
                rule.seal(run, slot);
                if Field::<A, I>::LINKED {
                    links::next_offers(run, slot, &mut self.waiting);
                }
                let givers = Givers::one(slot as u32);
                run.push_from(slot, |run, dependent, offer| self.take(run, rule, (dependent, givers, offer)));
                if Field::<A, I>::LINKED {
                    self.take_waiting(run, rule);
                }
            }
        }
        Ok(())
    }

    fn hear<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        self.send(run, slot);
    }
}
