//! What the engine asks of a step.

use super::anchors::Anchors;
use super::edits::Edits;
use super::run::Run;
use crate::model::Status;
use crate::state::meter::Stop;

/// An order in which to update variables, with its queues. It changes a variable only through the rule.
pub(super) trait Resume<A: Status<I>, const I: usize> {
    /// Whether a run from scratch has a second half, which [`reopen`](Self::reopen) begins.
    const REOPENS: bool = false;

    /// Begins from the agenda and the edits, or from scratch if the store is fresh.
    fn open<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut R,
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop>;

    /// Goes on until nothing changes, or the meter pauses.
    fn advance<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, rule: &mut R) -> Result<(), Stop>;

    fn reopen<R: Anchors<A, I>>(&mut self, _run: &mut Run<'_, A, I>, _rule: &mut R) -> Result<(), Stop> {
        Ok(())
    }

    /// Takes note that the copy of another worker's variable has changed.
    fn hear<R: Anchors<A, I>>(&mut self, _run: &mut Run<'_, A, I>, _slot: usize) {
        unreachable!("this step cannot be partitioned")
    }
}
