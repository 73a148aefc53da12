//! Giving a field's variables their slots, within the memory limit.

use super::edits::Edits;
use crate::model::Status;
use crate::model::context::Context;
use crate::model::field::Field;
use crate::model::method::Schedule;
use crate::state::cells::Mark;
use crate::state::layout::Layout;
use crate::{Error, Options};

/// Gives every variable a slot, and brings listed inputs up to date.
pub(crate) fn lay_out<A: Status<I>, const I: usize>(
    layout: &mut Layout,
    context: &Context<'_, A>,
    edits: Option<Edits<'_, A::Edge>>,
) -> Result<(), Error> {
    let graph = context.graph;
    let listed =
        |node| (node, if graph.contains(node) { A::inputs(context.node(node, 0)) } else { Vec::new() });
    if let Some(edits) = edits {
        if Field::<A, I>::PER_EDGE {
            layout.edges.edit(edits.edges);
        }
        return if Field::<A, I>::LISTED {
            layout.relist(edits.nodes.iter().copied().map(listed))
        } else {
            Ok(())
        };
    }
    layout.kind = graph.kind();
    layout.set_keys(if Field::<A, I>::PER_KEY {
        Field::<A, I>::reads(context.params).collect()
    } else {
        Layout::unkeyed()
    });
    if Field::<A, I>::PER_EDGE {
        graph.edges().for_each(|(tail, head, _)| layout.edges.insert((tail, head)));
    }
    if Field::<A, I>::LISTED { layout.relist(graph.nodes().map(listed)) } else { Ok(()) }
}

/// Refuses `count` tables of `len` slots if they are too large. Otherwise returns how many more bytes each variable
/// may take.
#[inline]
pub(super) fn spare_bytes<A: Status<I>, const I: usize>(
    count: usize,
    len: usize,
    context: &Context<'_, A>,
    options: &Options,
) -> Result<usize, Error> {
    let heap = A::heap_bytes(context.graph.node_bound());
    let first = if Field::<A, I>::SCHEDULE == Schedule::Fifo { size_of::<u64>() } else { 0 };
    let each = (size_of::<A::Value>() + size_of::<Mark>() + first).saturating_add(heap) as u64;
    let variables = (count as u64).saturating_mul(len as u64);
    let needed = variables.saturating_mul(each);
    let capped = heap > 0 || Field::<A, I>::PER_KEY || Field::<A, I>::PER_SOURCE;
    let addressable = (count as u64).saturating_mul(each).saturating_mul(u64::from(u32::MAX));
    let limit = if capped { options.memory_limit.min(addressable) } else { addressable };
    if needed > limit {
        return Err(Error::TooLarge { field: A::FIELD, needed, limit });
    }
    let spare = if capped { (limit - needed) / variables.max(1) } else { u64::MAX };
    Ok(spare.try_into().unwrap_or(usize::MAX))
}
