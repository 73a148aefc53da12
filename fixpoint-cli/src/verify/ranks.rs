//! PageRank, by plain iteration to a hundredth of the tolerance.

use fixpoint_algorithms::Walk;
use fixpoint_core::{NodeId, View};
use fixpoint_io::Weight;

use super::{Verdict, arcs, by_node, ensure};

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub rank: f64,
}

pub fn check<W: Weight>(graph: View<'_, (), W>, walk: &Walk, rows: &[Row]) -> Verdict {
    by_node(graph, rows, |row| row.node)?;
    let exact = iterate(graph, walk);
    let error = |row: &Row| (row.rank - exact[row.node.index()]).abs();
    let Some(worst) = rows.iter().max_by(|one, other| error(one).total_cmp(&error(other))) else {
        return Ok(());
    };
    let is_near = rows.iter().map(error).sum::<f64>() <= walk.tolerance;
    ensure(is_near, worst.node, "is the furthest off among ranks that miss the tolerance")
}

fn iterate<W: Weight>(graph: View<'_, (), W>, walk: &Walk) -> Vec<f64> {
    let weighed = arcs(graph).map(|(tail, head, weight)| (tail, head, weight.number().unwrap_or(1.0)));
    let weighed = Vec::from_iter(weighed.filter(|&(.., weight)| weight > 0.0));
    let mut totals = vec![0.0; graph.node_bound()];
    weighed.iter().for_each(|&(tail, _, weight)| totals[tail.index()] += weight);
    let is_start =
        |node: &NodeId| walk.sources.as_ref().is_none_or(|sources| sources.as_slice().contains(node));
    let (starts, mut ranks) = (Vec::from_iter(graph.nodes().filter(is_start)), vec![0.0; totals.len()]);
    // Each round shrinks the error by the damping.
    let mut error = 2.0;
    loop {
        let mut next = vec![0.0; ranks.len()];
        for &(tail, head, weight) in &weighed {
            next[head.index()] += walk.damping * ranks[tail.index()] * (weight / totals[tail.index()]);
        }
        let rest = 1.0 - next.iter().sum::<f64>();
        starts.iter().for_each(|start| next[start.index()] += rest / starts.len() as f64);
        ranks = next;
        if error <= walk.tolerance / 100.0 {
            return ranks;
        }
        error *= walk.damping;
    }
}
