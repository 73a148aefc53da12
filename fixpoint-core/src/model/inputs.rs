//! What an update function can read.

use std::cell::{Cell, RefCell};
use std::fmt;

use hashbrown::HashMap;
use rayon::iter::Either;

use super::Links;
use super::context::Context;
use crate::graph::IN;
use crate::shape::Per;
use crate::state::cells::Cells;
use crate::state::input_slots::InputSlots;
use crate::state::layout::{Layout, edges_beside};
use crate::state::triangles;
use crate::{Direction, Edge, Fixpoint, Node, NodeId, Place};

/// Above this many edges, [`Inputs::any`] remembers where it last succeeded.
const WATCHED: usize = 128;

/// For a hub and a key, the input at which [`Inputs::any`] last succeeded. It is a hint only.
pub(crate) type Watches = HashMap<(NodeId, usize), NodeId>;

/// Gives the value that an evaluation is to see in a slot, where that need not be the present one.
pub(crate) type Lens<'a, V> = &'a dyn Fn(usize) -> &'a V;

/// A field's variables, as one evaluation sees them.
pub(crate) struct Reader<'a, A: Fixpoint, V> {
    pub context: &'a Context<'a, A>,
    pub layout: &'a Layout,
    pub cells: &'a Cells<V>,
    pub lens: Option<Lens<'a, V>>,
    pub watches: RefCell<&'a mut Watches>,
    pub edges_read: Cell<u64>,
}

impl<'a, A: Fixpoint, V> Reader<'a, A, V> {
    #[inline]
    pub fn read(&self, slot: usize) -> Option<&'a V> {
        self.edges_read.set(self.edges_read.get() + 1);
        self.cells
            .present
            .get(slot)
            .then(|| self.lens.map_or_else(|| &self.cells.values[slot], |lens| lens(slot)))
    }
}

/// One variable and its inputs, which are of type `V`, as the update function of algorithm `A` sees them.
///
/// Only the inputs that the field declares can be reached.
pub struct Inputs<'a, A: Fixpoint, V> {
    reader: &'a Reader<'a, A, V>,
    place: Place,
    node: NodeId,
    key: usize,
    /// The key that is read at other nodes.
    wanted: usize,
}

impl<'a, A: Fixpoint, V> Inputs<'a, A, V> {
    #[inline]
    pub(crate) fn new(reader: &'a Reader<'a, A, V>, slot: usize) -> Self {
        let place = reader.layout.place(slot);
        let (node, key) = match place {
            Place::Key(node, key) => (node, key),
            Place::Node(node) | Place::Edge(_, node) | Place::Pair(_, node) => (node, 0),
        };
        Self { reader, place, node, key, wanted: key }
    }

