//! The inputs of an edge's variable under [`Links::Neighbors`](crate::model::Links::Neighbors): the pairs of edges that
//! close a triangle with it, whatever their directions.

use hashbrown::HashMap;

use super::edge_slots::EdgeSlots;
use crate::graph::IN;
use crate::{Direction, EdgeEdit, Effect, Kind, NodeId, View};

type Ends = (NodeId, NodeId);

/// The names that an edge between two nodes can have.
fn either_way(kind: Kind, one: NodeId, other: NodeId) -> impl Iterator<Item = Ends> {
    let reversed = (kind == Kind::Directed).then_some((other, one));
    std::iter::once(kind.ends(one, other)).chain(reversed)
}

/// The edges at `near` that lead to a third node, each with that node.
fn spokes<N, E>(graph: View<'_, N, E>, near: NodeId, far: NodeId) -> impl Iterator<Item = (Ends, NodeId)> {
    let edges = graph.sided(near, Direction::All).filter(move |&(third, ..)| third != near && third != far);
    edges.map(move |(third, _, side)| (if side == IN { (third, near) } else { (near, third) }, third))
}

/// Calls `each` with the slots of every pair, and returns the number of edges read. The edge itself may be gone.
pub(crate) fn each_pair<N, E>(
    graph: View<'_, N, E>,
    slots: &EdgeSlots,
    (tail, head): Ends,
    mut each: impl FnMut([usize; 2]),
) -> u64 {
    let degree = |node| graph.degree(node, Direction::All);
    let (near, far) = if degree(tail) <= degree(head) { (tail, head) } else { (head, tail) };
    for (first, third) in spokes(graph, near, far).take_while(|_| tail != head) {
        for second in
            either_way(graph.kind(), far, third).filter(|&(tail, head)| graph.edge(tail, head).is_some())
        {
            slots.slot(first).zip(slots.slot(second)).into_iter().for_each(|pair| each(pair.into()));
        }
    }
    degree(near) as u64
}

/// Calls `each` with the slot of every edge that may have gained or lost a pair, and returns the number of edges read.
pub(crate) fn each_affected<N, E>(
    graph: View<'_, N, E>,
    slots: &EdgeSlots,
    edits: &[EdgeEdit],
    mut each: impl FnMut(usize),
) -> u64 {
    let (mut edges_read, mut removed_at) = (0, HashMap::<_, u32>::new());
    for edit in edits.iter().filter(|edit| edit.effect != Effect::Changed) {
        edges_read +=
            each_pair(graph, slots, (edit.tail, edit.head), |pair| pair.into_iter().for_each(&mut each));
        for end in [edit.tail, edit.head].into_iter().filter(|_| edit.effect == Effect::Removed) {
            *removed_at.entry(end).or_default() += 1;
        }
    }
    // The graph no longer shows a triangle that has lost two edges, but they still have their slots.
    let removed = edits.iter().filter(|edit| edit.effect == Effect::Removed);
    for (near, far) in removed.flat_map(|edit| [(edit.tail, edit.head), (edit.head, edit.tail)]) {
        for (ends, third) in spokes(graph, near, far).take_while(|_| removed_at[&far] > 1) {
            edges_read += 1;
            if either_way(graph.kind(), far, third).any(|ends| slots.slot(ends).is_some()) {
                slots.slot(ends).into_iter().for_each(&mut each);
            }
        }
    }
    edges_read
}
