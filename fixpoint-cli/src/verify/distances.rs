//! The distances between all pairs are right if those from each source are.

use fixpoint_core::{NodeId, View};

use super::paths::{self, Rules};
use super::{Verdict, Wrong, by_source};

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub source: NodeId,
    pub target: NodeId,
    pub distance: f64,
}

pub fn check(graph: View<'_, (), f64>, rows: &[Row]) -> Verdict {
    by_source(
        graph,
        rows,
        |row| (row.source, row.target),
        |source, rows| {
            let mut distances = vec![f64::INFINITY; graph.node_bound()];
            for row in rows {
                if !row.distance.is_finite() {
                    return Err(Wrong {
                        node: row.target,
                        source: Some(source),
                        fault: "has a row without a path",
                    });
                }
                distances[row.target.index()] = row.distance;
            }
            let rows: Vec<_> = graph
                .nodes()
                .map(|node| paths::Row { node, value: distances[node.index()], parent: None })
                .collect();
            paths::check(graph, &Rules::SHORTEST, source, false, &rows)
                .map_err(|wrong| Wrong { source: Some(source), ..wrong })
        },
    )
}
