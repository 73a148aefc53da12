//! The transitive closure, by a search from each node.

use fixpoint_core::{NodeId, View};

use super::{Verdict, arcs, by_source, ensure, flood, lists};

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub source: NodeId,
    pub target: NodeId,
}

pub fn check(graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
    let heads = lists(graph.node_bound(), arcs(graph).map(|(tail, head, ())| (tail, head)));
    by_source(
        graph,
        rows,
        |row| (row.source, row.target),
        |source, rows| {
            let (mut reached, mut count) = (vec![false; heads.len()], 0);
            flood(&heads, source, &mut reached, |_| count += 1);
            ensure(
                rows.iter().all(|row| reached[row.target.index()]),
                source,
                "has a target that no path leads to",
            )?;
            ensure(rows.len() == count, source, "lacks a target")
        },
    )
}
