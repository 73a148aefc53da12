//! Reading a graph.

use std::fmt;

use super::directory::Block;
use super::{Data, Direction, IN, Kind, NodeId, OUT, Topology};

/// Stands for node or edge data that an algorithm does not read, so that it runs on any graph.
#[derive(Clone, Copy, Debug)]
pub struct Unread;

/// As much unread data as any graph has, in no memory.
const UNREAD: &[Unread] = &[Unread; usize::MAX];

mod sealed {
    pub trait Sealed<T> {}
    impl<T: super::Data> Sealed<T> for T {}
    impl<T: super::Data> Sealed<T> for super::Unread {}
}

/// Holds when an algorithm that declares `Self` as its node or edge data can run on a graph that stores `T`:
/// `Self` is `T`, or it is [`Unread`].
#[diagnostic::on_unimplemented(
    message = "the algorithm reads `{Self}`, but the graph stores `{T}`",
    note = "make `node = ...` and `edge = ...` in `#[fixpoint(...)]` agree with the graph's `Graph<N, E>`"
)]
pub trait Reads<T>: sealed::Sealed<T> + Sized {
    #[doc(hidden)]
    fn read(data: &[T]) -> &[Self];
}

#[diagnostic::do_not_recommend]
impl<T: Data> Reads<T> for T {
    #[inline]
    fn read(data: &[T]) -> &[T] {
        data
    }
}

#[diagnostic::do_not_recommend]
impl<T: Data> Reads<T> for Unread {
    #[inline]
    fn read(_: &[T]) -> &[Unread] {
        UNREAD
    }
}

/// A graph, borrowed for reading. A node that is absent has no data and no edges.
pub struct View<'a, N, E> {
    pub(crate) topology: &'a Topology,
    pub(crate) nodes: &'a [N],
    pub(crate) data: [&'a [E]; 2],
}

impl<N, E> Clone for View<'_, N, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<N, E> Copy for View<'_, N, E> {}

impl<N, E> fmt::Debug for View<'_, N, E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{:?} graph of {} nodes and {} edges",
            self.kind(),
            self.node_count(),
            self.edge_count()
        )
    }
}

