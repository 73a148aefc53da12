//! Building a whole graph at once.

use std::fmt;

use super::lists::Lists;
use super::{Data, Graph, Kind, NodeId, Topology, Version, check_bound};
use crate::Error;
use crate::bits::Bits;
use crate::memory::{filled, prefetch, reserve, table};

/// Collects nodes and edges in any order and makes a [`Graph`] of them, faster than a batch would.
pub struct Builder<N = (), E = ()> {
    kind: Kind,
    tails: Vec<NodeId>,
    heads: Vec<NodeId>,
    data: Vec<E>,
    nodes: Vec<(NodeId, Option<N>)>,
}

impl<N, E> fmt::Debug for Builder<N, E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Builder").field("kind", &self.kind).field("edges", &self.tails.len()).finish()
    }
}

impl<N: Data + Default, E: Data> Builder<N, E> {
    /// A builder without nodes or edges.
    pub fn new(kind: Kind) -> Self {
        Self { kind, tails: Vec::new(), heads: Vec::new(), data: Vec::new(), nodes: Vec::new() }
    }

    /// Makes room for about this many more edges.
    #[inline]
    pub fn reserve(&mut self, edges: usize) -> &mut Self {
        reserve(&mut self.tails, edges);
        reserve(&mut self.heads, edges);
        reserve(&mut self.data, edges);
        self
    }

    /// Adds an edge and its ends.
    #[inline]
    pub fn insert_edge(&mut self, tail: impl Into<NodeId>, head: impl Into<NodeId>, data: E) -> &mut Self {
        let (tail, head) = self.kind.ends(tail.into(), head.into());
        self.reserve(1);
        self.tails.push(tail);
        self.heads.push(head);
        self.data.push(data);
        self
    }

    /// Adds a node. Its data is the default unless it is set.
    pub fn insert_node(&mut self, node: impl Into<NodeId>) -> &mut Self {
        self.nodes.push((node.into(), None));
        self
    }

    /// Adds a node and sets its data.
    pub fn set_node(&mut self, node: impl Into<NodeId>, data: N) -> &mut Self {
        self.nodes.push((node.into(), Some(data)));
        self
    }

    #[doc(hidden)]
    pub fn __kind(&self) -> Kind {
        self.kind
    }

    /// The same nodes and edges, with other data on the edges and as much room for more.
    #[doc(hidden)]
    pub fn __map_edges<F>(self, map: impl FnMut(E) -> F) -> Builder<N, F> {
        let Self { kind, tails, heads, data, nodes } = self;
        let mut mapped = table(data.capacity());
        mapped.extend(data.into_iter().map(map));
        Builder { kind, tails, heads, data: mapped, nodes }
    }

    /// Makes the graph. Of parallel edges, the last is kept.
    ///
    /// # Errors
    ///
    /// [`Error::NodeTooLarge`] if a node's number is far beyond the number of nodes.
    pub fn build(self) -> Result<Graph<N, E>, Error> {
        self.build_with(|kept, next| kept.clone_from(next))
    }

    /// Makes the graph. Each parallel edge, in the order given, is passed to `merge` beside the data kept so far.
    ///
    /// # Errors
    ///
    /// As for [`build`](Self::build).
    pub fn build_with(self, merge: impl FnMut(&mut E, &E)) -> Result<Graph<N, E>, Error> {
        let Self { kind, tails, heads, data, nodes: listed } = self;
        let largest = [tails.iter().max(), heads.iter().max(), listed.iter().map(|(node, _)| node).max()];
        let bound = largest.into_iter().flatten().max().map_or(0, |node| node.index() + 1);
        check_bound(bound, 2 * tails.len() + listed.len())?;

        let mut degrees = filled(bound, 0u32);
        tails.iter().for_each(|tail| degrees[tail.index()] += 1);
        let (mut heads, mut data) = group_by_tail(tails, heads, data, &degrees);
        sort_and_merge(&mut degrees, &mut heads, &mut data, merge);
        let (mut nodes, mut present) = (filled(bound, N::default()), Bits::default());
        for (node, data) in listed {
            present.set(node.index(), true);
            if let Some(data) = data {
                nodes[node.index()] = data;
            }
        }
        Ok(Graph::from_rows(kind, nodes, present, &degrees, heads, data))
    }
}

/// The heads and data, stably reordered so that tails ascend.
fn group_by_tail<E: Clone>(
    tails: Vec<NodeId>,
    heads: Vec<NodeId>,
    data: Vec<E>,
    degrees: &[u32],
) -> (Vec<NodeId>, Vec<E>) {
    fn scatter<T: Clone>(items: Vec<T>, tails: &[NodeId], degrees: &[u32]) -> Vec<T> {
        let mut next = table(degrees.len());
        next.extend(
            degrees.iter().scan(0, |total, &degree| Some(std::mem::replace(total, *total + degree as usize))),
        );
        let mut sorted = filled(items.len(), items[0].clone());
        for (tail, item) in tails.iter().zip(items) {
            sorted[next[tail.index()]] = item;
            next[tail.index()] += 1;
        }
        sorted
    }
    if tails.is_sorted() {
        (heads, data)
    } else {
        (scatter(heads, &tails, degrees), scatter(data, &tails, degrees))
    }
}

