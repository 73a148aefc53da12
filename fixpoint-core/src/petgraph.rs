//! Using Fixpoint on a petgraph graph.

use petgraph::graph::{IndexType, NodeIndex};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeReferences, NodeIndexable, NodeRef};

use crate::{Builder, Data, Error, Graph, Kind, NodeId, Sources};

impl<N: Data + Default, E: Data> Graph<N, E> {
    /// A copy of any petgraph graph, with the data that `node` and `edge` make of its weights. Of parallel edges,
    /// the last is kept. This needs the feature `petgraph`.
    ///
    /// A node's number is its index there. A `NodeIndex` converts to a [`NodeId`] and back, so it can be used
    /// wherever a node is named; for a `GraphMap`, convert with its `to_index` and `from_index`.
    ///
    /// ```
    /// use fixpoint_core::{Fixpoint, Graph};
    ///
    /// #[derive(Fixpoint)]
    /// struct Reached {
    ///     #[status(start = false, rises, source = true, along = |reached, _| *reached)]
    ///     reached: bool,
    /// }
    ///
    /// let mut theirs = petgraph::Graph::<&str, u32>::new();
    /// let [a, b, c] = ["a", "b", "c"].map(|name| theirs.add_node(name));
    /// theirs.add_edge(a, b, 7);
    ///
    /// let graph = Graph::from_petgraph(&theirs, |name| *name, |weight| *weight)?;
    /// let query = Reached::run(&graph, a)?;
    /// let answer = query.answer(&graph)?;
    /// assert!(answer.reached[b] && !answer.reached[c]);
    /// # Ok::<(), fixpoint_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NodeTooLarge`] if an index is far beyond the number of nodes.
    pub fn from_petgraph<G>(
        graph: G,
        mut node: impl FnMut(&G::NodeWeight) -> N,
        mut edge: impl FnMut(&G::EdgeWeight) -> E,
    ) -> Result<Self, Error>
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        let mut builder = Builder::new(if graph.is_directed() { Kind::Directed } else { Kind::Undirected });
        for theirs in graph.node_references() {
            builder.set_node(number(graph.to_index(theirs.id())), node(theirs.weight()));
        }
        for theirs in graph.edge_references() {
            let [tail, head] = [theirs.source(), theirs.target()].map(|end| number(graph.to_index(end)));
            builder.insert_edge(tail, head, edge(theirs.weight()));
        }
        builder.build()
    }
}

/// An index beyond 32 bits becomes the one number that no graph accepts.
fn number(index: usize) -> NodeId {
    NodeId(index.try_into().unwrap_or(u32::MAX))
}

impl<Ix: IndexType> From<NodeIndex<Ix>> for NodeId {
    fn from(index: NodeIndex<Ix>) -> Self {
        number(index.index())
    }
}

impl<Ix: IndexType> From<NodeIndex<Ix>> for Sources {
    fn from(index: NodeIndex<Ix>) -> Self {
        NodeId::from(index).into()
    }
}

impl From<NodeId> for NodeIndex<u32> {
    fn from(node: NodeId) -> Self {
        Self::new(node.index())
    }
}

#[cfg(test)]
mod tests {
    use petgraph::prelude::*;

    use crate::{Graph, Kind, NodeId};

    fn edges(graph: &Graph<(), u8>) -> (Kind, usize, Vec<(u32, u32, u8)>) {
        let view = graph.view();
        (
            view.kind(),
            view.node_count(),
            view.edges().map(|(tail, head, &data)| (tail.0, head.0, data)).collect(),
        )
    }

    #[test]
    fn every_kind_of_graph_keeps_its_indices() {
        let mut stable = StableUnGraph::<(), u8>::from_edges([(0, 1, 5), (3, 2, 6), (1, 2, 7)]);
        stable.remove_node(NodeId(1).into());
        let graph = Graph::from_petgraph(&stable, |_| (), |&weight| weight).unwrap();
        assert_eq!(edges(&graph), (Kind::Undirected, 3, vec![(2, 3, 6)]));

        let map = DiGraphMap::<&str, u8>::from_edges([("x", "y", 1), ("z", "x", 2)]);
        let graph = Graph::from_petgraph(&map, |_| (), |&weight| weight).unwrap();
        assert_eq!(edges(&graph), (Kind::Directed, 3, vec![(0, 1, 1), (2, 0, 2)]));

        let csr = petgraph::csr::Csr::<(), u8>::from_sorted_edges(&[(0, 2, 3), (1, 0, 4)]).unwrap();
        let graph = Graph::from_petgraph(&csr, |_| (), |&weight| weight).unwrap();
        assert_eq!(edges(&graph), (Kind::Directed, 3, vec![(0, 2, 3), (1, 0, 4)]));

        let matrix = petgraph::matrix_graph::DiMatrix::<(), u8>::from_edges([(1, 0, 9)]);
        let graph = Graph::from_petgraph(&matrix, |_| (), |&weight| weight).unwrap();
        assert_eq!(edges(&graph), (Kind::Directed, 2, vec![(1, 0, 9)]));
    }
}
