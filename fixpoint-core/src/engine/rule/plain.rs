//! The rule for variables with one solution: they have no inputs, their step is topological, or the field promises it.

use super::explain;
use crate::engine::anchors::{Anchors, Suspects};
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::state::cells::Cells;

/// Nothing is taken back. No wrong value can keep itself alive, so evaluating it again is enough.
pub(crate) struct Plain;

impl<A: Status<I>, const I: usize> Anchors<A, I> for Plain {
    type Rank = ();

    fn rank(&self, _: &Run<'_, A, I>, _: usize) {}

    fn may_rest_on(&self, _: &Cells<A::Value>, _: usize, _: usize) -> bool {
        false
    }

    fn suspect(&self, _: &mut Run<'_, A, I>, _: usize, _: &mut Suspects<()>) {}

    fn weaken(&mut self, _: &mut Run<'_, A, I>, _: usize, (): &(), _: &mut Suspects<()>) -> bool {
        false
    }

    fn why(&self, setting: Setting<'_, A, I>, cells: &Cells<A::Value>, slot: usize) -> Vec<usize> {
        explain::fewest(setting, cells, slot, |_| true)
    }
}
