//! Single-source shortest paths.

use fixpoint_core::Fixpoint;

use crate::weight::{Weight, finite, in_range};

/// The distance from the nearest source to every node. `distance.path(node)` gives a shortest path.
///
/// **Needs** a graph in which no source reaches a negative cycle; a negative undirected edge is one. A distance that
/// overflows `W` is an error. Floats round, so a cycle whose weights only just cancel may count as negative, or
/// leave the nodes on and behind it with a distance but no `path`.
///
/// **Costs** O(m + n log n) from scratch, by Dijkstra's algorithm. An update reads the edges of the nodes whose
/// shortest path it cuts or shortens, so an edit near the source of a road-like graph is dear. The first negative edge
/// that shortens a path costs a new run, by Bellman and Ford's algorithm, and updates are slower while it is there.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = W, accept_edge = finite, step = best_first)]
pub struct Sssp<W: Weight> {
    /// The length of a shortest path, or [`Weight::INFINITY`] without one.
    #[status(start = W::INFINITY, falls, source = W::ZERO, unbounded, accept = in_range)]
    #[status(along = |distance, edge| distance.plus(*edge.data()))]
    distance: W,
}
