//! The offers with which a step for a function along edges begins.

use std::hint::select_unpredictable;

use crate::engine::edits::Edits;
use crate::engine::givers::Givers;
use crate::engine::run::Run;
use crate::engine::setting::{AHEAD, Setting};
use crate::memory::prefetch;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::NONE;
use crate::state::layout::Bare;
use crate::state::meter::Stop;
use crate::{Effect, NodeId};

/// Takes an offer to a slot.
type Take<'t, 'a, A, const I: usize> =
    dyn FnMut(&mut Run<'a, A, I>, usize, Givers, <A as Status<I>>::Value) + 't;

/// Passes to `take` each offer that improves a variable and that the step would not come across: from scratch the
/// seeds, and otherwise those that the fixpoint before the batch has not seen.
#[inline(never)]
pub(super) fn first_offers<'a, A: Status<I>, const I: usize>(
    run: &mut Run<'a, A, I>,
    edits: Edits<'_, A::Edge>,
    take: &mut Take<'_, 'a, A, I>,
) -> Result<(), Stop> {
    let (setting, context) = (run.setting, run.setting.context);
    if run.store.is_fresh() {
        for node in context.graph.nodes() {
            for key in 0..setting.keys() {
                let seed = Field::<A, I>::seed(context.node(node, key));
                if seed != A::start() {
                    take(run, setting.slot(node, key), Givers::one(NONE), seed);
                }
            }
        }
        return Ok(());
    }

    for index in 0..run.agenda.scope.len() {
        let scope = &run.agenda.scope;
        setting.prefetch_ahead(Setting::<A, I>::UPSTREAM, |distance| scope.get(index + distance).copied());
        let (slot, values) = (scope[index] as usize, &run.store.cells.values);
        run.meter.tick(slot)?;
        let best = setting.gather(slot, values[slot].clone(), |input| &values[input], None);
        run.meter.edges_read += best.edges_read;
        if !Field::<A, I>::covers(&values[slot], &best.value) {
            take(run, slot, best.givers, best.value);
        }
    }

    let unsent = std::mem::take(&mut run.agenda.unsent);
    let inputs = if edits.inputs.is_empty() {
        unsent
    } else {
        slots_before(edits.inputs, setting.graph(), setting.keys(), unsent)
    };
    for &input in &inputs {
        run.push_from(input as usize, |run, slot, offer| take(run, slot, Givers::one(input), offer));
    }

    run.meter.edges_read += edits.edges.len() as u64;
    for (index, edit) in edits.edges.iter().enumerate() {
        if let Some(ahead) = edits.edges.get(index + AHEAD) {
            // A removed edge offers nothing, and slot 0 is in the cache.
            let head = select_unpredictable(ahead.effect == Effect::Removed, 0, setting.slot(ahead.head, 0));
            prefetch(&run.store.cells.values, head);
            prefetch(&run.store.cells.values, setting.slot(ahead.tail, 0));
        }
        if edit.effect == Effect::Removed {
            continue;
        }
        let data = edits.data(index, context.graph);
        setting.flows(
            edit.tail,
            edit.head,
            #[inline(always)]
            |from, to, forward| {
                for key in 0..setting.keys() {
                    let (values, input, slot) =
                        (&run.store.cells.values, setting.slot(from, key), setting.slot(to, key));
                    let offer =
                        Field::<A, I>::along(&values[input], context.edge(from, to, key, data, forward));
                    if !Field::<A, I>::covers(&values[slot], &offer) {
                        take(run, slot, Givers::one(input as u32), offer);
                    }
                }
            },
        );
    }
    Ok(())
}

/// The slots of those of these nodes that are in the graph, and then the `others`.
fn slots_before(nodes: &[NodeId], graph: Bare<'_>, keys: usize, others: Vec<u32>) -> Vec<u32> {
    let nodes = nodes.iter().filter(|&&node| graph.contains(node));
    nodes
        .flat_map(|node| (0..keys).map(move |key| (node.index() * keys + key) as u32))
        .chain(others)
        .collect()
}
