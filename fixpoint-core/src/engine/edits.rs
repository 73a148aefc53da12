//! What a field has to catch up with.

use crate::{EdgeEdit, NodeId, View};

/// The part of an update that a field's functions can see. Each list ascends.
pub(crate) struct Edits<'a, E> {
    pub edges: &'a [EdgeEdit],
    /// The data of each of `edges`, if it is at hand. Otherwise it is empty.
    pub data: &'a [E],
    /// The nodes that came or went, or look different to their own variables.
    pub nodes: &'a [NodeId],
    /// The nodes that look different to the variables that have them as inputs.
    pub inputs: &'a [NodeId],
}

impl<E> Clone for Edits<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Edits<'_, E> {}

impl<'a, E> Edits<'a, E> {
    pub const NONE: Self = Self { edges: &[], data: &[], nodes: &[], inputs: &[] };

    /// The data of the edge with this index in `edges`, which is not a removed one.
    #[inline(always)]
    pub fn data<N>(self, index: usize, graph: View<'a, N, E>) -> &'a E {
        self.data.get(index).unwrap_or_else(|| {
            graph.edge(self.edges[index].tail, self.edges[index].head).expect("the edge is not removed")
        })
    }

    #[inline]
    pub fn node_count(self) -> usize {
        self.nodes.len() + self.inputs.len()
    }
}
