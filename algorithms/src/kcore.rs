//! Core numbers, as the fixpoint of the h-index (Lü, Zhou, Zhang and Stanley 2016).

use fixpoint_core::Fixpoint;

/// Each node's core number, with directions and self-loops ignored.
///
/// **Costs** O(m + n) from scratch. Most updates take constant time. The others read the edges of the nodes whose
/// number they put in doubt, which for an insertion inside a dense core can be much of that core.
#[derive(Debug, Fixpoint)]
pub struct KCore {
    /// The largest k such that the node lies in a subgraph where every node has k neighbours.
    #[status(start = u32::MAX, falls, from = neighbors, support = |_, neighbors, _| neighbors as u32)]
    core: u32,
}
