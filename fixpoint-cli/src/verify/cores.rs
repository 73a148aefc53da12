//! Core numbers, by peeling off a node of least degree until none is left.

use std::collections::BTreeSet;

use fixpoint_core::{NodeId, View};

use super::{Verdict, by_node, ensure, lists, neighbor_pairs};

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub core: u32,
}

pub fn check(graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
    let table = by_node(graph, rows, |row| row.node)?;
    let neighbors = lists(table.len(), neighbor_pairs(graph).into_iter().flat_map(|(a, b)| [(a, b), (b, a)]));
    let mut degrees: Vec<_> = neighbors.iter().map(|list| list.len() as u32).collect();
    let mut left: BTreeSet<_> = graph.nodes().map(|node| (degrees[node.index()], node)).collect();
    let mut core = 0;
    while let Some((degree, node)) = left.pop_first() {
        core = core.max(degree);
        ensure(table[node.index()].is_some_and(|row| row.core == core), node, "has the wrong core number")?;
        for &other in &neighbors[node.index()] {
            let degree = &mut degrees[other.index()];
            if left.remove(&(*degree, other)) {
                *degree -= 1;
                left.insert((*degree, other));
            }
        }
    }
    Ok(())
}
