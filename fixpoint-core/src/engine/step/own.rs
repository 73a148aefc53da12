//! Running a step of the algorithm's own.

use crate::NodeId;
use crate::engine::anchors::Anchors;
use crate::engine::edits::Edits;
use crate::engine::resume::Resume;
use crate::engine::run::Run;
use crate::model::Status;
use crate::model::field::Field;
use crate::model::step::{Interrupt, Scope, Step};
use crate::state::meter::Stop;

pub(super) struct Own;

impl<A: Status<I>, const I: usize> Resume<A, I> for Own {
    fn open<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        _: &mut R,
        Edits { edges, nodes, .. }: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        // Only the step knows how far it has to go, and it says so with a forecast.
        run.meter.go_through();
        let (context, store, meter) = (run.setting.context, &mut *run.store, &mut run.meter);
        let mut scope =
            Scope { context, edges, nodes, store, meter, last: NodeId(0), is_same: Field::<A, I>::is_same };
        run.own.resume(&mut scope).map_err(|Interrupt(stop)| stop)
    }

    fn advance<R: Anchors<A, I>>(&mut self, _: &mut Run<'_, A, I>, _: &mut R) -> Result<(), Stop> {
        Ok(())
    }
}
