//! Degrees and triangles, counted afresh.

use fixpoint_core::{NodeId, View};

use super::{Verdict, by_node, ensure, lists, neighbor_pairs};

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub degree: u64,
    pub triangles: u64,
    pub coefficient: f64,
}

pub fn check(graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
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
