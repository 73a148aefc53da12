//! Components, by flooding each from the node that it is named after.

use fixpoint_core::{NodeId, View};

use super::{Verdict, by_node, ensure, flood, lists};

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
