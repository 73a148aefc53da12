//! All that an update has changed so far, and the part of it that one field can see.

use std::any::TypeId;

use crate::engine::edits::Edits;
use crate::graph::{IN, OUT};
use crate::model::Status;
use crate::model::context::reads_edge_data;
use crate::model::field::Field;
use crate::model::sight::{Aspect, Side, Sight};
use crate::{Applied, EdgeEdit, Effect, Error, Fixpoint, NodeEdit, NodeId, Place, Reads, Unread, View};

pub(crate) struct News<'a, E> {
    /// The data of each edited edge.
    data: &'a [E],
    pub(super) facts: Facts<'a>,
}

/// The part of the news that is the same for all types of data.
pub(super) struct Facts<'a> {
    /// The batch's edits to edges, and whether any of them only changes data.
    edges: &'a [EdgeEdit],
    has_new_data: bool,
    /// Other edges that look different.
    altered: Vec<(NodeId, NodeId, Aspect)>,
    /// Nodes that look different, or for `None` came or went.
    nodes: Vec<(NodeId, Option<Aspect>)>,
}

/// What an algorithm declares that it may read.
#[derive(Clone, Copy)]
pub(crate) struct Declared {
    nodes: bool,
    edges: bool,
    degrees: bool,
}

impl Declared {
    #[inline]
    pub fn of<A: Fixpoint>() -> Self {
        Self { nodes: is_read::<A::Node>(), edges: is_read::<A::Edge>(), degrees: A::DEGREES }
    }
}

/// What one field sees.
struct Viewer {
    sight: Sight,
    sees_data: bool,
    is_opaque: bool,
    is_per_source: bool,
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

impl<'a, D: 'static> News<'a, D> {
    pub fn of_batch<N, E>(applied: &'a Applied<N, E>, declared: Declared) -> Self
    where
        D: Reads<E>,
    {
        let mut facts =
            Facts::of_edits(&applied.edges, &applied.nodes, !applied.replaced.is_empty(), declared);
        for &(node, _) in applied.rewritten_nodes.iter().filter(|_| declared.nodes) {
            facts.nodes.push((node, Some(Aspect::NodeData)));
        }
        for &(tail, head, _) in applied.rewritten_edges.iter().filter(|_| declared.edges) {
            facts.altered.push((tail, head, Aspect::EdgeData));
        }
        Self { data: D::read(&applied.edge_data), facts }
    }

    /// These nodes have become sources, or ceased to be.
    pub fn of_sources(nodes: Vec<NodeId>) -> Self {
        let nodes = nodes.into_iter().map(|node| (node, Some(Aspect::Source))).collect();
        Self { data: &[], facts: Facts { edges: &[], has_new_data: false, altered: Vec::new(), nodes } }
    }

    /// The first edge that the batch has given data which `accept` refuses, before any field has changed.
    #[inline]
    pub fn refusal<N>(
        &self,
        graph: View<'a, N, D>,
        accept: fn(&D) -> Result<(), String>,
    ) -> Result<(), Error> {
        let check = |tail, head, data| accept(data).map_err(|reason| Error::Edge { tail, head, reason });
        for (edit, data) in self.facts.edges.iter().zip(self.data) {
            if edit.effect != Effect::Removed {
                check(edit.tail, edit.head, data)?;
            }
        }
        for &(tail, head, _) in &self.facts.altered {
            graph.edge(tail, head).map_or(Ok(()), |data| check(tail, head, data))?;
        }
        Ok(())
    }

    /// What a field with this sight has to catch up with.
    #[inline]
    pub(super) fn edits<'b, A: Status<I, Edge = D>, const I: usize>(
        &self,
        sight: Sight,
        lists: &'b mut Lists,
    ) -> Edits<'b, D>
    where
        'a: 'b,
    {
        let (is_opaque, is_per_source) = (Field::<A, I>::IS_OPAQUE, Field::<A, I>::PER_SOURCE);
        let sees_data = is_read::<D>() && (is_opaque || reads_edge_data::<A>(sight));
        let is_as_given = self.facts.list(&Viewer { sight, sees_data, is_opaque, is_per_source }, lists);
        let (edges, nodes, inputs) =
            (if is_as_given { self.facts.edges } else { &lists.edges }, &lists.nodes, &lists.inputs);
        Edits { edges, data: if is_as_given || size_of::<D>() == 0 { self.data } else { &[] }, nodes, inputs }
    }
}

impl<'a> Facts<'a> {
    fn of_edits(edges: &'a [EdgeEdit], edits: &[NodeEdit], has_new_data: bool, declared: Declared) -> Self {
        let edits = edits.iter().filter(|edit| declared.nodes || edit.effect != Effect::Changed);
        let mut nodes = Vec::from_iter(
            edits.map(|edit| (edit.node, (edit.effect == Effect::Changed).then_some(Aspect::NodeData))),
        );
        for edit in
            edges.iter().take_while(|_| declared.degrees).filter(|edit| edit.effect != Effect::Changed)
        {
            nodes.extend([(edit.tail, Some(Aspect::Degree(OUT))), (edit.head, Some(Aspect::Degree(IN)))]);
        }
        Self { edges, has_new_data, altered: Vec::new(), nodes }
    }

    /// Adds a variable of the field with this index.
    pub fn add_change(&mut self, field: usize, place: Place) {
        match place {
            Place::Node(node) | Place::Key(node, _) => self.nodes.push((node, Some(Aspect::Field(field)))),
            Place::Edge(tail, head) => self.altered.push((tail, head, Aspect::Field(field))),
            Place::Pair(source, node) => {
                self.nodes.extend([source, node].map(|end| (end, Some(Aspect::Field(field)))))
            }
        }
    }

    /// Fills the lists, but for the edges if the field sees the batch's as they are, and says whether it does.
    fn list(
        &self,
        &Viewer { sight, sees_data, is_opaque, is_per_source }: &Viewer,
        lists: &mut Lists,
    ) -> bool {
        let sees = |aspect, side| match aspect {
            Aspect::EdgeData => sees_data,
            // Each table has its own source, whatever those of the query are.
            Aspect::Source if is_per_source => false,
            // A step of its own is told of every node, and decides for itself what to read.
            _ if is_opaque => side == Side::Near,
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

        // A step of its own cannot read a field per edge.
        let is_seen = |aspect| sees(aspect, Side::Near) && (!is_opaque || aspect == Aspect::EdgeData);
        let mut altered = self.altered.iter().filter(|&&(.., aspect)| is_seen(aspect)).peekable();
        if altered.peek().is_none() && (sees_data || !self.has_new_data) {
            return true;
        }
        lists.edges.extend(self.edges.iter().filter(|edit| sees_data || edit.effect != Effect::Changed));
        lists.edges.extend(altered.map(|&(tail, head, _)| EdgeEdit { tail, head, effect: Effect::Changed }));
        keep_first_of_each(&mut lists.edges);
        false
    }
}

/// Sorts edits by their ends. The sort is stable, so what the batch did to an edge is what remains of it.
fn keep_first_of_each(edits: &mut Vec<EdgeEdit>) {
    edits.sort_by_key(|edit| (edit.tail, edit.head));
    edits.dedup_by_key(|edit| (edit.tail, edit.head));
}
