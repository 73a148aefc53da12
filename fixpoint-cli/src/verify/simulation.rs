//! The maximum simulation, by striking out pairs until each one left has its successors.

use std::collections::{BTreeSet, HashMap};

use fixpoint_algorithms::Pattern;
use fixpoint_core::{NodeId, View};

use super::{Verdict, arcs, ensure, lists};
use crate::dataset::Label;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row {
    pub node: NodeId,
    pub pattern: NodeId,
}

pub fn check(graph: View<'_, Label, ()>, pattern: &Pattern<Label>, rows: &[Row]) -> Verdict {
    let mut right = maximum(graph, pattern);
    rows.iter().try_for_each(|row| ensure(right.remove(row), row.node, "has a match too many"))?;
    right.iter().try_for_each(|row| ensure(false, row.node, "lacks a match"))
}

fn maximum(graph: View<'_, Label, ()>, pattern: &Pattern<Label>) -> BTreeSet<Row> {
    let labels = pattern.labels();
    let pattern_edges = || pattern.edges().map(|(tail, head)| (NodeId(tail as u32), NodeId(head as u32)));
    let graph_tails = lists(graph.node_bound(), arcs(graph).map(|(tail, head, ())| (head, tail)));
    let pattern_tails = lists(labels.len(), pattern_edges().map(|(tail, head)| (head, tail)));
    let pairs = graph
        .nodes()
        .flat_map(|node| (0..labels.len() as u32).map(move |key| Row { node, pattern: NodeId(key) }));
    let mut pairs: BTreeSet<_> =
        pairs.filter(|row| graph.node(row.node) == labels.get(row.pattern.index())).collect();

    // For a node and a pattern node: how many of the node's successors still match the pattern node.
    let mut support: HashMap<Row, usize> = HashMap::new();
    let supported = |row: Row| graph_tails[row.node.index()].iter().map(move |&node| Row { node, ..row });
    pairs.iter().flat_map(|&row| supported(row)).for_each(|key| *support.entry(key).or_default() += 1);
    let needing =
        |key: Row| pattern_tails[key.pattern.index()].iter().map(move |&pattern| Row { pattern, ..key });

    let lacks_support = |row: &Row| {
        let mut wanted = pattern_edges().filter(|&(tail, _)| tail == row.pattern);
        wanted.any(|(_, pattern)| !support.contains_key(&Row { pattern, ..*row }))
    };
    let mut lost: Vec<Row> = pairs.iter().copied().filter(lacks_support).collect();
    while let Some(row) = lost.pop() {
        if pairs.remove(&row) {
            for key in supported(row) {
                let count = support.entry(key).or_default();
                *count -= 1;
                if *count == 0 {
                    lost.extend(needing(key));
                }
            }
        }
    }
    pairs
}
