//! The steps, and which of them a table takes.

mod best_first;
mod cycle;
mod offers;
mod own;
mod peel;
mod pull;
mod push;
mod queue;
mod rounds;
mod stages;
mod sum;
mod topological;

use super::anchors::Anchors;
use super::cluster::{self, Peers};
use super::edits::Edits;
use super::resume::Resume;
use super::run::Run;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::meter::Stop;
use crate::timeline::Timeline;

/// The steps' queues, which are kept so that a small update allocates little. They are empty between updates.
pub(crate) struct Queues<A: Status<I>, const I: usize> {
    best_first: best_first::BestFirst<A, I>,
    peel: peel::Peel<A, I>,
    pull: pull::Pull<A, I>,
    push: push::Push<A::Value>,
}

impl<A: Status<I>, const I: usize> Default for Queues<A, I> {
    fn default() -> Self {
        let (best_first, peel, pull, push) = Default::default();
        Self { best_first, peel, pull, push }
    }
}

/// Whether a step runs through, or in rounds with other workers.
pub(super) trait Pace<V> {
    const IS_ALONE: bool;

    /// Runs a step from what `open` puts in its queues.
    fn advance<A: Status<I, Value = V>, const I: usize, R: Anchors<A, I>, S: Resume<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut R,
        step: &mut S,
        open: impl FnOnce(&mut S, &mut Run<'_, A, I>, &mut R) -> Result<(), Stop>,
    ) -> Result<(), Stop>;
}

pub(super) struct Alone;

impl<V> Pace<V> for Alone {
    const IS_ALONE: bool = true;

    #[inline(always)]
    fn advance<A: Status<I, Value = V>, const I: usize, R: Anchors<A, I>, S: Resume<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut R,
        step: &mut S,
        open: impl FnOnce(&mut S, &mut Run<'_, A, I>, &mut R) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        open(step, run, rule)?;
        step.advance(run, rule)
    }
}

impl<V> Pace<V> for &mut dyn Peers<V> {
    const IS_ALONE: bool = false;

    fn advance<A: Status<I, Value = V>, const I: usize, R: Anchors<A, I>, S: Resume<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut R,
        step: &mut S,
        open: impl FnOnce(&mut S, &mut Run<'_, A, I>, &mut R) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        cluster::advance(run, rule, step, open, *self)
    }
}

/// Runs the step that suits the field and its rule, until the fixpoint. `order` is what a topological step keeps.
#[inline]
pub(super) fn resume<A: Status<I>, const I: usize, R: Anchors<A, I>, P: Pace<A::Value>>(
    run: &mut Run<'_, A, I>,
    rule: &mut R,
    (queues, order): (&mut Queues<A, I>, &mut Timeline),
    edits: Edits<'_, A::Edge>,
    pace: P,
) -> Result<(), Stop> {
    if Field::<A, I>::SUMS {
        drive(&mut sum::Sum, run, rule, edits, pace)
    } else if Field::<A, I>::OWN {
        drive(&mut own::Own, run, rule, edits, pace)
    } else if Field::<A, I>::TOPOLOGICAL {
        drive(&mut topological::Topological(order), run, rule, edits, pace)
    } else if const { R::COUNTS && P::IS_ALONE } {
        drive(&mut queues.peel, run, rule, edits, pace)
    } else if Field::<A, I>::UPDATE {
        drive(&mut queues.pull, run, rule, edits, pace)
    } else if R::BEST_FIRST {
        drive(&mut queues.best_first, run, rule, edits, pace)
    } else {
        drive(&mut queues.push, run, rule, edits, pace)
    }
}

#[inline]
fn drive<A: Status<I>, const I: usize, R: Anchors<A, I>, S: Resume<A, I>>(
    step: &mut S,
    run: &mut Run<'_, A, I>,
    rule: &mut R,
    edits: Edits<'_, A::Edge>,
    mut pace: impl Pace<A::Value>,
) -> Result<(), Stop> {
    for half in 0..=u8::from(S::REOPENS && run.store.is_fresh()) {
        pace.advance(run, rule, step, |step, run, rule| {
            if half == 0 { step.open(run, rule, edits) } else { step.reopen(run, rule) }
        })?;
    }
    rule.conclude(run);
    Ok(())
}
