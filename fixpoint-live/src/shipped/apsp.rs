//! Distances between all pairs.
//!
//! The check: the distances between all pairs are right if those from each source are.

use fixpoint_algorithms::Apsp;
use fixpoint_core::{Answer, Place};
use fixpoint_core::{NodeId, View};

use super::paths::{self, Rules};
use super::verify::{Verdict, by_source};
use crate::report::{Case, Report, Wrong, node_of};

impl Report for Apsp<f64> {
    const NO_VALUE: &str = "has no path from the node that --from names";

    fn reason(_: Answer<'_, Self>, case: &Case<'_>) -> String {
        case.listed_anchors().map_or("is the source".into(), |anchor| format!("is reached from {anchor}"))
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        let rows =
            answer.distance.iter().map(|((source, target), &distance)| Row { source, target, distance });
        check(Answer::graph(answer), &Vec::from_iter(rows))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub source: NodeId,
    pub target: NodeId,
    pub distance: f64,
}

pub fn check<N>(graph: View<'_, N, f64>, rows: &[Row]) -> Verdict {
    by_source(
        graph,
        rows,
        |row| (row.source, row.target),
        |source, rows| {
            let mut distances = vec![f64::INFINITY; graph.node_bound()];
            for row in rows {
                if !row.distance.is_finite() {
                    return Err(Wrong::new(Place::Pair(source, row.target), "has a row without a path"));
                }
                distances[row.target.index()] = row.distance;
            }
            let rows: Vec<_> = graph
                .nodes()
                .map(|node| paths::Row { node, value: distances[node.index()], parent: None })
                .collect();
            paths::check(graph, |&weight| weight, &Rules::SHORTEST, &[source], false, &rows).map_err(
                |wrong| Wrong { place: wrong.place.map(|at| Place::Pair(source, node_of(at))), ..wrong },
            )
        },
    )
}
