//! The graph store.

mod batch;
mod build;
mod directory;
mod edit;
mod lists;
mod saved;
mod sort;
mod view;

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

pub use batch::{Applied, Batch, EdgeEdit, Effect, NodeEdit};
pub use build::Builder;
use lists::Lists;
pub use view::{Reads, Runs, Unread, View};

use crate::Error;
use crate::bits::Bits;
use crate::node::{Data, Direction, Kind, NodeId};

/// The side on which each edge is listed under its tail.
pub(crate) const OUT: usize = 0;
/// The side on which each edge is listed under its head. An undirected self-loop is not listed here.
pub(crate) const IN: usize = 1;

/// A graph with data `N` on its nodes and `E` on its edges, and at most one edge per ordered pair of nodes
/// (per pair, if it is undirected). It changes only by a [`Batch`], and serves any number of queries.
///
/// ```
/// use fixpoint_core::{Batch, Graph, Kind};
///
/// let mut graph: Graph<(), u32> = Graph::from_edges(Kind::Directed, [(0, 1, 5), (1, 2, 7)])?;
/// graph.apply(Batch::new().remove_edge(0, 1).insert_edge(2, 3, 1))?;
/// assert_eq!(graph.view().edge(2, 3), Some(&1));
/// assert_eq!(graph.view().node_count(), 4);
/// # Ok::<(), fixpoint_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph<N = (), E = ()> {
    pub(crate) topology: Topology,
    nodes: Vec<N>,
    /// Edge data for each side, at the positions of that side's ids.
    data: [Vec<E>; 2],
}

/// The part of a graph that does not depend on its data types.
#[derive(Clone)]
pub(crate) struct Topology {
    kind: Kind,
    lists: [Lists; 2],
    present: Bits,
    bound: usize,
    node_count: usize,
    edge_count: usize,
    pub version: Version,
}

/// Names one state of one graph or query. It starts at random, so that no other graph or process uses the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Version(u64);

impl Version {
    pub fn fresh() -> Self {
        static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| AtomicU64::new(RandomState::new().hash_one(0)));
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// Refuses a node bound far beyond `needed`, since a stray number would otherwise take gigabytes.
fn check_bound(bound: usize, needed: usize) -> Result<(), Error> {
    let limit = needed.saturating_add(1 << 24).min(u32::MAX as usize);
    if bound > limit { Err(Error::NodeTooLarge { node: NodeId((bound - 1) as u32), limit }) } else { Ok(()) }
}

impl<N: Data, E: Data> Graph<N, E> {
    /// A graph without nodes.
    pub fn new(kind: Kind) -> Self {
        let (lists, present, version) = (Default::default(), Bits::default(), Version::fresh());
        let topology = Topology { kind, lists, present, bound: 0, node_count: 0, edge_count: 0, version };
        Self { topology, nodes: Vec::new(), data: Default::default() }
    }
}

impl<E: Data> Graph<(), E> {
    /// A graph of these edges, each a tail, a head and its data. Of parallel edges, the last is kept.
    /// For data on the nodes, use a [`Builder`].
    ///
    /// # Errors
    ///
    /// [`Error::NodeTooLarge`] if a node's number is far beyond the number of nodes.
    pub fn from_edges<I: Into<NodeId>>(
        kind: Kind,
        edges: impl IntoIterator<Item = (I, I, E)>,
    ) -> Result<Self, Error> {
        let mut builder = Builder::new(kind);
        for (tail, head, data) in edges {
            builder.insert_edge(tail, head, data);
        }
        builder.build()
    }
}

impl<N, E> Graph<N, E> {
    /// Borrows the graph to read its nodes and edges.
    #[inline]
    pub fn view(&self) -> View<'_, N, E> {
        View { topology: &self.topology, nodes: &self.nodes, data: [&self.data[OUT], &self.data[IN]] }
    }
}

impl<N, E> fmt::Debug for Graph<N, E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().fmt(formatter)
    }
}
