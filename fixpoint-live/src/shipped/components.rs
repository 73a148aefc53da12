//! Connected and strongly connected components.
//!
//! The check floods each from the node that it is named after.

use fixpoint_algorithms::{Cc, Leader, Scc, StableCc};
use fixpoint_core::Answer;
use fixpoint_core::{NodeId, View};

use super::verify::{Verdict, arcs, by_node, ensure, flood, lists};
use crate::report::{Case, Report};
use crate::show::{Cells, Show};
use crate::words::counted;

impl Report for Cc {
    fn reason(_: Answer<'_, Self>, case: &Case<'_>) -> String {
        reason(case, "to appear")
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        check(Answer::graph(answer), &Vec::from_iter(answer.component.iter().map(row)))
    }
}

impl Show for Leader {
    fn show(&self, cells: &mut Cells<'_>) {
        self.node().show(cells);
    }
}

impl Report for StableCc {
    fn reason(_: Answer<'_, Self>, case: &Case<'_>) -> String {
        reason(case, "in a fixed shuffle")
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        let rows = answer.component.iter().map(|(node, leader)| row((node, &leader.node())));
        check(Answer::graph(answer), &Vec::from_iter(rows))
    }
}

fn reason(case: &Case<'_>, order: &str) -> String {
    match case.listed_anchors() {
        Some(anchor) => format!("shares an edge with {anchor}"),
        None => format!("names its component, as the first of its nodes {order}"),
    }
}

impl Report for Scc {
    fn reason(answer: Answer<'_, Self>, case: &Case<'_>) -> String {
        match (case.listed_anchors(), answer.component.step().size(case.node())) {
            (Some(anchors), _) => {
                format!("lies on a round trip from its component's name, next to {anchors}")
            }
            (None, 1) => "is on no cycle with another node".into(),
            (None, size) => format!("names its component of {}", counted(size, "node")),
        }
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        check_strong(Answer::graph(answer), &Vec::from_iter(answer.component.iter().map(row)))
    }
}

fn row((node, &component): (NodeId, &NodeId)) -> Row {
    Row { node, component }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub component: NodeId,
}

pub fn check<N, E>(graph: View<'_, N, E>, rows: &[Row]) -> Verdict {
    let bound = by_node(graph, rows, |row| row.node)?.len();
    let neighbors = lists(bound, graph.edges().flat_map(|(tail, head, _)| [(tail, head), (head, tail)]));
    let (mut marked, mut right) = (vec![false; bound], vec![None; bound]);
    for row in rows.iter().filter(|row| row.node == row.component) {
        flood(&neighbors, row.node, &mut marked, |node| right[node.index()] = Some(row.node));
    }
    rows.iter().try_for_each(|row| {
        ensure(right[row.node.index()] == Some(row.component), row.node, "is in the wrong component")
    })
}

/// Strong components: each name reaches its members and is reached by them, and no cycle passes through two.
pub fn check_strong<N, E>(graph: View<'_, N, E>, rows: &[Row]) -> Verdict {
    let table = by_node(graph, rows, |row| row.node)?;
    let (bound, name) = (table.len(), |node: NodeId| table[node.index()].map_or(node, |row| row.component));
    let (inner, outer): (Vec<_>, Vec<_>) =
        arcs(graph).map(|(tail, head, _)| (tail, head)).partition(|&(tail, head)| name(tail) == name(head));
    let reversed = inner.iter().map(|&(tail, head)| (head, tail));
    for lists in [lists(bound, inner.iter().copied()), lists(bound, reversed)] {
        let mut marked = vec![false; bound];
        let named = rows.iter().filter(|row| row.node == row.component);
        named.for_each(|row| flood(&lists, row.node, &mut marked, |_| {}));
        let fault = "is on no round trip from its component's name";
        rows.iter().try_for_each(|row| ensure(marked[row.node.index()], row.node, fault))?;
    }

    let later = lists(bound, outer.iter().map(|&(tail, head)| (name(tail), name(head))));
    let mut waiting = vec![0; bound];
    later.iter().flatten().for_each(|head| waiting[head.index()] += 1);
    let mut ready = Vec::from_iter(graph.nodes().filter(|node| waiting[node.index()] == 0));
    while let Some(component) = ready.pop() {
        for &head in &later[component.index()] {
            waiting[head.index()] -= 1;
            ready.extend((waiting[head.index()] == 0).then_some(head));
        }
    }
    let fault = "is on or behind a cycle through several components";
    graph.nodes().try_for_each(|node| ensure(waiting[node.index()] == 0, node, fault))
}
