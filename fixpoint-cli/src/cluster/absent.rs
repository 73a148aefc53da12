//! Which deletions found nothing. Two processes may hold one edge, so their counts cannot simply be added.

use std::collections::HashMap;

use fixpoint_core::{Applied, Effect, NodeId, View};
use fixpoint_io::Update;
use fixpoint_live::__private::{Updates, ends};

/// The positions in `updates` of the deletions that found no node, or no edge that this process `keeps`. The `graph`
/// is as `applied` left it.
pub fn positions<N, W>(
    graph: View<'_, N, W>,
    applied: &Applied<N, W>,
    updates: &Updates,
    keeps: &dyn Fn(NodeId, NodeId) -> bool,
) -> Vec<usize> {
    if applied.absent() == 0 {
        return Vec::new();
    }
    // Whether each is there as the batch goes on, and for an edge since when. Lines count from 1, after the old graph.
    let mut nodes: HashMap<_, _> =
        applied.nodes().iter().map(|edit| (edit.node, edit.effect != Effect::Inserted)).collect();
    let mut edges: HashMap<_, _> = applied
        .edges()
        .iter()
        .map(|edit| ((edit.tail, edit.head), (edit.effect != Effect::Inserted).then_some(0)))
        .collect();
    let (mut removals, mut absent) = (HashMap::new(), Vec::new());
    for (time, (_, update)) in (1..).zip(updates) {
        let found = match *update {
            Update::InsertEdge(tail, head, _) => {
                nodes.extend([(tail, true), (head, true)]);
                edges.insert(ends(graph.kind(), tail, head), Some(time));
                continue;
            }
            Update::InsertNode(node) | Update::Label(node, _) => {
                nodes.insert(node, true);
                continue;
            }
            Update::RemoveNode(node) => {
                removals.insert(node, time);
                nodes.insert(node, false).unwrap_or_else(|| graph.contains(node))
            }
            Update::RemoveEdge(tail, head) if keeps(tail, head) => {
                let since = edges.insert(ends(graph.kind(), tail, head), None);
                let since = since.unwrap_or_else(|| graph.edge(tail, head).map(|_| 0));
                since.is_some_and(|since| {
                    [tail, head].iter().all(|end| removals.get(end).is_none_or(|&at| at < since))
                })
            }
            Update::RemoveEdge(..) | Update::RemoveUnknown => continue,
        };
        absent.extend((!found).then_some(time - 1));
    }
    absent
}
