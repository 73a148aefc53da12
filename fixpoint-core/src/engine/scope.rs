//! The scope function h (Fan et al. 2021, Figure 4): it takes back the values that lost their justification.
//!
//! A value is justified by its *anchors*, inputs that were settled before it. The paper's two notions of
//! "before", the value and the time of the last change, each give wrong answers on their own: the first on
//! ties, the second when an anchor improves later or a value is built in several steps. Each [`Anchors`] here
//! is a notion that holds for its class of algorithms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Run;
use super::evaluate::{Evaluation, Setting};
use super::meter::Stop;
use super::queue::Best;
use super::store::{Flag, NONE, Rule};
use crate::NodeId;
use crate::graph::IN;
use crate::model::Status;
use crate::model::method::{Field, StepOf};
use crate::step::Step;

/// A way to tell which inputs justify a variable.
trait Anchors<A: Status<I>, const I: usize> {
    /// An order in which anchors come before the variables that they justify.
    type Rank: Ord;

    fn rank(run: &Run<'_, A, I>, slot: usize) -> Self::Rank;

    /// Weakens the variable to what its remaining anchors justify, and says whether it had to.
    fn weaken(run: &mut Run<'_, A, I>, slot: usize) -> bool;

    /// Whether `dependent` may have had `slot` as an anchor, when that had this rank.
    fn may_have_anchored(run: &Run<'_, A, I>, slot: usize, rank: &Self::Rank, dependent: usize) -> bool;
}

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    /// Takes back every unjustified value, starting from the suspects.
    pub(super) fn take_back(&mut self) -> Result<(), Stop> {
        if self.scratch.suspects.is_empty() && self.scratch.fallen.is_empty() {
            Ok(())
        } else if Field::<A, I>::OWN {
            self.take_back_by::<Named>()
        } else if !Field::<A, I>::ORDERED || Field::<A, I>::TOPOLOGICAL {
            self.take_back_by::<Unknown>()
        } else if A::UNBOUNDED && self.table.store.cells.rule == Rule::Tree {
            self.take_back_by::<Witnesses>()
        } else if Field::<A, I>::BEST_FIRST && self.is_best_first() {
            self.take_back_by::<Ranks>()
        } else {
            self.take_back_by::<Spans>()
        }
    }

    fn take_back_by<R: Anchors<A, I>>(&mut self) -> Result<(), Stop> {
        while let Some(slot) = self.scratch.fallen.pop() {
            let rank = R::rank(self, slot as usize);
            self.table.store.reset(slot as usize, A::start());
            self.suspect_anchored::<R>(slot as usize, &rank);
        }
        let mut queue = BinaryHeap::new();
        loop {
            while let Some(suspect) = self.scratch.suspects.pop() {
                self.prefetch(suspect as usize, 0);
                queue.push(Reverse((R::rank(self, suspect as usize), suspect)));
            }
            let Some(Reverse((rank, slot))) = queue.pop() else { return Ok(()) };
            let slot = slot as usize;
            if let Some(Reverse((_, next))) = queue.peek() {
                self.prefetch(*next as usize, 3);
            }
            self.meter.tick(slot)?;
            self.table.store.lower(slot, Flag::Suspect);
            if self.table.store.cells.present.get(slot) && R::weaken(self, slot) {
                self.announce(slot);
                self.suspect_anchored::<R>(slot, &rank);
            }
        }
    }

    /// Suspects whatever may have rested on a variable that has been taken back from this rank.
    #[inline]
    fn suspect_anchored<R: Anchors<A, I>>(&mut self, slot: usize, rank: &R::Rank) {
        if self.table.store.raise(slot, Flag::TakenBack) {
            self.table.store.taken_back.push(slot as u32);
        }
        let (graph, layout) = (self.setting.context.graph.bare(), self.setting.layout);
        self.meter.edges_read += layout.dependents(graph, slot, |dependent| {
            if R::may_have_anchored(self, slot, rank, dependent) {
                self.suspect(dependent);
            }
        });
    }

    #[inline(always)]
    fn prefetch(&self, slot: usize, stage: u8) {
        if !Field::<A, I>::PER_EDGE {
            self.setting.context.graph.prefetch(self.setting.split(slot).0, crate::Direction::All, stage);
        }
    }

    /// Gives a suspect the value that its anchors justify, unless that covers its own, and says whether it did.
    #[inline]
    fn settle_for(&mut self, slot: usize, justified: Evaluation<A::Value>) -> bool {
        let store = &mut self.table.store;
        self.meter.edges_read += justified.edges_read;
        let holds = Field::<A, I>::covers(&justified.value, &store.cells.values[slot]);
        // No value goes back past the start. If the function insists, the step refuses it, as a first run would.
        // Nor does any stop halfway if suspects are not checked in one global order.
        if !holds && (self.share.is_some() || Field::<A, I>::covers(&A::start(), &justified.value)) {
            store.reset(slot, A::start());
        } else if !holds || justified.witness != store.cells.marks[slot].witness {
            store.save(slot);
            store.cells.marks[slot].witness = justified.witness;
            if !holds {
                store.cells.values[slot] = justified.value;
            }
            self.announce(slot);
        }
        !holds
    }
}

/// Anchors come before a variable by value, and among equal values by stamp. This holds for totally ordered
/// values where no input yields a value better than itself: an anchor that improves then only gets earlier.
enum Ranks {}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Ranks {
    type Rank = (Best<A, I>, u64);

    #[inline]
    fn rank(run: &Run<'_, A, I>, slot: usize) -> Self::Rank {
        let cells = &run.table.store.cells;
        (Best(cells.values[slot].clone()), cells.marks[slot].stamp)
    }

    #[inline]
    fn weaken(run: &mut Run<'_, A, I>, slot: usize) -> bool {
        let cells = &run.table.store.cells;
        let (value, stamp) = (&cells.values[slot], cells.marks[slot].stamp);
        let is_earlier = |input: usize| {
            let other = &cells.values[input];
            !Field::<A, I>::covers(value, other) || (other == value && cells.marks[input].stamp < stamp)
        };
        let (justified, may_gain) = if Field::<A, I>::ALONG {
            best_earlier_offer(run.setting, cells, slot, is_earlier)
        } else {
            (run.setting.evaluate(cells, &mut run.scratch.watches, slot, Some(is_earlier), None), true)
        };
        let weakened = run.settle_for(slot, justified);
        if weakened {
            run.table.store.stamp(slot);
            if may_gain || run.share.is_some() {
                run.scratch.scope.push(slot as u32);
            }
        }
        weakened
    }

    #[inline(always)]
    fn may_have_anchored(
        run: &Run<'_, A, I>,
        slot: usize,
        (Best(value), stamp): &Self::Rank,
        dependent: usize,
    ) -> bool {
        let cells = &run.table.store.cells;
        if Field::<A, I>::ALONG {
            return cells.marks[dependent].witness == slot as u32;
        }
        let is_later = |other: &A::Value| {
            !Field::<A, I>::covers(other, value) || (other == value && cells.marks[dependent].stamp > *stamp)
        };
        cells.get(dependent).is_some_and(is_later)
    }
}

/// The best of a variable's seed and its earlier inputs' offers, stopping at the first that justifies its value;
/// and whether a later input offers more, without which the step need not read the inputs again.
#[inline]
fn best_earlier_offer<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &super::store::Cells<A::Value>,
    slot: usize,
    is_earlier: impl Fn(usize) -> bool,
) -> (Evaluation<A::Value>, bool) {
    let (context, (node, key), goal) = (setting.context, setting.split(slot), &cells.values[slot]);
    let mut best =
        Evaluation { value: Field::<A, I>::seed(context.node(node, key)), witness: NONE, edges_read: 0 };
    if Field::<A, I>::covers(&best.value, goal) {
        return (best, false);
    }
    let mut best_later = best.value.clone();
    for (ids, data, side) in
        context.graph.runs_around(node, Setting::<A, I>::UPSTREAM, setting.witness(cells, slot))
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
            (best.value, best.witness) = (offer, input as u32);
            if Field::<A, I>::covers(&best.value, goal) {
                return (best, false);
            }
        }
    }
    let may_gain = !Field::<A, I>::covers(&best.value, &best_later);
    (best, may_gain)
}

