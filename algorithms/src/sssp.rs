//! Single-source shortest paths.

use fixpoint_core::Fixpoint;

use crate::weight::{Weight, finite, in_range};

/// The distance from the nearest source to every node. `distance.path(node)` gives a shortest path.
///
/// **Needs** a graph in which no source reaches a negative cycle; a negative undirected edge is one. A distance that
/// overflows `W` is an error. Floats round, so a cycle whose weights cancel is refused too if a sum comes back from
/// it lower.
///
/// **Costs** O(m + n log n) from scratch, by Dijkstra's algorithm, and that again for each negative edge on one
/// shortest path. An update reads the edges of the nodes whose shortest path it cuts or shortens, so an edit near the
/// source of a road-like graph is dear.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = W, accept_edge = finite, step = best_first)]
pub struct Sssp<W: Weight> {
    /// The length of a shortest path, or [`Weight::INFINITY`] without one.
    #[status(start = W::INFINITY, falls, source = W::ZERO, unbounded, accept = in_range)]
    #[status(along = |distance, edge| distance.plus(*edge.data()))]
    distance: W,
}
