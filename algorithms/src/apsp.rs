//! All-pairs shortest paths (Ramalingam and Reps 1991; Ausiello et al. 1990).

use fixpoint_core::Fixpoint;

use crate::weight::{Weight, finite, in_range};

/// The distance between every two nodes. `distance.get((source, target))` takes constant time, and
/// `distance.path((source, target))` takes time in proportion to the path.
///
/// **Needs** a graph without a negative cycle, and 16 bytes and one `W` for each pair of nodes, within
/// [the memory limit](fixpoint_core::Options::memory_limit). A distance that overflows `W` is an error.
///
/// **Costs** one run of [`Sssp`](crate::Sssp) for each node from scratch. An update looks at two distances for each
/// source, and repairs only the sources that are affected, on every thread. An edge that many shortest paths cross
/// is dear, and adding or removing a node visits every source.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = W, accept_edge = finite, step = best_first)]
pub struct Apsp<W: Weight> {
    /// The length of a shortest path. A pair without a path has no variable.
    #[status(per = source, start = W::INFINITY, falls, source = W::ZERO, unbounded, accept = in_range)]
    #[status(along = |distance, edge| distance.plus(*edge.data()))]
    distance: W,
}
