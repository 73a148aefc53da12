//! What an algorithm's functions can see of a node and of an edge. The engine watches all of it for changes.

use std::fmt;

use super::count::Sealed;
use super::sight::{Aspect, Observer, Side, Sight};
use super::{PerEdge, PerKey, PerNode, PerSource, Status};
use crate::{Column, Direction, Fixpoint, NodeId, View};

/// All that a field's functions can read, apart from its own variables.
pub(crate) struct Context<'a, A: Fixpoint> {
    pub graph: View<'a, A::Node, A::Edge>,
    pub params: &'a A::Params,
    /// In ascending order.
    pub sources: &'a [NodeId],
    pub fields: &'a A::Fields,
    /// The field being computed. Those before it are settled.
    pub field: usize,
    pub observer: &'a Observer,
}

impl<'a, A: Fixpoint> Context<'a, A> {
    #[inline(always)]
    pub fn node(&'a self, id: NodeId, key: usize) -> Node<'a, A> {
        Node { context: self, id, key, side: Side::Near }
    }

    /// The node of an input.
    #[inline(always)]
    pub fn far_node(&'a self, id: NodeId, key: usize) -> Node<'a, A> {
        Node { context: self, id, key, side: Side::Far }
    }

    /// `forward` says whether `from` is the tail.
    #[inline(always)]
    pub fn edge(
        &'a self,
        from: NodeId,
        to: NodeId,
        key: usize,
        data: &'a A::Edge,
        forward: bool,
    ) -> Edge<'a, A> {
        Edge { context: self, from, to, key, data, forward }
    }

    fn settled<const J: usize>(
        &self,
        side: Side,
        field: impl FnOnce(&A::Fields) -> &Column<A, J>,
    ) -> &'a Column<A, J>
    where
        A: Status<J>,
    {
        assert!(
            J != self.field,
            "`{}` reads itself with `get`: an update function has its inputs for that, and inputs that follow the \
             field's own values are declared with `along` and `links`",
            A::FIELD
        );
        assert!(
            J < self.field,
            "`{}` is not settled yet: a field can read only those declared before it",
            A::FIELD
        );
        self.observer.note(Aspect::Field(J), side);
        field(self.fields)
    }
}

/// Whether an algorithm is taken to read the edge data that it declares. One with a single field has no other reason
/// to declare it, and so its innermost loop is spared the observer.
#[inline(always)]
const fn reads_edges_for_sure<A: Fixpoint>() -> bool {
    <A::Count as Sealed<A>>::COUNT == 1
}

/// Whether a field with this sight may have read edge data.
#[inline]
pub(crate) fn reads_edge_data<A: Fixpoint>(sight: Sight) -> bool {
    reads_edges_for_sure::<A>() || sight.has(Aspect::EdgeData, Side::Near)
}

/// A node, as an algorithm's function sees it.
pub struct Node<'a, A: Fixpoint> {
    context: &'a Context<'a, A>,
    id: NodeId,
    key: usize,
    side: Side,
}

impl<'a, A: Fixpoint> Node<'a, A> {
    /// The node's number.
    #[inline]
    pub fn id(self) -> NodeId {
        self.id
    }

    /// The variable's key in a per-key field, and otherwise 0.
    #[inline]
    pub fn key(self) -> usize {
        self.key
    }

