//! Distances are right if no edge shortens one, and the parents form a tree of paths that are just as long.

use fixpoint_core::{NodeId, View};

use super::{Verdict, arcs, by_node, ensure, flood, lists};

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub distance: f64,
    pub parent: Option<NodeId>,
}

/// Without `parents`, any edge that explains its head's distance serves as one.
pub fn check(graph: View<'_, (), f64>, source: NodeId, parents: bool, rows: &[Row]) -> Verdict {
    let table = by_node(graph, rows, |row| row.node)?;
    let distance = |node: NodeId| table[node.index()].map_or(f64::INFINITY, |row| row.distance);
    for (tail, head, weight) in arcs(graph) {
        ensure(distance(head) <= distance(tail) + weight, head, "has a shorter path than its distance")?;
    }
    let tight = arcs(graph).filter(|&(tail, head, weight)| {
        let chosen = !parents || table[head.index()].is_some_and(|row| row.parent == Some(tail));
        chosen && distance(head).is_finite() && distance(tail) + weight == distance(head)
    });
    let mut reached = vec![false; table.len()];
    if graph.contains(source) {
        ensure(distance(source) == 0.0, source, "is the source, but its distance is not 0")?;
        flood(&lists(table.len(), tight.map(|(tail, head, _)| (tail, head))), source, &mut reached, drop);
    }
    rows.iter().try_for_each(|row| {
        let reached = reached[row.node.index()];
        ensure(reached || row.distance == f64::INFINITY, row.node, "has no path as short as its distance")?;
        ensure(row.parent.is_none() || (reached && row.node != source), row.node, "should have no parent")
    })
}
