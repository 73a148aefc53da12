//! The order in which a search enters and leaves the nodes.

use fixpoint_core::NodeId;
use fixpoint_core::step::Timeline;

/// Looking up an edge costs about as much as scanning this many.
pub(super) const LOOKUP_COST: usize = 32;

/// The item of a tour at which the search enters a node.
#[inline]
pub(super) fn entering(node: NodeId) -> usize {
    2 * node.index()
}

#[inline]
pub(super) fn leaving(node: NodeId) -> usize {
    2 * node.index() + 1
}

#[inline]
pub(super) fn node_of(event: usize) -> NodeId {
    NodeId((event / 2) as u32)
}

/// The node, if the event enters one.
#[inline]
pub(super) fn entered(event: usize) -> Option<NodeId> {
    event.is_multiple_of(2).then(|| node_of(event))
}

/// A timeline that holds [`entering`] and [`leaving`] of every node in the forest.
pub(super) trait Tour {
    /// When the search enters a node, or the end of time if it is not in the forest.
    fn start(&self, node: NodeId) -> u64;

    /// The same for leaving it.
    fn end(&self, node: NodeId) -> u64;

    #[inline]
    fn has(&self, node: NodeId) -> bool {
        self.start(node) != u64::MAX
    }

    #[inline]
    fn is_ancestor(&self, ancestor: NodeId, node: NodeId) -> bool {
        (self.start(ancestor)..self.end(ancestor)).contains(&self.start(node))
    }

    /// Whether the search would have had to follow this edge.
    #[inline]
    fn is_missed(&self, tail: NodeId, head: NodeId) -> bool {
        self.end(tail) < self.start(head)
    }
}

impl Tour for Timeline {
    #[inline]
    fn start(&self, node: NodeId) -> u64 {
        self.position(entering(node))
    }

    #[inline]
    fn end(&self, node: NodeId) -> u64 {
        self.position(leaving(node))
    }
}