    /// The node's data.
    #[inline]
    pub fn data(self) -> &'a A::Node {
        self.context.observer.note(Aspect::NodeData, self.side);
        &self.context.graph.nodes[self.id.index()]
    }

    /// Whether the node is one of the query's sources.
    #[inline]
    pub fn is_source(self) -> bool {
        self.context.observer.note(Aspect::Source, self.side);
        self.context.sources.binary_search(&self.id).is_ok()
    }

    /// The number of the node's edges, in constant time. The algorithm must declare `#[fixpoint(degrees)]`.
    #[inline]
    pub fn degree(self, direction: Direction) -> usize {
        const { assert!(A::DEGREES, "`Node::degree` needs `degrees` in `#[fixpoint(...)]`") };
        for (list, is_read) in self.context.graph.sides(direction).into_iter().enumerate() {
            if is_read {
                self.context.observer.note(Aspect::Degree(list), self.side);
            }
        }
        self.context.graph.degree(self.id, direction)
    }

    /// The query's parameters.
    #[inline]
    pub fn params(self) -> &'a A::Params {
        self.context.params
    }

    /// This node's value in an earlier per-node field: `node.get(|fields| &fields.distance)`.
    ///
    /// # Panics
    ///
    /// If the field is not an earlier one. The caller of the query gets that as an error.
    #[inline]
    pub fn get<const J: usize>(self, field: impl FnOnce(&A::Fields) -> &Column<A, J>) -> &'a A::Value
    where
        A: Status<J, Shape = PerNode>,
    {
        &self.context.settled(self.side, field)[self.id]
    }

    /// This node's value under a key in an earlier per-key field, if it has one.
    ///
    /// # Panics
    ///
    /// As for [`get`](Self::get).
    pub fn get_key<const J: usize>(
        self,
        field: impl FnOnce(&A::Fields) -> &Column<A, J>,
        key: usize,
    ) -> Option<&'a A::Value>
    where
        A: Status<J, Shape = PerKey>,
    {
        self.context.settled(self.side, field).get((self.id, key))
    }

    /// This node's value from a source in an earlier per-source field, unless that is the start value.
    ///
    /// # Panics
    ///
    /// As for [`get`](Self::get).
    pub fn get_from<const J: usize>(
        self,
        field: impl FnOnce(&A::Fields) -> &Column<A, J>,
        source: impl Into<NodeId>,
    ) -> Option<&'a A::Value>
    where
        A: Status<J, Shape = PerSource>,
    {
        self.context.settled(self.side, field).get((source.into(), self.id))
    }

    /// Each node's value with this node as the source, in an earlier per-source field. Start values are left out.
    ///
    /// # Panics
    ///
    /// As for [`get`](Self::get).
    pub fn get_as_source<const J: usize>(
        self,
        field: impl FnOnce(&A::Fields) -> &Column<A, J>,
    ) -> impl Iterator<Item = (NodeId, &'a A::Value)>
    where
        A: Status<J, Shape = PerSource>,
    {
        self.context
            .settled(self.side, field)
            .of_table(self.id.index())
            .map(|((_, node), value)| (node, value))
    }
}

/// An edge, as an algorithm's function sees it: a value flows along it [`from`](Self::from) one node
/// [`to`](Self::to) another, which is against its direction when inputs are outgoing.
pub struct Edge<'a, A: Fixpoint> {
    context: &'a Context<'a, A>,
    from: NodeId,
    to: NodeId,
    key: usize,
    data: &'a A::Edge,
    forward: bool,
}

impl<'a, A: Fixpoint> Edge<'a, A> {
    /// The edge's data.
    #[inline]
    pub fn data(self) -> &'a A::Edge {
        if !reads_edges_for_sure::<A>() {
            self.context.observer.note(Aspect::EdgeData, Side::Near);
        }
        self.data
    }

    /// The query's parameters.
    #[inline]
    pub fn params(self) -> &'a A::Params {
        self.to().params()
    }

    /// The end that the value comes from.
    #[inline]
    pub fn from(self) -> Node<'a, A> {
        self.context.far_node(self.from, self.key)
    }

    /// The end that the value goes to.
    #[inline]
    pub fn to(self) -> Node<'a, A> {
        self.context.node(self.to, self.key)
    }

    /// This edge's value in an earlier per-edge field: `edge.get(|fields| &fields.slack)`.
    ///
    /// # Panics
    ///
    /// As for [`Node::get`].
    pub fn get<const J: usize>(self, field: impl FnOnce(&A::Fields) -> &Column<A, J>) -> &'a A::Value
    where
        A: Status<J, Shape = PerEdge>,
    {
        &self.context.settled(Side::Near, field)[self.ends()]
    }

    /// The tail and the head.
    #[inline]
    pub(crate) fn ends(self) -> (NodeId, NodeId) {
        if self.forward { (self.from, self.to) } else { (self.to, self.from) }
    }
}

impl<A: Fixpoint> Clone for Node<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Fixpoint> Copy for Node<'_, A> {}

impl<A: Fixpoint> Clone for Edge<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Fixpoint> Copy for Edge<'_, A> {}

impl<A: Fixpoint> fmt::Debug for Node<'_, A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Node({})", self.id)
    }
}

impl<A: Fixpoint> fmt::Debug for Edge<'_, A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Edge({} -> {})", self.from, self.to)
    }
}
