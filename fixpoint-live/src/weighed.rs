//! A graph of any data, for code that needs only its shape and its weights.

use fixpoint_core::{Applied, EdgeEdit, Graph, Kind, NodeEdit, NodeId, Unread, View};

use crate::data::{EdgeData, NodeData};

pub(crate) trait Weighed {
    fn shape(&self) -> View<'_, Unread, Unread>;

    /// `None` if the edge is absent, or weights are not kept.
    fn weight(&self, tail: NodeId, head: NodeId) -> Option<f64>;
}

impl<N: NodeData, E: EdgeData> Weighed for Graph<N, E> {
    fn shape(&self) -> View<'_, Unread, Unread> {
        self.view().bare()
    }

    fn weight(&self, tail: NodeId, head: NodeId) -> Option<f64> {
        self.view().edge(tail, head)?.weight()
    }
}

/// What a batch did to such a graph.
pub(crate) trait Edited {
    /// Each edge with the weight that it had, and each node.
    fn edits(&self) -> (Vec<(EdgeEdit, Option<f64>)>, &[NodeEdit]);
}

impl<N, E: EdgeData> Edited for Applied<N, E> {
    fn edits(&self) -> (Vec<(EdgeEdit, Option<f64>)>, &[NodeEdit]) {
        let old = self.__old_data().map(|data| data?.weight());
        (self.edges().iter().copied().zip(old).collect(), self.nodes())
    }
}

/// An edge's ends, in the order that an [`EdgeEdit`] has them.
pub fn ends(kind: Kind, tail: NodeId, head: NodeId) -> (NodeId, NodeId) {
    if kind == Kind::Undirected && head < tail { (head, tail) } else { (tail, head) }
}
