//! Where the edges of a file go.

use fixpoint_core::{Builder, Data, Kind, NodeId};

use crate::{Cause, Weight};

/// An edge of a file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge<W> {
    /// Where it starts.
    pub tail: NodeId,
    /// Where it ends.
    pub head: NodeId,
    /// Its weight.
    pub weight: W,
}

impl<W> Edge<W> {
    /// The same edge the other way, unless it is a loop.
    pub(super) fn reversed(self) -> Option<Self> {
        (self.tail != self.head).then_some(Self { tail: self.head, head: self.tail, ..self })
    }
}

impl Edge<f64> {
    #[inline]
    pub(super) fn typed<W: Weight>(self) -> Edge<W> {
        Edge { tail: self.tail, head: self.head, weight: W::new(self.weight) }
    }
}

/// Receives the edges of a file in their order, and keeps those that it wants.
pub trait Sink<W> {
    /// Takes an edge.
    ///
    /// # Errors
    ///
    /// To refuse the file. The reader adds the edge's line.
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause>;

    /// Takes a node that the file declares, which may have no edge.
    fn push_node(&mut self, _node: NodeId) {}

    /// Announces, before anything else, that the file's graph is undirected. A sink that returns `true` gets each
    /// edge once. Any other gets it in both directions.
    fn make_undirected(&mut self) -> bool {
        false
    }

    /// Whether it takes `a b` and `b a` for one edge, whatever the file says. A deletion of either then deletes both.
    #[doc(hidden)]
    fn __is_undirected(&self) -> bool {
        false
    }

    /// Announces roughly how many edges will follow.
    fn reserve(&mut self, _edges: usize) {}
}

impl<N: Data + Default, W: Weight> Sink<W> for Builder<N, W> {
    #[inline]
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause> {
        self.insert_edge(edge.tail, edge.head, edge.weight);
        Ok(())
    }

    fn push_node(&mut self, node: NodeId) {
        self.insert_node(node);
    }

    fn __is_undirected(&self) -> bool {
        self.__kind() == Kind::Undirected
    }

    fn reserve(&mut self, edges: usize) {
        Builder::reserve(self, edges);
    }
}

impl<W> Sink<W> for Vec<Edge<W>> {
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause> {
        Vec::push(self, edge);
        Ok(())
    }
}
