//! Longest paths in an acyclic graph (Ausiello et al. 1990).

use fixpoint_core::{Fixpoint, NodeId};

use crate::weight::{Weight, finite, in_range};

/// The length of a longest path from a source to every node. `distance.path(node)` gives such a path.
///
/// **Needs** a directed graph without any cycle. A distance that overflows `W` is an error.
///
/// **Costs** O(m + n) from scratch. An update reads the incoming edges of each node with a changed input. An edge
/// that goes against the kept topological order also reads the smaller side of what lies between its ends.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = W, accept_edge = finite, step = topological)]
pub struct Longest<W: Weight> {
    /// The length of a longest path, or `None` without one.
    #[status(start = None, rises, source = Some(W::ZERO), accept = |distance| distance.as_ref().map_or(Ok(()), in_range))]
    #[status(along = |distance, edge| distance.map(|distance| distance.plus(*edge.data())))]
    distance: Option<W>,
}

impl<W: Weight> LongestFields<W> {
    /// The longest of all paths from a source, with its length; `None` if no source is in the graph. Finding its end
    /// takes linear time.
    pub fn critical_path(&self) -> Option<(Vec<NodeId>, W)> {
        let reached = self.distance.iter().filter_map(|(node, distance)| Some((node, (*distance)?)));
        let (end, length) = reached.reduce(|best, next| if next.1 > best.1 { next } else { best })?;
        Some((self.distance.path(end)?, length))
    }
}
