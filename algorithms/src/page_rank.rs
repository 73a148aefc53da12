//! PageRank.

use std::marker::PhantomData;

use fixpoint_core::{Fixpoint, NodeId, Sources};
use serde::{Deserialize, Serialize};

use crate::weight::{Weight, not_negative};

/// The share of its time that a random [`Walk`] spends at each node, if it takes each of a node's edges alike.
///
/// After every update the ranks differ from the exact ones by at most the walk's tolerance in all. A rank changes only
/// when it has moved by a sixth of the tolerance, as a share of itself.
///
/// ```
/// use fixpoint_algorithms::{PageRank, Walk};
/// use fixpoint_core::{Graph, Kind};
///
/// let graph = Graph::from_edges(Kind::Directed, [(0, 1, ()), (2, 1, ()), (1, 0, ())])?;
/// let ranks = PageRank::run(&graph, Walk::new())?;
/// assert!((ranks.answer(&graph)?.rank[2] - 0.05).abs() < 0.0001);
/// # Ok::<(), fixpoint_core::Error>(())
/// ```
///
/// **Costs** O(m log(1 / tolerance)) from scratch. An update reads the edges at the ends of each edit, and those of each
/// node whose rank moves by a share of the tolerance. An edit near the only source is dear. New nodes lower every rank,
/// so every so often one of them changes all.
#[derive(Debug, Fixpoint)]
#[fixpoint(params = Walk)]
pub struct PageRank {
    /// The node's rank. All add up to 1, unless the walk has sources and none is in the graph.
    #[status(seed = |node| node.params().seed(node.id()), weight = |_| 1.0)]
    #[status(damping = |walk| walk.damping, tolerance = |walk| walk.tolerance)]
    rank: f64,
}

/// [`PageRank`] for a walk that picks an edge in proportion to its weight.
///
/// **Needs** weights that are finite and not negative.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = W, params = Walk, accept_edge = not_negative)]
pub struct WeightedPageRank<W: Weight> {
    /// As for [`PageRank`].
    #[status(seed = |node| node.params().seed(node.id()), weight = |edge| edge.data().rounded())]
    #[status(damping = |walk| walk.damping, tolerance = |walk| walk.tolerance)]
    rank: f64,
    weight: PhantomData<W>,
}

/// The parameters of [`PageRank`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
#[non_exhaustive]
pub struct Walk {
    /// The probability, from 0 to 0.999, that the walk follows an edge and does not start again. At a node without
    /// edges, it always starts again.
    pub damping: f64,
    /// The bound on the sum of the ranks' errors, from 10⁻¹⁰ to 0.1.
    pub tolerance: f64,
    /// The nodes at which the walk starts, or `None` for all.
    pub sources: Option<Sources>,
}

impl Walk {
    /// A walk from all nodes, with a damping of 0.85 and a tolerance of 0.0001.
    pub fn new() -> Self {
        Self { damping: 0.85, tolerance: 1e-4, sources: None }
    }

    /// Sets the [damping](field@Self::damping).
    pub fn damping(self, damping: f64) -> Self {
        Self { damping, ..self }
    }

    /// Sets the [tolerance](field@Self::tolerance).
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Personalises the ranks: the walk starts only at these nodes.
    pub fn sources(self, sources: impl Into<Sources>) -> Self {
        Self { sources: Some(sources.into()), ..self }
    }

    #[inline]
    fn seed(&self, node: NodeId) -> f64 {
        self.sources.as_ref().is_none_or(|sources| sources.as_slice().binary_search(&node).is_ok()).into()
    }
}

impl Default for Walk {
    fn default() -> Self {
        Self::new()
    }
}
