//! Components, by flooding each from the node that it is named after.

use fixpoint_core::{NodeId, View};

use super::{Verdict, arcs, by_node, ensure, flood, lists};

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub component: NodeId,
}

pub fn check(graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
    let bound = by_node(graph, rows, |row| row.node)?.len();
    let neighbors = lists(bound, graph.edges().flat_map(|(tail, head, ())| [(tail, head), (head, tail)]));
    let (mut marked, mut right) = (vec![false; bound], vec![None; bound]);
    for row in rows.iter().filter(|row| row.node == row.component) {
        flood(&neighbors, row.node, &mut marked, |node| right[node.index()] = Some(row.node));
    }
    rows.iter().try_for_each(|row| {
        ensure(right[row.node.index()] == Some(row.component), row.node, "is in the wrong component")
    })
}

/// Strong components: each name reaches its members and is reached by them, and no cycle passes through two.
pub fn check_strong(graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
    let table = by_node(graph, rows, |row| row.node)?;
    let (bound, name) = (table.len(), |node: NodeId| table[node.index()].map_or(node, |row| row.component));
    let (inner, outer): (Vec<_>, Vec<_>) =
        arcs(graph).map(|(tail, head, ())| (tail, head)).partition(|&(tail, head)| name(tail) == name(head));
    let reversed = inner.iter().map(|&(tail, head)| (head, tail));
    for lists in [lists(bound, inner.iter().copied()), lists(bound, reversed)] {
        let mut marked = vec![false; bound];
        let named = rows.iter().filter(|row| row.node == row.component);
        named.for_each(|row| flood(&lists, row.node, &mut marked, |_| {}));
        let fault = "is on no round trip from its component's name";
        rows.iter().try_for_each(|row| ensure(marked[row.node.index()], row.node, fault))?;
    }

    let later = lists(bound, outer.iter().map(|&(tail, head)| (name(tail), name(head))));
    let mut waiting = vec![0; bound];
    later.iter().flatten().for_each(|head| waiting[head.index()] += 1);
    let mut ready = Vec::from_iter(graph.nodes().filter(|node| waiting[node.index()] == 0));
    while let Some(component) = ready.pop() {
        for &head in &later[component.index()] {
            waiting[head.index()] -= 1;
            ready.extend((waiting[head.index()] == 0).then_some(head));
        }
    }
    let fault = "is on or behind a cycle through several components";
    graph.nodes().try_for_each(|node| ensure(waiting[node.index()] == 0, node, fault))
}
