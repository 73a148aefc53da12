//! Keeping the tallies of a field that counts supporters exact, as variables move and edges come and go.

use super::edits::Edits;
use super::run::Run;
use super::setting::Setting;
use crate::model::field::Field;
use crate::model::{Links, Status};
use crate::state::cells::Cells;
use crate::state::store::Store;
use crate::state::tallies::Tally;
use crate::state::triangles;
use crate::{Direction, EdgeEdit, Effect, Kind, NodeId};

/// What this many supporters, of the tally's inputs, hold a variable at.
#[inline(always)]
pub(super) fn level<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    slot: usize,
    supporters: u32,
    tally: Tally,
) -> A::Value {
    let node = if Field::<A, I>::PER_EDGE { setting.layout.node(slot) } else { NodeId(slot as u32) };
    Field::<A, I>::support(
        setting.context.node(node, 0),
        supporters as usize,
        (tally.inputs - supporters) as usize,
    )
}

/// Whether an input with this value and stamp supports the variable in `slot`, and whether it also ranks no earlier.
#[inline(always)]
fn counts<A: Status<I>, const I: usize>(
    cells: &Cells<A::Value>,
    (value, stamp): (&A::Value, &u64),
    slot: usize,
) -> [bool; 2] {
    let own = &cells.values[slot];
    let supports = Field::<A, I>::covers(own, value);
    [supports, supports & ((own != value) | (*stamp >= cells.marks[slot].stamp))]
}

/// The same for an input that is one variable, or the pair of a triangle.
#[inline(always)]
fn all_count<A: Status<I>, const I: usize>(cells: &Cells<A::Value>, input: &[u32], slot: usize) -> [bool; 2] {
    let each = input.iter().map(|&input| counts::<A, I>(cells, cells.ranked(input as usize), slot));
    each.fold([true; 2], |all, one| [all[0] & one[0], all[1] & one[1]])
}

/// Lists on the agenda's roll the variables in this direction that are no further along than `bound`, or else all.
#[inline]
fn list<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    beside: (usize, Direction),
    bound: Option<&A::Value>,
) {
    let (setting, values) = (run.setting, &run.store.cells.values[..]);
    let keep = |slot: usize| bound.is_none_or(|bound| Field::<A, I>::covers(bound, &values[slot]));
    run.meter.edges_read += run.agenda.roll.call(setting.layout, setting.graph(), beside, keep);
}

/// Lists on the agenda's roll the inputs that would support a variable at this value.
#[inline]
pub(super) fn list_supporters<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    slot: usize,
    value: &A::Value,
) {
    list(run, (slot, Setting::<A, I>::UPSTREAM), Some(value));
}

/// Counts a variable's supporters among its `inputs`. All of them are on the roll.
#[inline]
fn recount<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>, slot: usize, inputs: u32) -> Tally {
    let mut tally = Tally { inputs, ..Tally::default() };
    for input in run.agenda.roll.slots().chunks_exact(Field::<A, I>::INPUT_WIDTH) {
        let [supports, is_later] = all_count::<A, I>(&run.store.cells, input, slot);
        tally.supporters += u32::from(supports);
        tally.later += u32::from(is_later);
    }
    run.store.tallies.set(slot, tally);
    tally
}

/// Lists all a variable's inputs on the roll, and returns their number.
#[inline]
fn list_inputs<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>, slot: usize) -> u32 {
    list(run, (slot, Setting::<A, I>::UPSTREAM), None);
    (run.agenda.roll.slots().len() / Field::<A, I>::INPUT_WIDTH) as u32
}

/// A variable's tally, counted now if it is unknown.
#[inline(always)]
pub(super) fn of<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>, slot: usize) -> Tally {
    run.store.tallies.get(slot).unwrap_or_else(|| count(run, slot))
}

#[inline(never)]
fn count<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>, slot: usize) -> Tally {
    let inputs = list_inputs(run, slot);
    recount(run, slot, inputs)
}

/// Counts a variable's inputs while every variable has the start value, so that none needs to be read.
#[inline]
pub(super) fn begin<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>, slot: usize) {
    let inputs = list_inputs(run, slot);
    run.store.tallies.set(slot, Tally { inputs, supporters: inputs, later: inputs });
}

/// Accounts for a variable that has moved from the `old` value and stamp. Neither of its values is further along than
/// `bound`, whose supporters are on the roll. Leaves there the other variables that count it differently now.
#[inline]
pub(super) fn publish<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    slot: usize,
    old: (&A::Value, &u64),
    bound: &A::Value,
) {
    let inputs = of(run, slot).inputs;
    recount(run, slot, inputs);
    if Setting::<A, I>::DOWNSTREAM != Setting::<A, I>::UPSTREAM {
        list(run, (slot, Setting::<A, I>::DOWNSTREAM), Some(bound));
    }
    let Store { cells, tallies, .. } = &mut *run.store;
    let (cells, new) = (&*cells, cells.ranked(slot));
    run.agenda.roll.retain(Field::<A, I>::INPUT_WIDTH, |dependent, partner| {
        let partner = all_count::<A, I>(cells, partner, dependent);
        let [before, after] = [old, new].map(|rank| {
            let [supports, is_later] = counts::<A, I>(cells, rank, dependent);
            [supports & partner[0], is_later & partner[1]]
                .map(|counts| i32::from(counts & (dependent != slot)))
        });
        let [supporters, later] = [0, 1].map(|index| after[index] - before[index]);
        tallies.add(dependent, supporters, later);
        supporters | later != 0
    });
}

/// Accounts for the inputs that came or went with the edited edges. No variable may have moved yet.
pub(super) fn edit<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    Edits { edges, .. }: Edits<'_, A::Edge>,
) {
    let (setting, graph, store) = (run.setting, run.setting.graph(), &mut *run.store);
    if Field::<A, I>::TRIANGLES {
        let forget = |slot| store.tallies.forget(slot);
        run.meter.edges_read += triangles::each_affected(graph, &setting.layout.edges, edges, forget);
        return;
    }
    let has_twins = A::FROM == Links::Neighbors && graph.kind() == Kind::Directed;
    for (index, &EdgeEdit { tail, head, effect }) in edges.iter().enumerate() {
        if has_twins {
            graph.prefetch_edges(|distance| edges.get(index + distance).map(|edit| (edit.head, edit.tail)));
        }
        if effect == Effect::Changed {
            continue;
        }
        if tail == head {
            if A::FROM != Links::Neighbors {
                store.tallies.forget(tail.index());
            }
            continue;
        }
        if has_twins {
            // Two nodes are neighbours while either arc between them exists.
            let twin = edges.binary_search_by_key(&(head, tail), |edit| (edit.tail, edit.head));
            let decides = match twin.map(|index| edges[index].effect) {
                Ok(twin) => twin == effect && tail < head,
                Err(_) => graph.edge(head, tail).is_none(),
            };
            if !decides {
                continue;
            }
        }
        setting.flows(tail, head, |from: NodeId, to: NodeId, _| {
            let Some(old) = store.tallies.get(to.index()) else { return };
            let [supports, is_later] =
                counts::<A, I>(&store.cells, store.cells.ranked(from.index()), to.index());
            let step = |count: u32, counts: bool| {
                if effect == Effect::Inserted { count + u32::from(counts) } else { count - u32::from(counts) }
            };
            let (inputs, supporters) = (step(old.inputs, true), step(old.supporters, supports));
            store.tallies.set(to.index(), Tally { inputs, supporters, later: step(old.later, is_later) });
        });
    }
}
