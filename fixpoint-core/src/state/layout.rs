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

    /// Calls `each` with every slot that reads this one, absent ones too, and returns the number of edges read.
    #[inline]
    pub fn dependents(&self, graph: Bare<'_>, slot: usize, each: impl FnMut(usize)) -> u64 {
        self.search_dependents(graph, slot, to_the_end(each))
    }

    /// The same, until `each` has found what it looks for.
    #[inline]
    pub fn search_dependents(
        &self,
        graph: Bare<'_>,
        slot: usize,
        each: impl FnMut(usize) -> ControlFlow<()>,
    ) -> u64 {
        self.beside(graph, slot, self.from.direction().reversed(), &self.readers, each)
    }

    /// Calls `each` with every slot that this one reads, absent ones too, and returns the number of edges read.
    #[inline]
    pub fn inputs(&self, graph: Bare<'_>, slot: usize, each: impl FnMut(usize)) -> u64 {
        self.beside(graph, slot, self.from.direction(), &self.reads, to_the_end(each))
    }

    #[inline]
    fn beside(
        &self,
        graph: Bare<'_>,
        slot: usize,
        direction: Direction,
        keys: &[Vec<usize>],
        mut each: impl FnMut(usize) -> ControlFlow<()>,
    ) -> u64 {
        let mut count = 0;
        let (node, key) = match self.place(slot) {
            _ if self.from == Links::Nothing => return 0,
            Place::Edge(tail, head) if self.from == Links::Neighbors => {
                let mut flow = ControlFlow::Continue(());
                return triangles::each_pair(graph, &self.edges, (tail, head), |pair| {
                    if flow.is_continue() {
                        flow = pair.into_iter().try_for_each(&mut each);
                    }
                });
            }
            Place::Edge(tail, head) => {
                for (near, far, _, side) in edges_beside(graph, tail, head, direction) {
                    count += 1;
                    let beside = self.edges.slot(if side == IN { (far, near) } else { (near, far) });
                    if beside.is_some_and(|slot| each(slot).is_break()) {
                        break;
                    }
                }
                return count;
            }
            Place::Key(node, key) => (node, key),
            Place::Node(node) | Place::Pair(_, node) => (node, 0),
        };
        for (ids, _) in self.links(graph).runs(node, direction) {
            for &key in &keys[key] {
                if let Some(index) = ids.iter().position(|id| each(id.index() * self.keys + key).is_break()) {
                    return count + index as u64 + 1;
                }
            }
            count += ids.len() as u64;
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

#[inline(always)]
fn to_the_end(mut each: impl FnMut(usize)) -> impl FnMut(usize) -> ControlFlow<()> {
    move |slot| {
        each(slot);
        ControlFlow::Continue(())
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