impl<'a, N, E> View<'a, N, E> {
    /// The same graph with the data types that an algorithm declares.
    #[inline]
    pub(crate) fn read_as<M: Reads<N>, F: Reads<E>>(self) -> View<'a, M, F> {
        View { topology: self.topology, nodes: M::read(self.nodes), data: self.data.map(F::read) }
    }

    /// Whether edges have a direction.
    #[inline]
    pub fn kind(self) -> Kind {
        self.topology.kind
    }

    /// The number of nodes.
    pub fn node_count(self) -> usize {
        self.topology.node_count
    }

    /// The number of edges.
    pub fn edge_count(self) -> usize {
        self.topology.edge_count
    }

    /// A number above the index of every node that is or was in the graph.
    #[inline]
    pub fn node_bound(self) -> usize {
        self.topology.bound
    }

    /// Whether the node is in the graph.
    #[inline]
    pub fn contains(self, node: impl Into<NodeId>) -> bool {
        self.topology.present.get(node.into().index())
    }

    /// A node's data.
    #[inline]
    pub fn node(self, node: impl Into<NodeId>) -> Option<&'a N> {
        let node = node.into();
        self.contains(node).then(|| &self.nodes[node.index()])
    }

    /// An edge's data, in time logarithmic in the tail's degree.
    #[inline]
    pub fn edge(self, tail: impl Into<NodeId>, head: impl Into<NodeId>) -> Option<&'a E> {
        let (tail, head) = self.kind().ends(tail.into(), head.into());
        self.topology.lists[OUT].find(tail, head).map(|at| &self.data[OUT][at])
    }

    /// Every node, in ascending order.
    pub fn nodes(self) -> impl Iterator<Item = NodeId> + Clone + use<'a, N, E> {
        self.topology.present.ones().map(|index| NodeId(index as u32))
    }

    /// Every edge once, as tail, head and data, in ascending order.
    pub fn edges(self) -> impl Iterator<Item = (NodeId, NodeId, &'a E)> + use<'a, N, E> {
        self.nodes().flat_map(move |tail| {
            let runs = Runs { view: self, blocks: [self.topology.lists[OUT].blocks(tail), &[]] };
            runs.flat_map(move |(ids, data)| {
                ids.iter().zip(data).map(move |(&head, data)| (tail, head, data))
            })
        })
    }

    /// Whether `direction` covers the outgoing and the incoming lists.
    #[inline]
    pub(crate) fn sides(self, direction: Direction) -> [bool; 2] {
        let both = self.kind() == Kind::Undirected;
        [both || direction != Direction::Incoming, both || direction != Direction::Outgoing]
    }

    /// The number of a node's edges, in constant time.
    #[inline]
    pub fn degree(self, node: impl Into<NodeId>, direction: Direction) -> usize {
        let (node, sides) = (node.into(), self.sides(direction));
        let degree = |side: usize| if sides[side] { self.topology.lists[side].degree(node) } else { 0 };
        degree(OUT) + degree(IN)
    }

    /// A node's edges, as the other end and the data. They ascend by the other end, except that
    /// [`Direction::All`] in a directed graph gives the incoming ones and then the outgoing ones.
    #[inline]
    pub fn adjacent<I: Into<NodeId>>(
        self,
        node: I,
        direction: Direction,
    ) -> impl Iterator<Item = (NodeId, &'a E)> + Clone + use<'a, N, E, I> {
        self.runs(node, direction).flat_map(|(ids, data)| ids.iter().copied().zip(data))
    }

    /// The edges of [`adjacent`](Self::adjacent) as short parallel slices, for the tightest loops.
    #[inline(always)]
    pub fn runs(self, node: impl Into<NodeId>, direction: Direction) -> Runs<'a, N, E> {
        let (node, sides) = (node.into(), self.sides(direction));
        let blocks = |side: usize| if sides[side] { self.topology.lists[side].blocks(node) } else { &[] };
        Runs { view: self, blocks: [blocks(OUT), blocks(IN)] }
    }

    /// The other nodes that share an edge with `node`, whichever way it points: each once, ascending.
    #[inline]
    pub fn neighbors<I: Into<NodeId>>(
        self,
        node: I,
    ) -> impl Iterator<Item = NodeId> + Clone + use<'a, N, E, I> {
        let node = node.into();
        let list = |side: usize| {
            let lists = &self.topology.lists[side];
            lists.blocks(node).iter().flat_map(|block| &lists.ids[block.range()]).map(|id| id.0)
        };
        let (mut outgoing, mut incoming) = (list(OUT), list(IN));
        let (mut out, mut into) = (outgoing.next().unwrap_or(u32::MAX), incoming.next().unwrap_or(u32::MAX));
        let merged = std::iter::from_fn(move || {
            let least = out.min(into);
            if out == least {
                out = outgoing.next().unwrap_or(u32::MAX);
            }
            if into == least {
                into = incoming.next().unwrap_or(u32::MAX);
            }
            (least != u32::MAX).then_some(NodeId(least))
        });
        merged.filter(move |&other| other != node)
    }

    /// Every edge's data at least once, among leftovers.
    pub(crate) fn stored_data(self) -> &'a [E] {
        let data = self.data[OUT];
        if size_of::<E>() == 0 { &data[..data.len().min(1)] } else { data }
    }

    /// The graph without its data.
    #[doc(hidden)]
    #[inline]
    pub fn bare(self) -> View<'a, Unread, Unread> {
        View { topology: self.topology, nodes: UNREAD, data: [UNREAD; 2] }
    }

    /// The runs of a node, each with the side on which it is listed.
    #[inline(always)]
    pub(crate) fn sided_runs(
        self,
        node: NodeId,
        direction: Direction,
    ) -> impl Iterator<Item = (&'a [NodeId], &'a [E], usize)> + use<'a, N, E> {
        let mut runs = self.runs(node, direction);
        std::iter::from_fn(
            #[inline(always)]
            move || runs.next_sided(),
        )
    }

    /// The edges of a node, each with the side on which it is listed.
    #[inline]
    pub(crate) fn sided(
        self,
        node: NodeId,
        direction: Direction,
    ) -> impl Iterator<Item = (NodeId, &'a E, usize)> + use<'a, N, E> {
        let runs = self.sided_runs(node, direction);
        runs.flat_map(|(ids, data, side)| ids.iter().zip(data).map(move |(&id, data)| (id, data, side)))
    }

    /// The runs of a node, starting with the one where `near` would be and wrapping around. A search that
    /// resumes where it last succeeded does not read a hub's useless entries again and again.
    #[inline(always)]
    pub(crate) fn runs_around(
        self,
        node: NodeId,
        direction: Direction,
        near: Option<NodeId>,
    ) -> impl Iterator<Item = (&'a [NodeId], &'a [E], usize)> + use<'a, N, E> {
        let all = self.runs(node, direction);
        let (mut later, mut earlier) = (all.clone(), all);
        for side in [OUT, IN] {
            let blocks = later.blocks[side];
            let at = near
                .filter(|_| blocks.len() > 1)
                .map_or(0, |id| self.topology.lists[side].block_index(node, id));
            (earlier.blocks[side], later.blocks[side]) = blocks.split_at(at);
        }
        std::iter::from_fn(move || later.next_sided().or_else(|| earlier.next_sided()))
    }

    /// Hints at the edges that `ahead` says are a given distance from being [looked up](Self::edge).
    #[inline]
    pub(crate) fn prefetch_edges(self, ahead: impl Fn(usize) -> Option<(NodeId, NodeId)>) {
        let lists = &self.topology.lists[OUT];
        ahead(18).inspect(|&(tail, _)| lists.prefetch_head(tail));
        ahead(12).inspect(|&(tail, _)| lists.prefetch_directory(tail));
        ahead(6).inspect(|&(tail, head)| lists.prefetch_entry(self.data[OUT], tail, head));
    }

    /// Gives each stage of [`prefetch`](Self::prefetch) to the node of a slot, where a node has so many slots.
    #[inline(never)]
    pub(crate) fn prefetch_stages(&self, slots: [Option<u32>; 3], keys: u32, direction: Direction) {
        for (stage, slot) in (0..).zip(slots) {
            if let Some(slot) = slot {
                self.prefetch(NodeId(if keys == 1 { slot } else { slot / keys }), direction, stage);
            }
        }
    }

    /// Hints that the node's edges will be read soon. Reaching them takes several dependent loads: call
    /// this with `stage` 0, 1 and 2 in turn, with other work in between.
    #[inline(always)]
    pub(crate) fn prefetch(self, node: NodeId, direction: Direction, stage: u8) {
        let sides = self.sides(direction);
        for side in [OUT, IN] {
            let lists = &self.topology.lists[side];
            match stage {
                _ if !sides[side] => {}
                0 => lists.prefetch_head(node),
                1 => lists.prefetch_hub(node),
                _ => lists.prefetch_first_block(self.data[side], node),
            }
        }
    }
}

