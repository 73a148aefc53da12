//! Breadth-first search.

use fixpoint_core::Fixpoint;

/// The fewest edges from a source to every node. `hops.path(node)` gives such a path.
///
/// **Costs** O(m + n) from scratch. An update reads the edges of the nodes whose path it cuts or shortens, so an
/// edit near the source of a long, thin graph is dear.
#[derive(Debug, Fixpoint)]
#[fixpoint(step = best_first)]
pub struct Bfs {
    /// The number of edges, or `u32::MAX` without a path.
    #[status(start = u32::MAX, falls, source = 0, along = |hops, _| hops.saturating_add(1))]
    hops: u32,
}
