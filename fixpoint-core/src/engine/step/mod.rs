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
pub(super) struct Queues<A: Status<I>, const I: usize> {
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

/// Runs the step that suits the field and its rule, until the fixpoint. `order` is what a topological step keeps.
#[inline]
pub(super) fn resume<A: Status<I>, const I: usize, R: Anchors<A, I>>(
    run: &mut Run<'_, A, I>,
    rule: &mut R,
    (queues, order): (&mut Queues<A, I>, &mut Timeline),
    edits: Edits<'_, A::Edge>,
    peers: &mut Option<&mut dyn Peers<A::Value>>,
) -> Result<(), Stop> {
    if Field::<A, I>::SUMS {
        drive(&mut sum::Sum, run, rule, edits, peers)
    } else if Field::<A, I>::OWN {
        drive(&mut own::Own, run, rule, edits, peers)
    } else if Field::<A, I>::TOPOLOGICAL {
        drive(&mut topological::Topological(order), run, rule, edits, peers)
    } else if R::COUNTS && peers.is_none() {
        drive(&mut queues.peel, run, rule, edits, peers)
    } else if Field::<A, I>::UPDATE {
        drive(&mut queues.pull, run, rule, edits, peers)
    } else if R::BEST_FIRST {
        drive(&mut queues.best_first, run, rule, edits, peers)
    } else {
        drive(&mut queues.push, run, rule, edits, peers)
    }
}

#[inline]
fn drive<A: Status<I>, const I: usize, R: Anchors<A, I>, S: Resume<A, I>>(
    step: &mut S,
    run: &mut Run<'_, A, I>,
    rule: &mut R,
    edits: Edits<'_, A::Edge>,
    peers: &mut Option<&mut dyn Peers<A::Value>>,
) -> Result<(), Stop> {
    for half in 0..=u8::from(S::REOPENS && run.store.is_fresh()) {
        let open = |step: &mut S, run: &mut Run<'_, A, I>, rule: &mut R| {
            if half == 0 { step.open(run, rule, edits) } else { step.reopen(run, rule) }
        };
        match peers {
            Some(peers) => cluster::advance(run, rule, step, open, *peers)?,
            None => open(step, run, rule).and_then(|()| step.advance(run, rule))?,
        }
    }
    rule.conclude(run);
    Ok(())
}