/// A node's edges as parallel slices of other ends and data. No slice is empty, and `nth` takes constant time.
pub struct Runs<'a, N, E> {
    view: View<'a, N, E>,
    blocks: [&'a [Block]; 2],
}

impl<N, E> Clone for Runs<'_, N, E> {
    fn clone(&self) -> Self {
        Self { view: self.view, blocks: self.blocks }
    }
}

impl<N, E> fmt::Debug for Runs<'_, N, E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone().map(|(ids, _)| ids)).finish()
    }
}

impl<'a, N, E> Runs<'a, N, E> {
    #[inline(always)]
    fn next_sided(&mut self) -> Option<(&'a [NodeId], &'a [E], usize)> {
        let [outgoing, incoming] = &mut self.blocks;
        let (blocks, data, side) = if incoming.is_empty() {
            (outgoing, self.view.data[OUT], OUT)
        } else {
            (incoming, self.view.data[IN], IN)
        };
        let lists = &self.view.topology.lists[side];
        let (block, rest) = blocks.split_first()?;
        *blocks = rest;
        if let Some(&next) = rest.first() {
            lists.prefetch_next_block(data, next);
        }
        Some((&lists.ids[block.range()], &data[block.range()], side))
    }
}

impl<'a, N, E> Iterator for Runs<'a, N, E> {
    type Item = (&'a [NodeId], &'a [E]);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_sided().map(|(ids, data, _)| (ids, data))
    }

    #[inline(always)]
    fn nth(&mut self, mut skipped: usize) -> Option<Self::Item> {
        for side in [IN, OUT] {
            let here = skipped.min(self.blocks[side].len());
            self.blocks[side] = &self.blocks[side][here..];
            skipped -= here;
        }
        self.next()
    }
}
