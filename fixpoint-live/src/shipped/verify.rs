//! What the checks of the shipped algorithms share.

use fixpoint_core::{Kind, NodeId, Place, View};

use crate::report::Wrong;

pub type Verdict = Result<(), Wrong>;

pub fn ensure(holds: bool, node: NodeId, fault: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(Wrong::new(Place::Node(node), fault)) }
}

/// The rows indexed by their node, if each node of the graph has one and no other node does.
pub fn by_node<N, E, R: Copy>(
    graph: View<'_, N, E>,
    rows: &[R],
    node_of: impl Fn(&R) -> NodeId,
) -> Result<Vec<Option<R>>, Wrong> {
    let mut table = vec![None; graph.node_bound()];
    for row in rows {
        let node = node_of(row);
        ensure(graph.contains(node), node, "has a row but is not in the graph")?;
        ensure(table[node.index()].replace(*row).is_none(), node, "has two rows")?;
    }
    graph.nodes().try_for_each(|node| ensure(table[node.index()].is_some(), node, "has no row"))?;
    Ok(table)
}

/// Checks each node's rows as a source, if the rows are pairs of the graph's nodes in ascending order.
pub fn by_source<N, E, R>(
    graph: View<'_, N, E>,
    mut rows: &[R],
    pair: impl Fn(&R) -> (NodeId, NodeId),
    check: impl Fn(NodeId, &[R]) -> Verdict,
) -> Verdict {
    let mut last = None;
    for (source, target) in rows.iter().map(&pair) {
        [source, target]
            .into_iter()
            .try_for_each(|node| ensure(graph.contains(node), node, "has a row but is not in the graph"))?;
        ensure(
            last.replace((source, target)) < Some((source, target)),
            source,
            "has a row twice or out of order",
        )?;
    }
    graph.nodes().try_for_each(|source| {
        let own;
        (own, rows) = rows.split_at(rows.partition_point(|row| pair(row).0 == source));
        check(source, own)
    })
}

/// Every edge, in each direction in which it leads.
pub fn arcs<'a, N, E>(graph: View<'a, N, E>) -> impl Iterator<Item = (NodeId, NodeId, &'a E)> {
    graph.edges().flat_map(move |(tail, head, data)| {
        let back = (graph.kind() == Kind::Undirected && tail != head).then_some((head, tail, data));
        std::iter::once((tail, head, data)).chain(back)
    })
}

/// Each two different nodes that share an edge, once.
pub fn neighbor_pairs<N, E>(graph: View<'_, N, E>) -> Vec<(NodeId, NodeId)> {
    let mut pairs: Vec<_> =
        graph.edges().filter(|(a, b, _)| a != b).map(|(a, b, _)| (a.min(b), a.max(b))).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// For each node, the second ends of the pairs that start at it.
pub fn lists(bound: usize, pairs: impl Iterator<Item = (NodeId, NodeId)>) -> Vec<Vec<NodeId>> {
    let mut lists = vec![Vec::new(); bound];
    pairs.for_each(|(from, to)| lists[from.index()].push(to));
    lists
}

/// Marks and visits the unmarked nodes that `lists` lead to from `start`, itself included.
pub fn flood(lists: &[Vec<NodeId>], start: NodeId, marked: &mut [bool], mut each: impl FnMut(NodeId)) {
    let mut pending = vec![start];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut marked[node.index()], true) {
            each(node);
            pending.extend(&lists[node.index()]);
        }
    }
}
