//! The step for a field that counts supporters: a variable is evaluated only when they no longer hold it.
//!
//! For core numbers, a run from scratch is the peeling of Batagelj and Zaveršnik (2003).

use super::queue::BestQueue;
use crate::Error;
use crate::engine::anchors::Anchors;
use crate::engine::edits::Edits;
use crate::engine::givers::Givers;
use crate::engine::resume::Resume;
use crate::engine::run::{Agenda, Run};
use crate::engine::setting::Setting;
use crate::engine::tally;
use crate::model::field::Field;
use crate::model::{Links, Status, support};
use crate::state::meter::Stop;
use crate::state::store::Flag;
use crate::state::tallies::Tally;

pub(super) struct Peel<A: Status<I>, const I: usize> {
    /// The variables that must move, by the furthest that they can go.
    queue: BestQueue<A, I>,
    wave: Vec<u32>,
    others: Vec<A::Value>,
}

impl<A: Status<I>, const I: usize> Default for Peel<A, I> {
    fn default() -> Self {
        let (queue, wave, others) = Default::default();
        Self { queue, wave, others }
    }
}

impl<A: Status<I>, const I: usize> Resume<A, I> for Peel<A, I> {
    fn open<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        _: &mut R,
        _: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        for index in 0..if run.store.is_fresh() { run.agenda.scope.len() } else { 0 } {
            let slot = run.agenda.scope[index] as usize;
            tally::begin(run, slot);
            run.meter.check(slot)?;
        }
        Ok(())
    }

    fn advance<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, rule: &mut R) -> Result<(), Stop> {
        let (setting, mut wave) = (run.setting, std::mem::take(&mut self.wave));
        loop {
            for index in 0..run.agenda.scope.len() {
                let slot = run.agenda.scope[index] as usize;
                if run.store.cells.present.get(slot) {
                    run.store.lower(slot, Flag::Queued);
                    let furthest = held_at(setting, slot, tally::of(run, slot));
                    if !Field::<A, I>::covers(&run.store.cells.values[slot], &furthest) {
                        self.queue.push(slot, &furthest);
                    }
                    run.meter.check(slot)?;
                }
            }
            run.agenda.scope.clear();
            let tallies = &run.store.tallies;
            let furthest =
                |slot| held_at(setting, slot, tallies.get(slot).expect("it was counted to be queued"));
            if !self.queue.next_wave(furthest, &mut wave) {
                break;
            }
            for (index, &slot) in wave.iter().enumerate() {
                setting.prefetch_ahead(Setting::<A, I>::UPSTREAM, |distance| {
                    wave.get(index + distance).copied()
                });
                self.settle(run, rule, slot as usize)?;
            }
        }
        self.wave = wave;
        Ok(())
    }
}

/// What a variable's supporters hold it at. It goes no further than that before another of them moves.
#[inline(always)]
fn held_at<A: Status<I>, const I: usize>(setting: Setting<'_, A, I>, slot: usize, tally: Tally) -> A::Value {
    tally::level(setting, slot, tally.supporters, tally)
}

impl<A: Status<I>, const I: usize> Peel<A, I> {
    #[inline]
    fn settle(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut impl Anchors<A, I>,
        slot: usize,
    ) -> Result<(), Stop> {
        let (setting, tally, covers) = (run.setting, tally::of(run, slot), Field::<A, I>::covers);
        let (furthest, (old, &stamp)) = (held_at(setting, slot, tally), run.store.cells.ranked(slot));
        if covers(old, &furthest) {
            return Ok(());
        }
        let old = old.clone();
        run.meter.tick(slot)?;
        tally::list_supporters(run, slot, &furthest);
        let values = &run.store.cells.values;
        self.others.clear();
        for input in run.agenda.roll.slots().chunks_exact(Field::<A, I>::INPUT_WIDTH) {
            let (one, other) = (&values[input[0] as usize], &values[input[input.len() - 1] as usize]);
            let value = if covers(one, other) { one } else { other };
            if !covers(&old, value) & !covers(value, &furthest) {
                self.others.push(value.clone());
            }
        }
        let level = |supporters| tally::level(setting, slot, supporters as u32, tally);
        if let Some(more) = (tally.supporters < tally.inputs).then(|| level(tally.supporters as usize + 1))
            && !covers(&furthest, &more)
        {
            let (place, old, new) =
                (setting.layout.place(slot), format!("{more:?}"), format!("{furthest:?}"));
            return Err(Error::NotMonotone { field: A::FIELD, place, old, new }.into());
        }
        let new = support::least_advanced::<A, I>(level, tally.supporters as usize, &mut self.others);
        rule.absorb(run, slot, Givers::ALL, new);
        rule.seal(run, slot);

        tally::publish(run, slot, (&old, &stamp), &furthest);
        // Each is queued once for the whole wave. Across a loop, the variable is one of its own supporters.
        let Agenda { roll, scope, .. } = &mut *run.agenda;
        roll.retain(1, |dependent, _| run.store.raise(dependent, Flag::Queued));
        scope.extend(roll.slots());
        if A::FROM != Links::Neighbors {
            scope.push(slot as u32);
        }
        Ok(())
    }
}
