//! Core numbers.
//!
//! The check peels off a node of least degree until none is left.

use fixpoint_algorithms::KCore;
use fixpoint_core::Answer;
use std::collections::BTreeSet;

use fixpoint_core::{NodeId, View};

use super::verify::{Verdict, by_node, ensure, lists, neighbor_pairs};
use crate::report::{Case, Report};
use crate::words::counted;

impl Report for KCore {
    fn reason(answer: Answer<'_, Self>, case: &Case<'_>) -> String {
        let (core, around) = (answer.core[case.node()], Answer::graph(answer).neighbors(case.node()));
        let degree = counted(around.clone().count(), "neighbour");
        let strong = around.filter(|&other| answer.core[other] >= core).count();
        match case.listed_anchors() {
            Some(anchors) => {
                format!("has {degree}, {strong} with a core of {core} or more, and is held down by {anchors}")
            }
            None => format!("has {degree}, and no core exceeds that number"),
        }
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        check(
            Answer::graph(answer),
            &Vec::from_iter(answer.core.iter().map(|(node, &core)| Row { node, core })),
        )
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub core: u32,
}

pub fn check<N, E>(graph: View<'_, N, E>, rows: &[Row]) -> Verdict {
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
