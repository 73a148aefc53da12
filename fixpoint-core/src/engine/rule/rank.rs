//! The rank rule, for a field that keeps the best-first promise.

use std::cell::Cell;

use super::{detour, explain, promotion};
use crate::engine::anchors::{Anchors, Best, Suspects};
use crate::engine::givers::Givers;
use crate::engine::promise;
use crate::engine::run::Run;
use crate::engine::setting::{Evaluation, Setting};
use crate::graph::IN;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::{Cells, NONE};
use crate::state::meter::Stop;
use crate::state::store::Flag;

/// Anchors come before a variable by value, and among equal values by stamp. This holds for totally ordered
/// values where no input yields a value better than itself: an anchor that improves then only gets earlier.
/// A [`detour`] leaves witnesses that rank level with their dependents, and never later.
pub(crate) struct Ranks;

/// For a function over all inputs, the step leaves this much room between stamps.
pub(super) const SPACING: u64 = 1 << 10;

#[inline(always)]
pub(super) fn precedes<A: Status<I>, const I: usize>(
    first: (&A::Value, &u64),
    second: (&A::Value, &u64),
) -> bool {
    !Field::<A, I>::covers(second.0, first.0) || (first.0 == second.0 && first.1 < second.1)
}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Ranks {
    type Rank = (Best<A, I>, u64);

    const BEST_FIRST: bool = true;

    #[inline]
    fn rank(&self, run: &Run<'_, A, I>, slot: usize) -> Self::Rank {
        let (value, &stamp) = run.store.cells.ranked(slot);
        (Best(value.clone()), stamp)
    }

    #[inline(always)]
    fn may_rest_on(&self, cells: &Cells<A::Value>, slot: usize, input: usize) -> bool {
        Field::<A, I>::UPDATE || cells.marks[slot].witness == input as u32
    }

    #[inline(always)]
    fn suspect_dependent(
        &self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        input: usize,
        lost: Option<&Self::Rank>,
        suspects: &mut Suspects<Self::Rank>,
    ) {
        let cells = &run.store.cells;
        let may_rest = match lost.filter(|_| Field::<A, I>::UPDATE) {
            Some((Best(value), stamp)) => {
                cells.present.get(slot) && precedes::<A, I>((value, stamp), cells.ranked(slot))
            }
            None => Anchors::<A, I>::may_rest_on(self, cells, slot, input),
        };
        if may_rest {
            self.suspect(run, slot, suspects);
        }
    }

    #[inline(never)]
    fn weaken(
        &mut self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        _: &Self::Rank,
        _: &mut Suspects<Self::Rank>,
    ) -> bool {
        let cells = &run.store.cells;
        let own = cells.ranked(slot);
        let is_earlier = |input: usize| precedes::<A, I>(cells.ranked(input), own);
        let (justified, later) = if Field::<A, I>::ALONG {
            best_earlier_offer(run.setting, cells, slot, is_earlier)
        } else {
            let later = Cell::new(Later::Gain);
            let justified = run.setting.evaluate_masked(cells, &mut run.agenda.watches, slot, |input| {
                let is_earlier = is_earlier(input);
                if !is_earlier && cells.values[input] == *own.0 {
                    later.set(Later::Enough);
                }
                is_earlier
            });
            (justified, later.get())
        };
        run.meter.edges_read += justified.edges_read;
        if Field::<A, I>::covers(&justified.value, own.0) {
            if justified.givers.witness != cells.marks[slot].witness {
                run.store.save(slot);
                run.store.cells.marks[slot].witness = justified.givers.witness;
                run.announce(slot);
            }
            return false;
        }
        if later == Later::Enough
            && run.share.is_none()
            && if Field::<A, I>::ALONG { detour::take(run, slot) } else { promotion::rescue(run, slot) }
        {
            return false;
        }
        run.store.lower(slot, Flag::Searched);
        // No value goes back past the start. If the function insists, the step refuses it, as a first run would.
        // Nor does any stop halfway if suspects are not checked in one global order.
        if run.share.is_some() || Field::<A, I>::covers(&A::start(), &justified.value) {
            self.reset(run, slot);
        } else {
            self.absorb(run, slot, justified.givers, justified.value);
        }
        self.seal(run, slot);
        run.took_back(slot, later != Later::Nothing || run.share.is_some());
        true
    }

    fn why(&self, setting: Setting<'_, A, I>, cells: &Cells<A::Value>, slot: usize) -> Vec<usize> {
        if Field::<A, I>::ALONG {
            return explain::witness(setting, cells, slot);
        }
        explain::fewest(setting, cells, slot, |input| {
            precedes::<A, I>(cells.ranked(input), cells.ranked(slot))
        })
    }

    #[inline]
    fn admit(&self, run: &mut Run<'_, A, I>, slot: usize, value: &A::Value) -> Result<(), Stop> {
        let (is_kept, edges_read) =
            promise::is_kept(run.setting, &run.store.cells, &mut run.agenda.watches, slot, value);
        run.meter.edges_read += edges_read;
        if !is_kept {
            run.promise.breach(slot as u32, slot);
            return Err(Stop::Broken);
        }
        Ok(())
    }

    #[inline(always)]
    fn seal(&mut self, run: &mut Run<'_, A, I>, slot: usize) {
        if Field::<A, I>::UPDATE {
            run.store.clock += SPACING;
        }
        run.store.stamp(slot);
        run.announce(slot);
    }
}

/// What a variable's later inputs offer, beyond what the earlier ones do.
#[derive(Clone, Copy, PartialEq)]
enum Later {
    /// The step need not read them again.
    Nothing,
    Gain,
    /// As much as it has; or, for a function over all inputs, perhaps so.
    Enough,
}

/// The best of a variable's seed and its earlier inputs' offers, stopping at the first that justifies its value.
#[inline]
fn best_earlier_offer<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &Cells<A::Value>,
    slot: usize,
    is_earlier: impl Fn(usize) -> bool,
) -> (Evaluation<A::Value>, Later) {
    let (context, (node, key), goal) = (setting.context, setting.split(slot), &cells.values[slot]);
    let mut best = Evaluation {
        value: Field::<A, I>::seed(context.node(node, key)),
        givers: Givers::one(NONE),
        edges_read: 0,
    };
    if Field::<A, I>::covers(&best.value, goal) {
        return (best, Later::Nothing);
    }
    let mut best_later = best.value.clone();
    for (ids, data, side) in
        context.graph.runs_around(node, Setting::<A, I>::UPSTREAM, setting.node_of(cells.marks[slot].witness))
    {
        best.edges_read += ids.len() as u64;
        for (&from, data) in ids.iter().zip(data) {
            let input = setting.slot(from, key);
            let offer =
                Field::<A, I>::along(&cells.values[input], context.edge(from, node, key, data, side == IN));
            if Field::<A, I>::covers(&best.value, &offer) {
                continue;
            }
            if !is_earlier(input) {
                best_later = Field::<A, I>::merge(&best_later, &offer);
                continue;
            }
            (best.value, best.givers.witness) = (offer, input as u32);
            if Field::<A, I>::covers(&best.value, goal) {
                return (best, Later::Nothing);
            }
        }
    }
    let later = match () {
        () if Field::<A, I>::covers(&best_later, goal) => Later::Enough,
        () if Field::<A, I>::covers(&best.value, &best_later) => Later::Nothing,
        () => Later::Gain,
    };
    (best, later)
}
