//! The tree rule, for an `unbounded` field once an edge has improved a value.

use super::explain;
use crate::engine::anchors::{Anchors, Suspects};
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::{Cells, NONE};

/// A variable's one anchor is its witness. This holds for totally ordered values while no cycle improves them, and
/// so covers negative weights. Without an order to look for another anchor by, a whole subtree is taken back.
pub(crate) struct Witnesses;

impl Witnesses {
    /// Whether saved witnesses can be trusted. Release 0.1.0 accepted a loop that improved a value just once, which
    /// left that variable its own witness.
    pub fn are_sound<V>(cells: &Cells<V>) -> bool {
        (0..).zip(&cells.marks).all(|(slot, mark)| mark.witness != slot)
    }
}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Witnesses {
    type Rank = ();

    const BEST_FIRST: bool = true;

    fn rank(&self, _: &Run<'_, A, I>, _: usize) {}

    #[inline(always)]
    fn may_rest_on(&self, cells: &Cells<A::Value>, slot: usize, input: usize) -> bool {
        cells.marks[slot].witness == input as u32
    }

    fn weaken(&mut self, run: &mut Run<'_, A, I>, slot: usize, (): &(), _: &mut Suspects<()>) -> bool {
        let (cells, (node, key)) = (&run.store.cells, run.setting.split(slot));
        let offer = match cells.marks[slot].witness {
            NONE => Some(Field::<A, I>::seed(run.setting.context.node(node, key))),
            input => run.setting.offer_between(input as usize, slot, &cells.values[input as usize]),
        };
        let holds = offer.is_some_and(|offer| Field::<A, I>::covers(&offer, &cells.values[slot]));
        if !holds {
            self.reset(run, slot);
            run.took_back(slot, true);
        }
        !holds
    }

    fn why(&self, setting: Setting<'_, A, I>, cells: &Cells<A::Value>, slot: usize) -> Vec<usize> {
        explain::witness(setting, cells, slot)
    }
}
