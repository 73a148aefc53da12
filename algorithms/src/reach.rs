//! Transitive closure.

use fixpoint_core::lattice::BitSet;
use fixpoint_core::{Fixpoint, NodeId};

/// The nodes that each node can reach.
///
/// **Needs** one bit for each pair of nodes, within [the memory limit](fixpoint_core::Options::memory_limit). As
/// far as that allows, a set also keeps what its recent changes added: 8 KiB of that, or one change. An update keeps the
/// old sets that it changes as well, until the next one.
///
/// **Costs** O(m n / 64) from scratch on an acyclic graph, and a few times that with cycles. An insertion reads the
/// nodes that gain a target. A deletion inside a large strongly connected component is dear: it may read all that
/// reaches the component.
#[derive(Debug, Fixpoint)]
pub struct Reach {
    /// The index of each node that a path leads to, the node's own included.
    #[status(start = BitSet::new(), rises, from = outgoing, heap_bytes = |nodes| 8 * nodes.div_ceil(64))]
    #[status(seed = |node| BitSet::from_iter([node.id().index()]), along = |targets, _| targets.clone())]
    targets: BitSet,
}

impl ReachFields {
    /// Whether a path leads from `source` to `target`, in constant time. Every node reaches itself.
    pub fn reaches(&self, source: impl Into<NodeId>, target: impl Into<NodeId>) -> bool {
        self.targets.get(source).is_some_and(|targets| targets.contains(target.into().index()))
    }
}
