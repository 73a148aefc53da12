//! The transitive closure.
//!
//! The check is a search from each node.

use fixpoint_algorithms::Reach;
use fixpoint_core::Answer;
use fixpoint_core::{NodeId, View};

use super::verify::{Verdict, arcs, by_source, ensure, flood, lists};
use crate::field::Field;
use crate::report::{Case, Report};

impl Report for Reach {
    const KEYS: &[&str] = &["source"];

    fn fields(answer: Answer<'_, Self>) -> Vec<Field<'_>> {
        vec![Field::members(answer, |fields| &fields.targets, "target")]
    }

    fn reason(_: Answer<'_, Self>, case: &Case<'_>) -> String {
        match case.listed_anchors() {
            Some(anchors) => format!("reaches the others through {anchors}"),
            None => "has no edge to another node".into(),
        }
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        let sets = answer.targets.iter();
        let rows = sets.flat_map(|(source, set)| {
            set.iter().map(move |target| Row { source, target: NodeId(target as u32) })
        });
        check(Answer::graph(answer), &Vec::from_iter(rows))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub source: NodeId,
    pub target: NodeId,
}

pub fn check<N, E>(graph: View<'_, N, E>, rows: &[Row]) -> Verdict {
    let heads = lists(graph.node_bound(), arcs(graph).map(|(tail, head, _)| (tail, head)));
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
