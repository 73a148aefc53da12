//! PageRank.
//!
//! The check is plain iteration to a hundredth of the tolerance.

use fixpoint_algorithms::Walk;
use fixpoint_algorithms::{PageRank, WeightedPageRank};
use fixpoint_core::Answer;
use fixpoint_core::{NodeId, View};

use super::verify::{Verdict, arcs, by_node, ensure};
use crate::report::{Case, Report};

macro_rules! ranks {
    ($algorithm:ty, $weight:expr) => {
        impl Report for $algorithm {
            fn reason(answer: Answer<'_, Self>, case: &Case<'_>) -> String {
                reason(Answer::query(answer).params(), case)
            }

            fn verify(answer: Answer<'_, Self>) -> Verdict {
                let rows = Vec::from_iter(answer.rank.iter().map(|(node, &rank)| Row { node, rank }));
                check(Answer::graph(answer), $weight, Answer::query(answer).params(), &rows)
            }

            fn nodes_in(walk: &Walk) -> Vec<NodeId> {
                walk.sources.as_ref().map(|sources| sources.as_slice().to_vec()).unwrap_or_default()
            }
        }
    };
}

ranks!(PageRank, |_| 1.0);
ranks!(WeightedPageRank<f64>, |&weight| weight);

fn reason(walk: &Walk, case: &Case<'_>) -> String {
    let is_start = walk.sources.as_ref().is_none_or(|sources| sources.as_slice().contains(&case.node()));
    match (case.listed_anchors(), is_start) {
        (Some(anchors), true) => format!("is where walks start, and gets rank from {anchors}"),
        (Some(anchors), false) => format!("gets rank from {anchors}"),
        (None, true) => "is where walks start, and no edge leads to it".into(),
        (None, false) => "has no edge that leads to it".into(),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub rank: f64,
}

pub fn check<N, E>(graph: View<'_, N, E>, weight: fn(&E) -> f64, walk: &Walk, rows: &[Row]) -> Verdict {
    by_node(graph, rows, |row| row.node)?;
    let exact = iterate(graph, weight, walk);
    let error = |row: &Row| (row.rank - exact[row.node.index()]).abs();
    let Some(worst) = rows.iter().max_by(|one, other| error(one).total_cmp(&error(other))) else {
        return Ok(());
    };
    let is_near = rows.iter().map(error).sum::<f64>() <= walk.tolerance;
    ensure(is_near, worst.node, "is the furthest off among ranks that miss the tolerance")
}

fn iterate<N, E>(graph: View<'_, N, E>, weight: fn(&E) -> f64, walk: &Walk) -> Vec<f64> {
    let weighed = arcs(graph).map(|(tail, head, data)| (tail, head, weight(data)));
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
