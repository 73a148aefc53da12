//! The graph search that several oracles are built on.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::NodeId;

/// The starts, and all that the arcs lead to from them.
pub fn search(
    starts: impl IntoIterator<Item = NodeId>,
    arcs: impl Iterator<Item = (NodeId, NodeId)>,
) -> BTreeSet<NodeId> {
    let mut heads = BTreeMap::<_, Vec<_>>::new();
    arcs.for_each(|(tail, head)| heads.entry(tail).or_default().push(head));
    let (mut found, mut stack) = (BTreeSet::new(), Vec::from_iter(starts));
    while let Some(node) = stack.pop() {
        found.insert(node);
        stack.extend(heads.remove(&node).unwrap_or_default());
    }
    found
}
