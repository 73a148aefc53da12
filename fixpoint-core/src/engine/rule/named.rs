//! The rule for a step of the algorithm's own, and for a sum, which takes nothing back.

use crate::NodeId;
use crate::engine::anchors::{Anchors, Suspects};
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::StepOf;
use crate::model::step::Step;
use crate::state::cells::Cells;

/// The step names each variable's one anchor, and its rank.
pub(crate) struct Named;

impl<A: Status<I>, const I: usize> Anchors<A, I> for Named {
    type Rank = u64;

    fn rank(&self, run: &Run<'_, A, I>, slot: usize) -> u64 {
        run.own.rank(NodeId(slot as u32))
    }

    #[inline(always)]
    fn may_rest_on(&self, cells: &Cells<A::Value>, slot: usize, input: usize) -> bool {
        StepOf::<A, I>::anchor(&cells.values[slot]) == Some(NodeId(input as u32))
    }

    fn weaken(&mut self, run: &mut Run<'_, A, I>, slot: usize, _: &u64, _: &mut Suspects<u64>) -> bool {
        if run.own.mends(NodeId(slot as u32)) {
            return false;
        }
        self.reset(run, slot);
        run.took_back(slot, false);
        true
    }

    fn why(&self, setting: Setting<'_, A, I>, cells: &Cells<A::Value>, slot: usize) -> Vec<usize> {
        let mut anchors = Vec::from_iter(StepOf::<A, I>::anchor(&cells.values[slot]).map(NodeId::index));
        if <StepOf<A, I> as Step<A, A::Value>>::READS_INPUTS {
            setting.inputs(slot, |input| anchors.push(input));
        }
        anchors
    }
}
