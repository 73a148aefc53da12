//! Which slot each of a field's variables has, and which slots read which.

use std::ops::ControlFlow;

use super::edge_slots::EdgeSlots;
use super::triangles;
use crate::graph::IN;
use crate::shape::{Links, Per};
use crate::{Applied, Batch, Direction, Effect, Error, Graph, Kind, NodeId, Place, Unread, View};

pub(crate) type Bare<'a> = View<'a, Unread, Unread>;

/// A node's variable under a key has the slot `node * keys + key`. An edge's variable has one from [`EdgeSlots`].
#[derive(Clone)]
pub(crate) struct Layout {
    pub per: Per,
    pub from: Links,
    pub kind: Kind,
    pub keys: usize,
    /// For each key, the keys that it reads at its inputs.
    pub reads: Vec<Vec<usize>>,
    /// For each key, the keys that read it.
    pub readers: Vec<Vec<usize>>,
    pub edges: EdgeSlots,
    /// For [`Links::Listed`]: an edge from each input to its reader.
    pub listed: Option<Graph>,
    /// The edit to `listed` in the last update.
    pub relisted: Option<Applied>,
}

impl Layout {
    pub fn new(per: Per, from: Links) -> Self {
        let (reads, readers, edges, relisted) = Default::default();
        let listed = (from == Links::Listed).then(|| Graph::new(Kind::Directed));
        Self { per, from, kind: Kind::Directed, keys: 1, reads, readers, edges, listed, relisted }
    }

    /// What the one key of a field that is not per key reads.
    pub fn unkeyed() -> Vec<Vec<usize>> {
        vec![vec![0]]
    }

    /// Sets the keys, given what each reads. Panics if one reads a key that there is not.
    pub fn set_keys(&mut self, reads: Vec<Vec<usize>>) {
        self.keys = reads.len();
        self.readers = vec![Vec::new(); self.keys];
        for (key, read) in
            reads.iter().enumerate().flat_map(|(key, reads)| reads.iter().map(move |&read| (key, read)))
        {
            assert!(read < self.keys, "key {key} reads key {read}, but there are only {} keys", self.keys);
            self.readers[read].push(key);
        }
        self.reads = reads;
    }

    /// Panics unless a key is declared to read another.
    pub fn check_read(&self, key: usize, wanted: usize) {
        let declared = self.reads[key].contains(&wanted);
        assert!(declared, "key {key} reads key {wanted} at its inputs, so the field's `reads` must list it");
    }

    /// The graph along whose edges inputs lie.
    #[inline]
    pub fn links<'a, N, E>(&'a self, graph: View<'a, N, E>) -> Bare<'a> {
        self.listed.as_ref().map_or(graph.bare(), |listed| listed.view().bare())
    }

    /// The number of slots.
    pub fn len(&self, graph: Bare<'_>) -> usize {
        match self.per {
            Per::Edge => self.edges.ends.len(),
            _ => graph.node_bound().max(self.links(graph).node_bound()).saturating_mul(self.keys),
        }
    }

    #[inline]
    pub fn place(&self, slot: usize) -> Place {
        match self.per {
            Per::Node | Per::Source => Place::Node(NodeId(slot as u32)),
            Per::Key => {
                Place::Key(NodeId(slot as u32 / self.keys as u32), (slot as u32 % self.keys as u32) as usize)
            }
            Per::Edge => Place::Edge(self.edges.ends[slot].0, self.edges.ends[slot].1),
        }
    }

    /// The node that a variable's function sees as its own.
    #[inline]
    pub fn node(&self, slot: usize) -> NodeId {
        match self.place(slot) {
            Place::Node(node) | Place::Key(node, _) | Place::Edge(_, node) | Place::Pair(_, node) => node,
        }
    }

    /// The slot of a variable in its table. It may be absent, or past the table's end.
    #[inline]
    pub fn slot(&self, place: Place) -> Option<usize> {
        match place {
            Place::Node(node) | Place::Pair(_, node) => Some(node.index()),
            Place::Key(node, key) => (key < self.keys).then(|| node.index() * self.keys + key),
            Place::Edge(tail, head) => self.edges.slot(self.kind.ends(tail, head)),
        }
    }

    /// For a field per edge: goes through the slots beside one until `each` has found what it looks for, and returns the
    /// number of edges read.
    #[inline]
    pub fn beside_edge(
        &self,
        graph: Bare<'_>,
        slot: usize,
        direction: Direction,
        mut each: impl FnMut(usize) -> ControlFlow<()>,
    ) -> u64 {
        let ((tail, head), mut count) = (self.edges.ends[slot], 0);
        if self.from == Links::Neighbors {
            let mut flow = ControlFlow::Continue(());
            return triangles::each_pair(graph, &self.edges, (tail, head), |pair| {
                if flow.is_continue() {
                    flow = pair.into_iter().try_for_each(&mut each);
                }
            });
        }
        for (near, far, _, side) in edges_beside(graph, tail, head, direction) {
            count += 1;
            let beside = self.edges.slot(if side == IN { (far, near) } else { (near, far) });
            if beside.is_some_and(|slot| each(slot).is_break()) {
                break;
            }
        }
        count
    }

    /// About how many inputs a variable has.
    #[inline]
    pub fn input_count(&self, graph: Bare<'_>, slot: usize) -> usize {
        let degree = |node| self.links(graph).degree(node, self.from.direction());
        match self.place(slot) {
            Place::Edge(tail, head) => degree(tail) + degree(head),
            Place::Node(node) | Place::Key(node, _) | Place::Pair(_, node) => degree(node),
        }
    }

    /// Gives each of these nodes the inputs listed with it.
    pub fn relist(&mut self, lists: impl Iterator<Item = (NodeId, Vec<NodeId>)>) -> Result<(), Error> {
        let Some(listed) = &mut self.listed else { return Ok(()) };
        let mut batch = Batch::new();
        for (node, inputs) in lists {
            for (old, ()) in listed.view().adjacent(node, Direction::Incoming) {
                batch.remove_edge(old, node);
            }
            for input in inputs {
                batch.insert_edge(input, node, ());
            }
        }
        self.relisted = Some(listed.apply(&batch)?);
        Ok(())
    }

    pub fn commit(&mut self) {
        self.relisted = None;
        self.edges.keep(Effect::Inserted);
    }

    pub fn undo(&mut self) {
        if let (Some(listed), Some(applied)) = (&mut self.listed, self.relisted.take()) {
            listed.undo(applied).expect("nothing else edits the listed inputs");
        }
        self.edges.keep(Effect::Removed);
    }
}

/// The edges whose variables an edge's variable reads in `direction`: each as the shared end, the far end, its
/// data, and the side on which the shared end lists it.
pub(crate) fn edges_beside<'a, N, E>(
    graph: View<'a, N, E>,
    tail: NodeId,
    head: NodeId,
    direction: Direction,
) -> impl Iterator<Item = (NodeId, NodeId, &'a E, usize)> + use<'a, N, E> {
    let [at_head, at_tail] = graph.sides(direction);
    let both = at_head && at_tail;
    let ends =
        at_tail.then_some(tail).into_iter().chain((at_head && !(both && tail == head)).then_some(head));
    let edges = ends.flat_map(move |near| {
        graph.sided(near, direction).map(move |(far, data, side)| (near, far, data, side))
    });
    edges.filter(move |&(near, far, _, side)| {
        !both || (tail, head) != if side == IN { (far, near) } else { (near, far) }
    })
}