/// A variable's one anchor is its witness. This holds for totally ordered values while no cycle improves them, and
/// so covers negative weights. Without an order to look for another anchor by, a whole subtree is taken back.
enum Witnesses {}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Witnesses {
    type Rank = ();

    fn rank(_: &Run<'_, A, I>, _: usize) {}

    fn weaken(run: &mut Run<'_, A, I>, slot: usize) -> bool {
        let (cells, (node, key)) = (&run.table.store.cells, run.setting.split(slot));
        let offer = match cells.marks[slot].witness {
            NONE => Some(Field::<A, I>::seed(run.setting.context.node(node, key))),
            input => run.setting.offer_between(input as usize, slot, &cells.values[input as usize]),
        };
        let holds = offer.is_some_and(|offer| Field::<A, I>::covers(&offer, &cells.values[slot]));
        !holds && Unknown::weaken(run, slot)
    }

    #[inline]
    fn may_have_anchored(run: &Run<'_, A, I>, slot: usize, (): &(), dependent: usize) -> bool {
        run.table.store.cells.marks[dependent].witness == slot as u32
    }
}

/// An input is an anchor if its last change came before the variable's first. This holds for any monotone
/// function on a lattice.
enum Spans {}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Spans {
    type Rank = u64;

    fn rank(run: &Run<'_, A, I>, slot: usize) -> u64 {
        run.table.store.cells.firsts[slot]
    }

