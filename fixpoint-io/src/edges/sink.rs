//! Where the edges of a file go.

use fixpoint_core::{Builder, Data, Kind, NodeId};

use crate::{Cause, Name, Names, Weight};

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

/// Numbers the names that a reader finds, and feeds a sink.
pub(super) struct Receiver<'a, S> {
    pub names: &'a mut Names,
    pub sink: &'a mut S,
    pub kind: Kind,
    /// Whether the sink needs each edge in both directions.
    mirrors: bool,
}

impl<'a, S> Receiver<'a, S> {
    pub fn new(names: &'a mut Names, sink: &'a mut S) -> Self {
        Self { names, sink, kind: Kind::Directed, mirrors: false }
    }

    pub fn start<W>(&mut self, kind: Kind)
    where
        S: Sink<W>,
    {
        self.kind = kind;
        self.mirrors = kind == Kind::Undirected && !self.sink.make_undirected();
    }

    #[inline(always)]
    pub fn named<W: Weight>(&mut self, tail: Name<'_>, head: Name<'_>, weight: W) -> Result<(), Cause>
    where
        S: Sink<W>,
    {
        let (tail, head) = (self.names.intern(tail)?, self.names.intern(head)?);
        self.push(Edge { tail, head, weight })
    }

    #[inline(always)]
    pub fn push<W: Weight>(&mut self, edge: Edge<W>) -> Result<(), Cause>
    where
        S: Sink<W>,
    {
        self.sink.push(edge)?;
        if self.mirrors { edge.reversed().map_or(Ok(()), |back| self.sink.push(back)) } else { Ok(()) }
    }
}
