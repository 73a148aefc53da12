//! Single-source shortest paths.

use fixpoint_core::Fixpoint;

use crate::weight::{Weight, in_range, not_negative};

/// The distance from the nearest source to every node, by Dijkstra's algorithm. `distance.path(node)` gives a
/// shortest path.
///
/// **Needs** weights that are not negative. A distance that overflows `W` is an error.
///
/// **Costs** O(m + n log n) from scratch. An update reads the edges of the nodes whose shortest path it cuts or
/// shortens, so an edit near the source of a road-like graph is dear.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = W, accept_edge = not_negative, step = best_first)]
pub struct Sssp<W: Weight> {
    /// The length of a shortest path, or [`Weight::INFINITY`] without one.
    #[status(start = W::INFINITY, falls, source = W::ZERO, accept = in_range)]
    #[status(along = |distance, edge| distance.plus(*edge.data()))]
    distance: W,
}