    fn weaken(run: &mut Run<'_, A, I>, slot: usize) -> bool {
        let cells = &run.table.store.cells;
        let first = cells.firsts[slot];
        let is_earlier = |input: usize| cells.marks[input].stamp < first;
        let justified = run.setting.evaluate(
            cells,
            &mut run.scratch.watches,
            slot,
            Some(is_earlier),
            Some(&cells.values[slot]),
        );
        let weakened = run.settle_for(slot, justified);
        // Whatever is left was justified from the first change on.
        let store = &mut run.table.store;
        if store.cells.marks[slot].stamp > first {
            store.save(slot);
            store.cells.marks[slot].stamp = first;
        }
        if weakened {
            run.scratch.scope.push(slot as u32);
        }
        weakened
    }

    #[inline]
    fn may_have_anchored(run: &Run<'_, A, I>, _: usize, first: &u64, dependent: usize) -> bool {
        run.table.store.cells.marks[dependent].stamp > *first
    }
}

/// Without an order nothing can be justified, so all that depends on an edit is taken back (the paper's Theorem 1).
enum Unknown {}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Unknown {
    type Rank = ();

    fn rank(_: &Run<'_, A, I>, _: usize) {}

    fn weaken(run: &mut Run<'_, A, I>, slot: usize) -> bool {
        run.table.store.reset(slot, A::start());
        run.scratch.scope.push(slot as u32);
        true
    }

    fn may_have_anchored(run: &Run<'_, A, I>, _: usize, (): &(), dependent: usize) -> bool {
        !run.table.store.has(dependent, Flag::TakenBack)
    }
}

/// The algorithm's own step names each variable's one anchor, and its rank.
enum Named {}

impl<A: Status<I>, const I: usize> Anchors<A, I> for Named {
    type Rank = u64;

    fn rank(run: &Run<'_, A, I>, slot: usize) -> u64 {
        run.table.step.own.rank(NodeId(slot as u32))
    }

    fn weaken(run: &mut Run<'_, A, I>, slot: usize) -> bool {
        run.table.store.reset(slot, A::start());
        true
    }

    #[inline]
    fn may_have_anchored(run: &Run<'_, A, I>, slot: usize, _: &u64, dependent: usize) -> bool {
        StepOf::<A, I>::anchor(&run.table.store.cells.values[dependent]) == Some(NodeId(slot as u32))
    }
}
