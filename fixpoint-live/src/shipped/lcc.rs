//! Local clustering.
//!
//! The check counts degrees and triangles afresh.

use fixpoint_algorithms::{Clustering, Lcc};
use fixpoint_core::{Answer, Place};
use fixpoint_core::{NodeId, View};

use super::verify::{Verdict, by_node, ensure, lists, neighbor_pairs};
use crate::report::{Case, Report};
use crate::show::{Cells, Show};
use crate::words::{counted, listed};

impl Show for Clustering {
    fn columns() -> &'static [&'static str] {
        &["degree", "triangles", "coefficient"]
    }

    fn show(&self, cells: &mut Cells<'_>) {
        self.degree.show(cells);
        self.triangles.show(cells);
        self.coefficient().show(cells);
    }

    fn words(&self) -> Option<String> {
        Some(format!("degree {}, {}", self.degree, counted(self.triangles as usize, "triangle")))
    }
}

impl Report for Lcc {
    fn reason(answer: Answer<'_, Self>, case: &Case<'_>) -> String {
        let (graph, name) = (Answer::graph(answer), |node| case.name(Place::Node(node)));
        let around = &Vec::from_iter(graph.neighbors(case.node()));
        let pairs = around.iter().flat_map(|&low| {
            let highs =
                graph.neighbors(low).filter(move |high| low < *high && around.binary_search(high).is_ok());
            highs.map(move |high| (low, high))
        });
        format!(
            "depends on the graph alone. Its neighbours: {}. Edges among them: {}",
            listed(around.iter().copied(), name),
            listed(pairs, |(low, high)| format!("{} -- {}", name(low), name(high)))
        )
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        let row = |(node, counts): (_, &Clustering)| Row {
            node,
            degree: counts.degree.into(),
            triangles: counts.triangles,
            coefficient: counts.coefficient(),
        };
        check(Answer::graph(answer), &Vec::from_iter(answer.clustering.iter().map(row)))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub degree: u64,
    pub triangles: u64,
    pub coefficient: f64,
}

pub fn check<N, E>(graph: View<'_, N, E>, rows: &[Row]) -> Verdict {
    let bound = by_node(graph, rows, |row| row.node)?.len();
    let pairs = neighbor_pairs(graph);
    let mut degrees = vec![0; bound];
    pairs.iter().flat_map(|&(a, b)| [a, b]).for_each(|end| degrees[end.index()] += 1);

    // Each pair points to its busier end, so that a triangle is found once and a hub's list stays short.
    let upward =
        |(a, b): (NodeId, NodeId)| if degrees[a.index()] <= degrees[b.index()] { (a, b) } else { (b, a) };
    let above = lists(bound, pairs.into_iter().map(upward));
    let (mut triangles, mut beside) = (vec![0; bound], vec![None; bound]);
    for low in graph.nodes() {
        above[low.index()].iter().for_each(|other| beside[other.index()] = Some(low));
        for &middle in &above[low.index()] {
            for &high in above[middle.index()].iter().filter(|high| beside[high.index()] == Some(low)) {
                [low, middle, high].iter().for_each(|corner| triangles[corner.index()] += 1);
            }
        }
    }
    rows.iter().try_for_each(|row| {
        ensure(row.degree == degrees[row.node.index()], row.node, "has the wrong degree")?;
        ensure(row.triangles == triangles[row.node.index()], row.node, "has the wrong number of triangles")?;
        let possible = row.degree * row.degree.saturating_sub(1) / 2;
        let right = row.triangles as f64 / possible.max(1) as f64;
        ensure((row.coefficient - right).abs() <= 1e-12 * right, row.node, "has the wrong coefficient")
    })
}
