//! Edits that are wanted, and edits that were made.

use std::fmt;

use super::{NodeId, Version, View};

/// A list of edits. It acts as they would in order, and applies whole or not at all.
///
/// Removing what is absent is allowed: it changes nothing, and [`Applied::absent`] counts it.
#[derive(Clone, Debug)]
pub struct Batch<N = (), E = ()> {
    pub(super) edges: Vec<EdgeOp<E>>,
    /// Each with the number of edge edits that come before it.
    pub(super) nodes: Vec<(usize, NodeId, NodeOp<N>)>,
    /// One more than the largest node that an edit adds.
    pub(super) bound: usize,
}

#[derive(Clone, Debug)]
pub(super) struct EdgeOp<E> {
    pub tail: NodeId,
    pub head: NodeId,
    /// `None` removes the edge.
    pub data: Option<E>,
}

#[derive(Clone, Debug)]
pub(super) enum NodeOp<N> {
    Insert,
    Set(N),
    Remove,
}

impl<N, E> Default for Batch<N, E> {
    fn default() -> Self {
        Self { edges: Vec::new(), nodes: Vec::new(), bound: 0 }
    }
}

impl<N, E> Batch<N, E> {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Inserts the edge, or replaces its data. An end that is absent appears, with default data.
    pub fn insert_edge(&mut self, tail: impl Into<NodeId>, head: impl Into<NodeId>, data: E) -> &mut Self {
        let (tail, head) = (tail.into(), head.into());
        self.bound = self.bound.max(tail.max(head).index() + 1);
        self.edges.push(EdgeOp { tail, head, data: Some(data) });
        self
    }

    /// Removes the edge. Its ends stay.
    pub fn remove_edge(&mut self, tail: impl Into<NodeId>, head: impl Into<NodeId>) -> &mut Self {
        self.edges.push(EdgeOp { tail: tail.into(), head: head.into(), data: None });
        self
    }

    /// Adds the node with default data, unless it is there.
    pub fn insert_node(&mut self, node: impl Into<NodeId>) -> &mut Self {
        self.push_node(node.into(), NodeOp::Insert)
    }

    /// Sets the node's data, adding the node if it is absent.
    pub fn set_node(&mut self, node: impl Into<NodeId>, data: N) -> &mut Self {
        self.push_node(node.into(), NodeOp::Set(data))
    }

    /// Removes the node with its edges and its data.
    pub fn remove_node(&mut self, node: impl Into<NodeId>) -> &mut Self {
        self.push_node(node.into(), NodeOp::Remove)
    }

    fn push_node(&mut self, node: NodeId, op: NodeOp<N>) -> &mut Self {
        if !matches!(op, NodeOp::Remove) {
            self.bound = self.bound.max(node.index() + 1);
        }
        self.nodes.push((self.edges.len(), node, op));
        self
    }

    /// The number of edits.
    pub fn len(&self) -> usize {
        self.edges.len() + self.nodes.len()
    }

    /// Whether there is no edit.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The tail and the head, if exactly one edit is to an edge.
    #[inline]
    pub(crate) fn only_edge(&self) -> Option<[NodeId; 2]> {
        if let [op] = &self.edges[..] { Some([op.tail, op.head]) } else { None }
    }

    /// Forgets the edits and keeps the memory.
    pub fn clear(&mut self) {
        self.edges.clear();
        self.nodes.clear();
        self.bound = 0;
    }
}

impl<N: Clone, E: Clone> Batch<N, E> {
    /// The batch without the edits to edges that `keep` rejects. It has the same effect on the nodes of `graph`.
    pub(crate) fn with_edges(&self, graph: View<'_, N, E>, keep: impl Fn(NodeId, NodeId) -> bool) -> Self {
        let removes = self.nodes.iter().any(|(_, _, op)| matches!(op, NodeOp::Remove));
        let (mut part, mut node_ops) =
            (Self { bound: self.bound, ..Self::new() }, self.nodes.iter().peekable());
        for position in 0..=self.edges.len() {
            while let Some((_, node, op)) = node_ops.next_if(|(before, ..)| *before == position) {
                part.push_node(*node, op.clone());
            }
            match self.edges.get(position) {
                Some(op) if keep(op.tail, op.head) => part.edges.push(op.clone()),
                Some(&EdgeOp { tail, head, data: Some(_) }) => {
                    for end in [tail, head].into_iter().filter(|&end| removes || !graph.contains(end)) {
                        part.insert_node(end);
                    }
                }
                _ => {}
            }
        }
        part
    }
}

/// What a batch did to one node or edge, all told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// It was absent and is there.
    Inserted,
    /// It was there and is absent.
    Removed,
    /// It was and is there, with other data.
    Changed,
}

/// An edge that a batch affected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct EdgeEdit {
    /// Where the edge starts; in an undirected graph, its smaller end.
    pub tail: NodeId,
    /// Where the edge ends.
    pub head: NodeId,
    /// What happened to it.
    pub effect: Effect,
}

/// A node that a batch affected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NodeEdit {
    /// The node.
    pub node: NodeId,
    /// What happened to it.
    pub effect: Effect,
}

/// The net effect of a batch on a graph. Pass it to each query on that graph.
#[derive(Clone)]
pub struct Applied<N = (), E = ()> {
    pub(crate) before: Version,
    pub(crate) after: Version,
    pub(super) old_bound: usize,
    pub(super) absent: usize,
    pub(crate) edges: Vec<EdgeEdit>,
    /// For each of `edges`: the old data if it was removed, and otherwise the new data.
    pub(crate) edge_data: Vec<E>,
    /// The old data of the changed edges, in order.
    pub(crate) replaced: Vec<E>,
    /// The edges whose data was replaced by data that is equal but may not be identical, as -0.0 is to 0.0, each with
    /// its old data. They do not count as differing, but queries and an undo must treat them as changed.
    pub(crate) rewritten_edges: Vec<(NodeId, NodeId, E)>,
    pub(crate) nodes: Vec<NodeEdit>,
    /// For each of `nodes`: its old data.
    pub(super) node_data: Vec<Option<N>>,
    /// As `rewritten_edges`.
    pub(crate) rewritten_nodes: Vec<(NodeId, N)>,
}

impl<N, E> Applied<N, E> {
    /// The edges that differ, each once, ascending by tail and head. A removed node's edges are among them.
    pub fn edges(&self) -> &[EdgeEdit] {
        &self.edges
    }

    /// The nodes that differ, each once, in ascending order.
    pub fn nodes(&self) -> &[NodeEdit] {
        &self.nodes
    }

    /// For each of the [edges](Self::edges): the data that it had, unless it is new.
    #[doc(hidden)]
    pub fn __old_data(&self) -> impl Iterator<Item = Option<&E>> {
        let mut replaced = self.replaced.iter();
        self.edges.iter().zip(&self.edge_data).map(move |(edit, data)| match edit.effect {
            Effect::Inserted => None,
            Effect::Removed => Some(data),
            Effect::Changed => replaced.next(),
        })
    }

    /// How many of the batch's removals found nothing to remove.
    pub fn absent(&self) -> usize {
        self.absent
    }
}

impl<N, E> fmt::Debug for Applied<N, E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Applied").field("nodes", &self.nodes).field("edges", &self.edges).finish()
    }
}
