//! The certificate of a depth-first forest: its intervals nest along real edges, and no edge leads to a later one.

use anyhow::{Context, Result, ensure};
use fixpoint_algorithms::{Dfs, Traversal};
use fixpoint_core::{Column, Direction};

use crate::ours::Graph;

pub fn check(graph: &Graph, parents: &Column<Dfs>) -> Result<()> {
    let graph = graph.view();
    let (mut intervals, mut events) = (vec![(0, 0); graph.node_bound()], vec![None; 2 * graph.node_count()]);
    for (node, interval) in parents.step::<Traversal>().intervals() {
        intervals[node.index()] = (interval.first, interval.last);
        for time in [interval.first, interval.last] {
            let free = events.get_mut(time).is_some_and(|event| event.replace(node).is_none());
            ensure!(free, "DFS gives node {} a number that is taken or too large", node.0);
        }
    }
    let mut open = Vec::new();
    for (time, node) in events.into_iter().enumerate() {
        let node = node.context("DFS missed a node")?;
        if time == intervals[node.index()].0 {
            let above = open.last().copied();
            let has_edge = above.is_none_or(|parent| graph.edge(parent, node).is_some());
            ensure!(
                has_edge && parents.get(node) == Some(&above),
                "DFS gives node {} a wrong parent",
                node.0
            );
            open.push(node);
        } else {
            ensure!(open.pop() == Some(node), "DFS gives node {} an interval that does not nest", node.0);
        }
    }
    let arcs = |tail| graph.adjacent(tail, Direction::Outgoing).map(move |(head, _)| (tail, head));
    for (tail, head) in graph.nodes().flat_map(arcs) {
        let tried = intervals[head.index()].0 < intervals[tail.index()].1;
        ensure!(tried, "DFS left node {} before it tried the edge to {}", tail.0, head.0);
    }
    Ok(())
}