    /// The variable's node. For an edge's variable, that is the head.
    #[inline]
    pub fn node(self) -> Node<'a, A> {
        self.reader.context.node(self.node, self.key)
    }

    /// The variable's edge, from its tail to its head.
    ///
    /// # Panics
    ///
    /// Unless the field is per edge. The caller of the query gets that as an error.
    pub fn edge(self) -> Edge<'a, A> {
        let context = self.reader.context;
        let Place::Edge(tail, head) = self.place else {
            panic!("`Inputs::edge` needs a field with `per = edge`")
        };
        context.edge(tail, head, 0, context.graph.edge(tail, head).expect("a variable's edge exists"), true)
    }

    /// The same inputs under another key.
    #[inline]
    #[must_use]
    pub fn of_key(self, key: usize) -> Self {
        Self { wanted: key, ..self }
    }

    /// The values of the inputs.
    ///
    /// # Panics
    ///
    /// Like every way to read inputs, if the key read is not among those that the field declares in `reads`.
    /// The caller of the query gets that as an error.
    #[inline]
    pub fn values(self) -> impl Iterator<Item = &'a V> + use<'a, A, V> {
        self.nodes().map(|(_, value)| value)
    }

    /// The inputs with their nodes. For an edge's variable, a node is the far end of the input's edge.
    #[inline]
    pub fn nodes(self) -> impl Iterator<Item = (Node<'a, A>, &'a V)> + use<'a, A, V> {
        self.check_key();
        let (reader, key) = (self.reader, self.wanted);
        let slots = InputSlots::new(reader.layout, reader.context.graph.bare(), self.place, key);
        slots.filter_map(move |(id, slot)| Some((reader.context.far_node(id, key), reader.read(slot)?)))
    }

    /// The inputs with the edges that they come along. Listed inputs come along none.
    #[inline]
    pub fn edges(self) -> impl Iterator<Item = (Edge<'a, A>, &'a V)> + use<'a, A, V> {
        self.check_key();
        let Reader { context, layout, .. } = *self.reader;
        let direction = layout.from.direction();
        let limit = if matches!(layout.from, Links::Listed | Links::Nothing) { 0 } else { usize::MAX };
        if let Place::Edge(tail, head) = self.place {
            let beside = edges_beside(context.graph, tail, head, direction).take(limit);
            return Either::Right(beside.filter_map(move |(near, far, data, side)| {
                let edge = context.edge(far, near, 0, data, side == IN);
                Some((edge, self.reader.read(layout.edges.slot(edge.ends())?)?))
            }));
        }
        let loops = layout.from != Links::Neighbors;
        Either::Left(context.graph.sided(self.node, direction).take(limit).filter_map(
            move |(from, data, side)| {
                let value = self.at(from).filter(|_| loops || from != self.node)?;
                Some((context.edge(from, self.node, self.wanted, data, side == IN), value))
            },
        ))
    }

    /// The input at one node, if there is one.
    pub fn get(self, node: impl Into<NodeId>) -> Option<&'a V> {
        self.check_key();
        let (node, layout) = (node.into(), self.reader.layout);
        let links = layout.links(self.reader.context.graph);
        let (into, out) =
            (|| links.edge(node, self.node).is_some(), || links.edge(self.node, node).is_some());
        let linked = match layout.from {
            _ if layout.per == Per::Edge => {
                return self.nodes().find(|(far, _)| far.id() == node).map(|(_, v)| v);
            }
            Links::Incoming | Links::Listed => into(),
            Links::Outgoing => out(),
            Links::All => into() || out(),
            Links::Neighbors => node != self.node && (into() || out()),
            Links::Nothing => false,
        };
        linked.then(|| self.at(node)).flatten()
    }

    /// Whether any input passes the test. At a hub the search resumes where it last succeeded, so that asking
    /// again is cheap while the answer is yes.
    #[inline]
    pub fn any(self, mut test: impl FnMut(&V) -> bool) -> bool {
        let Reader { context, layout, ref watches, .. } = *self.reader;
        if layout.per == Per::Edge || layout.from == Links::Nothing {
            return self.values().any(test);
        }
        self.check_key();
        let (links, direction) = (layout.links(context.graph), layout.from.direction());
        let (watch, watched) = ((self.node, self.wanted), links.degree(self.node, direction) > WATCHED);
        let near = if watched { watches.borrow().get(&watch).copied() } else { None };
        let loops = layout.from != Links::Neighbors;
        for (ids, ..) in links.runs_around(self.node, direction, near) {
            for &id in ids {
                if self.at(id).is_some_and(&mut test) && (loops || id != self.node) {
                    if watched && near != Some(id) {
                        watches.borrow_mut().insert(watch, id);
                    }
                    return true;
                }
            }
        }
        false
    }

    /// The edges at the variable's node, each from its other end to this one.
    ///
    /// # Panics
    ///
    /// Unless the field declares `from = nothing` and is not per edge. The caller of the query gets that as an error.
    pub fn adjacent(self, direction: Direction) -> impl Iterator<Item = Edge<'a, A>> + use<'a, A, V> {
        let Reader { context, layout, ref edges_read, .. } = *self.reader;
        assert!(
            layout.from == Links::Nothing && layout.per != Per::Edge,
            "`Inputs::adjacent` needs a per-node or per-key field with `from = nothing`; others use `Inputs::edges`"
        );
        edges_read.set(edges_read.get() + context.graph.degree(self.node, direction) as u64);
        let edges = context.graph.sided(self.node, direction);
        edges.map(move |(from, data, side)| context.edge(from, self.node, self.key, data, side == IN))
    }

    /// For an edge's variable: calls `each` with the values of every two edges that close a triangle with it.
    pub(super) fn each_pair(self, mut each: impl FnMut(&'a V, &'a V)) {
        let (reader @ &Reader { context, layout, .. }, Place::Edge(tail, head)) = (self.reader, self.place)
        else {
            return;
        };
        triangles::each_pair(context.graph, &layout.edges, (tail, head), |pair| {
            if let [Some(one), Some(other)] = pair.map(|slot| reader.read(slot)) {
                each(one, other);
            }
        });
    }

    #[inline]
    fn at(self, node: NodeId) -> Option<&'a V> {
        self.reader.read(node.index() * self.reader.layout.keys + self.wanted)
    }

    #[inline]
    fn check_key(self) {
        let (key, wanted) = (self.key, self.wanted);
        self.reader.layout.check_read(key, wanted);
    }
}

impl<A: Fixpoint, V> Clone for Inputs<'_, A, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Fixpoint, V> Copy for Inputs<'_, A, V> {}

impl<A: Fixpoint, V> fmt::Debug for Inputs<'_, A, V> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Inputs({})", self.place)
    }
}
