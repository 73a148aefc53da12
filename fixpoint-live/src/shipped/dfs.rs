//! Depth-first search.
//!
//! The check: a forest is depth-first if its intervals nest along real edges and no edge leads to a later interval.

use fixpoint_algorithms::{Dfs, Interval};
use fixpoint_core::Answer;
use fixpoint_core::{NodeId, View};

use super::verify::{Verdict, arcs, by_node, ensure};
use crate::field::Field;
use crate::report::{Case, Report};

impl Report for Dfs {
    fn fields(answer: Answer<'_, Self>) -> Vec<Field<'_>> {
        let times =
            move || answer.fields().parent.step().intervals().map(|(_, times)| [times.first, times.last]);
        vec![Field::new(answer, |fields| &fields.parent).with_pass(["first", "last"], times)]
    }

    fn reason(_: Answer<'_, Self>, case: &Case<'_>) -> String {
        match case.listed_anchors() {
            Some(parent) => format!("was entered from {parent}"),
            None => "is a root: no earlier tree has an edge to it".into(),
        }
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        let row =
            |(node, Interval { first, last, .. })| Row { node, parent: answer.parent[node], first, last };
        check(Answer::graph(answer), &Vec::from_iter(answer.parent.step().intervals().map(row)))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub parent: Option<NodeId>,
    pub first: usize,
    pub last: usize,
}

pub fn check<N, E>(graph: View<'_, N, E>, rows: &[Row]) -> Verdict {
    let table = by_node(graph, rows, |row| row.node)?;
    let mut events = vec![None; 2 * rows.len()];
    for row in rows {
        for time in [row.first, row.last] {
            let free = events.get_mut(time).is_some_and(|event| event.replace(row).is_none());
            ensure(free, row.node, "has a number that is taken or too large")?;
        }
    }
    let mut open = Vec::new();
    for (time, row) in events.into_iter().flatten().enumerate() {
        if time == row.first {
            let has_edge = row.parent.is_none_or(|parent| graph.edge(parent, row.node).is_some());
            ensure(has_edge && row.parent == open.last().copied(), row.node, "has the wrong parent")?;
            open.push(row.node);
        } else {
            ensure(open.pop() == Some(row.node), row.node, "has an interval that does not nest")?;
        }
    }
    arcs(graph).try_for_each(|(tail, head, _)| {
        let ends = table[tail.index()].zip(table[head.index()]);
        ensure(
            ends.is_some_and(|(from, to)| to.first < from.last),
            tail,
            "was left before one of its edges was tried",
        )
    })
}
