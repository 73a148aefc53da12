//! All that an update has changed so far, and the part of it that one field can see.

use std::any::TypeId;

use crate::engine::edits::Edits;
use crate::graph::{IN, OUT};
use crate::model::Status;
use crate::model::context::reads_edge_data;
use crate::model::field::Field;
use crate::model::sight::{Aspect, Side, Sight};
use crate::{Applied, EdgeEdit, Effect, Fixpoint, NodeId, Place, Reads, Unread, View};

pub(crate) struct News<'a, A: Fixpoint> {
    /// The batch's edits to edges, with the data of each, and whether any of them only changes data.
    edges: &'a [EdgeEdit],
    data: &'a [A::Edge],
    has_new_data: bool,
    /// Other edges that look different.
    altered: Vec<(NodeId, NodeId, Aspect)>,
    /// Nodes that look different, or for `None` came or went.
    nodes: Vec<(NodeId, Option<Aspect>)>,
}

/// The lists behind one field's [`Edits`].
#[derive(Default)]
pub(super) struct Lists {
    edges: Vec<EdgeEdit>,
    nodes: Vec<NodeId>,
    inputs: Vec<NodeId>,
}

fn is_read<T: 'static>() -> bool {
    TypeId::of::<T>() != TypeId::of::<Unread>()
}

impl<'a, A: Fixpoint> News<'a, A> {
    #[inline]
    pub fn of_batch<N, E>(applied: &'a Applied<N, E>) -> Self
    where
        A::Edge: Reads<E>,
    {
        let (edges, data) = (&applied.edges[..], A::Edge::read(&applied.edge_data));
        let mut news =
            Self { edges, data, has_new_data: !applied.replaced.is_empty(), ..Self::of_sources([]) };
        for edit in &applied.nodes {
            news.add_node(edit.node, (edit.effect == Effect::Changed).then_some(Aspect::NodeData));
        }
        for edit in edges.iter().take_while(|_| A::DEGREES).filter(|edit| edit.effect != Effect::Changed) {
            news.add_node(edit.tail, Some(Aspect::Degree(OUT)));
            news.add_node(edit.head, Some(Aspect::Degree(IN)));
        }
        for &(node, _) in &applied.rewritten_nodes {
            news.add_node(node, Some(Aspect::NodeData));
        }
        for &(tail, head, _) in applied.rewritten_edges.iter().filter(|_| is_read::<A::Edge>()) {
            news.altered.push((tail, head, Aspect::EdgeData));
        }
        news
    }

    /// These nodes have become sources, or ceased to be.
    #[inline]
    pub fn of_sources(nodes: impl IntoIterator<Item = NodeId>) -> Self {
        let nodes = nodes.into_iter().map(|node| (node, Some(Aspect::Source))).collect();
        Self { edges: &[], data: &[], has_new_data: false, altered: Vec::new(), nodes }
    }

    fn add_node(&mut self, node: NodeId, aspect: Option<Aspect>) {
        if aspect != Some(Aspect::NodeData) || is_read::<A::Node>() {
            self.nodes.push((node, aspect));
        }
    }

    /// Adds a variable of the field with this index.
    pub fn add_change(&mut self, field: usize, place: Place) {
        match place {
            Place::Node(node) | Place::Key(node, _) => self.add_node(node, Some(Aspect::Field(field))),
            Place::Edge(tail, head) => self.altered.push((tail, head, Aspect::Field(field))),
            Place::Pair(source, node) => {
                self.nodes.extend([source, node].map(|end| (end, Some(Aspect::Field(field)))))
            }
        }
    }

    /// The edges that the batch has given data, before any field has changed.
    #[inline]
    pub fn new_data(
        &self,
        graph: View<'a, A::Node, A::Edge>,
    ) -> impl Iterator<Item = (NodeId, NodeId, &'a A::Edge)> {
        let edited = self.edges.iter().zip(self.data).filter(|(edit, _)| edit.effect != Effect::Removed);
        let rewritten = self
            .altered
            .iter()
            .filter_map(move |&(tail, head, _)| Some((tail, head, graph.edge(tail, head)?)));
        edited.map(|(edit, data)| (edit.tail, edit.head, data)).chain(rewritten)
    }

    /// What a field with this sight has to catch up with.
    #[inline]
    pub(super) fn edits<'b, const I: usize>(&self, sight: Sight, lists: &'b mut Lists) -> Edits<'b, A::Edge>
    where
        A: Status<I>,
        'a: 'b,
    {
        let sees_data = is_read::<A::Edge>() && (Field::<A, I>::IS_OPAQUE || reads_edge_data::<A>(sight));
        let sees = |aspect, side| match aspect {
            Aspect::EdgeData => sees_data,
            // Each table has its own source, whatever those of the query are.
            Aspect::Source if Field::<A, I>::PER_SOURCE => false,
            // A step of its own is told of every node, and decides for itself what to read.
            _ if Field::<A, I>::IS_OPAQUE => side == Side::Near,
            _ => sight.has(aspect, side),
        };
        if !self.nodes.is_empty() {
            for (list, side) in [(&mut lists.nodes, Side::Near), (&mut lists.inputs, Side::Far)] {
                let is_seen =
                    |aspect: Option<_>| aspect.map_or(side == Side::Near, |aspect| sees(aspect, side));
                list.extend(self.nodes.iter().filter(|(_, aspect)| is_seen(*aspect)).map(|(node, _)| node));
                list.sort_unstable();
                list.dedup();
            }
        }
        let as_given =
            Edits { edges: self.edges, data: self.data, nodes: &lists.nodes, inputs: &lists.inputs };

        // A step of its own cannot read a field per edge.
        let is_seen =
            |aspect| sees(aspect, Side::Near) && (!Field::<A, I>::IS_OPAQUE || aspect == Aspect::EdgeData);
        let mut altered = self.altered.iter().filter(|&&(.., aspect)| is_seen(aspect)).peekable();
        if altered.peek().is_none() && (sees_data || !self.has_new_data) {
            return as_given;
        }
        lists.edges.extend(self.edges.iter().filter(|edit| sees_data || edit.effect != Effect::Changed));
        lists.edges.extend(altered.map(|&(tail, head, _)| EdgeEdit { tail, head, effect: Effect::Changed }));
        keep_first_of_each(&mut lists.edges);
        Edits {
            edges: &lists.edges,
            data: if size_of::<A::Edge>() == 0 { self.data } else { &[] },
            ..as_given
        }
    }
}

/// Sorts edits by their ends. The sort is stable, so what the batch did to an edge is what remains of it.
fn keep_first_of_each(edits: &mut Vec<EdgeEdit>) {
    edits.sort_by_key(|edit| (edit.tail, edit.head));
    edits.dedup_by_key(|edit| (edit.tail, edit.head));
}