/// Sorts each tail's row by head, and merges parallel edges.
fn sort_and_merge<E: Clone>(
    degrees: &mut [u32],
    heads: &mut Vec<NodeId>,
    data: &mut Vec<E>,
    mut merge: impl FnMut(&mut E, &E),
) {
    let (mut read, mut written) = (0, 0);
    let (mut order, mut row) = (Vec::new(), Vec::new());
    for degree in degrees {
        let range = read..read + *degree as usize;
        read = range.end;
        if written == range.start && heads[range.clone()].is_sorted_by(|a, b| a < b) {
            written = read;
            continue;
        }
        order.clear();
        order
            .extend((0u64..).zip(&heads[range.clone()]).map(|(index, head)| u64::from(head.0) << 32 | index));
        order.sort_unstable();
        row.clear();
        row.extend_from_slice(&data[range]);
        let start = written;
        for &key in &order {
            let (head, next) = (NodeId((key >> 32) as u32), &row[key as u32 as usize]);
            if written > start && heads[written - 1] == head {
                merge(&mut data[written - 1], next);
            } else {
                heads[written] = head;
                data[written].clone_from(next);
                written += 1;
            }
        }
        *degree = (written - start) as u32;
    }
    heads.truncate(written);
    data.truncate(written);
}

impl<N: Data, E: Data> Graph<N, E> {
    /// Makes a graph of each node's row of heads, which must ascend strictly and lie below `nodes.len()`.
    pub(super) fn from_rows(
        kind: Kind,
        nodes: Vec<N>,
        mut present: Bits,
        degrees: &[u32],
        heads: Vec<NodeId>,
        data: Vec<E>,
    ) -> Self {
        let (bound, edge_count) = (nodes.len(), heads.len());
        let filler = data.first().cloned();
        let arena = |len: usize| filler.clone().map_or_else(Vec::new, |filler| filled(len, filler));

        let (mut out, cursors) = Lists::lay_out(degrees);
        let mut in_degrees = filled(bound, 0u32);
        let (out_ids, out_data) = crate::threads::both(
            || {
                heads.iter().for_each(|head| in_degrees[head.index()] += 1);
                spread(&out, &heads, filled(cursors.arena, NodeId(0)), bound)
            },
            || spread(&out, &data, arena(cursors.arena), bound),
        );
        out.ids = out_ids;
        out.set_fences();
        for (index, in_degree) in in_degrees.iter_mut().enumerate() {
            let node = NodeId(index as u32);
            if degrees[index] > 0 || *in_degree > 0 {
                present.set(index, true);
                *in_degree -= u32::from(kind == Kind::Undirected && out.find(node, node).is_some());
            }
        }

        let (mut into, cursors) = Lists::lay_out(&in_degrees);
        let len = cursors.arena;
        let (in_ids, in_data) = crate::threads::both(
            || transpose(&out, kind, bound, cursors.clone(), recycle(heads, len), |tail, _| tail),
            || {
                transpose(&out, kind, bound, cursors.clone(), recycle(data, len), |_, at| {
                    out_data[at].clone()
                })
            },
        );
        into.ids = in_ids;
        into.set_fences();
        let (node_count, version) = (present.ones().count(), Version::fresh());
        let topology = Topology { kind, lists: [out, into], present, bound, node_count, edge_count, version };
        Self { topology, nodes, data: [out_data, in_data] }
    }
}

/// Copies packed rows into the blocks of `lists`.
fn spread<T: Clone>(lists: &Lists, mut rest: &[T], mut arena: Vec<T>, bound: usize) -> Vec<T> {
    for block in (0..bound).flat_map(|node| lists.blocks(NodeId(node as u32))) {
        let (row, later) = rest.split_at(block.range().len());
        arena[block.range()].clone_from_slice(row);
        rest = later;
    }
    arena
}

/// Makes an arena of rows that have served. Memory that is in use already is much cheaper to write than fresh pages.
fn recycle<T: Clone>(mut rows: Vec<T>, len: usize) -> Vec<T> {
    if let Some(filler) = rows.first().cloned() {
        let more = (len + len / 4).saturating_sub(rows.len());
        reserve(&mut rows, more);
        rows.resize(len, filler);
    }
    rows
}

/// Into how many ranges, at most, [`transpose`] divides the heads.
const RANGES: usize = 512;

/// Fills an arena of the incoming lists with `item(tail, position)` for each entry of the outgoing ones.
///
/// Entries wait until there are many for one range of heads. Written as they come, each would be on another page, and a
/// large graph has far more pages than the processor can keep addresses for.
fn transpose<T>(
    out: &Lists,
    kind: Kind,
    bound: usize,
    mut cursors: super::lists::Cursors,
    mut arena: Vec<T>,
    item: impl Fn(NodeId, usize) -> T,
) -> Vec<T> {
    if size_of::<T>() == 0 {
        return arena;
    }
    let mut write = |waiting: &mut Vec<(NodeId, T)>| {
        let mut entries = waiting.drain(..);
        while let Some((head, item)) = entries.next() {
            if let Some(&(far, _)) = entries.as_slice().get(48) {
                cursors.expect(far);
            }
            if let Some(&(ahead, _)) = entries.as_slice().get(24) {
                prefetch(&arena, cursors.peek(ahead));
            }
            arena[cursors.advance(head)] = item;
        }
    };
    let shift = (bound / RANGES).max(1 << 12).next_power_of_two().ilog2();
    let room = (out.ids.len() / (32 * RANGES)).max(64);
    let mut ranges: Vec<_> = (0..=bound >> shift).map(|_| Vec::with_capacity(room)).collect();
    for tail in (0..bound as u32).map(NodeId) {
        for at in out.blocks(tail).iter().flat_map(|block| block.range()) {
            let head = out.ids[at];
            if head != tail || kind == Kind::Directed {
                let waiting = &mut ranges[head.index() >> shift];
                waiting.push((head, item(tail, at)));
                if waiting.len() == room {
                    write(waiting);
                }
            }
        }
    }
    ranges.iter_mut().for_each(write);
    arena
}
