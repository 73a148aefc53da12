//! Remembering what a batch affected.

use std::collections::{BTreeMap, HashMap};

use fixpoint_core::{Applied, Direction, EdgeEdit, Kind, NodeEdit, NodeId, View};
use fixpoint_io::{Update, Weight};

use crate::algorithms::{Adapter, Value, Values, Variable};
use crate::session::Updates;

/// The weights that the edges which a batch can edit had before it, by tail and head.
pub struct OldWeights(HashMap<(NodeId, NodeId), f64>);

impl OldWeights {
    pub fn read<N, W: Weight>(graph: View<'_, N, W>, updates: &Updates<W>) -> Self {
        let mut weights = HashMap::new();
        let mut keep = |tail, head| {
            if let Some(weight) = graph.edge(tail, head).and_then(|weight| weight.number()) {
                weights.insert(ends(graph.kind(), tail, head), weight);
            }
        };
        for (_, update) in updates {
            match *update {
                Update::InsertEdge(tail, head, _) | Update::RemoveEdge(tail, head) => keep(tail, head),
                Update::RemoveNode(node) => {
                    graph.adjacent(node, Direction::Outgoing).for_each(|(head, _)| keep(node, head));
                    graph.adjacent(node, Direction::Incoming).for_each(|(tail, _)| keep(tail, node));
                }
                _ => {}
            }
        }
        Self(weights)
    }

    pub fn get(&self, edit: &EdgeEdit) -> Option<f64> {
        self.0.get(&(edit.tail, edit.head)).copied()
    }
}

/// An edge's ends, in the order that an [`EdgeEdit`] has them.
pub fn ends(kind: Kind, tail: NodeId, head: NodeId) -> (NodeId, NodeId) {
    if kind == Kind::Undirected && head < tail { (head, tail) } else { (tail, head) }
}

/// A batch's edits and what they did to the variables.
pub struct Area<A: Adapter> {
    pub edges: Vec<EdgeEdit>,
    pub nodes: Vec<NodeEdit>,
    pub old_weights: OldWeights,
    /// The variables that changed, with their old values.
    pub changed: BTreeMap<Variable<A>, Option<Value<A>>>,
    pub taken_back: Vec<Variable<A>>,
    pub recomputed: bool,
}

impl<A: Adapter> Area<A> {
    pub fn new(
        applied: &Applied<A::Node, A::Weight>,
        old_weights: OldWeights,
        values: &Values<A>,
        recomputed: bool,
    ) -> Self {
        Self {
            edges: applied.edges().to_vec(),
            nodes: applied.nodes().to_vec(),
            old_weights,
            changed: values.changes().map(|change| (change.variable, change.old.cloned())).collect(),
            taken_back: values.taken_back().collect(),
            recomputed,
        }
    }
}
