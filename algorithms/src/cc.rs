//! Connected components.

use fixpoint_core::{Fixpoint, NodeId};

/// The connected components, with directions ignored, by spreading the least node number.
///
/// **Costs** O(m + n) from scratch. An update that joins or splits components reads the one that is renamed. Any other
/// reads at most a detour round the cut, which for a long cycle is long. [`StableCc`](crate::StableCc) renames less.
#[derive(Debug, Fixpoint)]
#[fixpoint(step = best_first)]
pub struct Cc {
    /// The least node of the node's component.
    #[status(start = NodeId(u32::MAX), falls, from = all, seed = |node| node.id(), along = |least, _| *least)]
    component: NodeId,
}
