//! Path values are right if no edge improves one, and the parents form a tree of paths that are just as good.

use fixpoint_core::{NodeId, View};
use fixpoint_io::Weight;

use super::{Verdict, arcs, by_node, ensure, flood, lists};

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub value: f64,
    pub parent: Option<NodeId>,
}

/// How paths are measured.
pub struct Rules {
    at_source: f64,
    unreached: f64,
    /// The value of a path with one more edge of this weight.
    extend: fn(f64, f64) -> f64,
    better: fn(&f64, &f64) -> bool,
}

impl Rules {
    pub const SHORTEST: Self = Self {
        at_source: 0.0,
        unreached: f64::INFINITY,
        extend: |length, weight| length + weight,
        better: f64::lt,
    };
    pub const LONGEST: Self = Self { unreached: f64::NEG_INFINITY, better: f64::gt, ..Self::SHORTEST };
    pub const WIDEST: Self =
        Self { at_source: f64::INFINITY, unreached: 0.0, extend: f64::min, better: f64::gt };
}

/// An edge without a weight counts 1. Without `parents`, any edge that explains its head's value serves as one.
pub fn check<W: Weight>(
    graph: View<'_, (), W>,
    rules: &Rules,
    source: NodeId,
    parents: bool,
    rows: &[Row],
) -> Verdict {
    let table = by_node(graph, rows, |row| row.node)?;
    let value = |node: NodeId| table[node.index()].map_or(rules.unreached, |row| row.value);
    let offer = |tail, weight: &W| (rules.extend)(value(tail), weight.number().unwrap_or(1.0));
    for (tail, head, weight) in arcs(graph) {
        ensure(
            !(rules.better)(&offer(tail, weight), &value(head)),
            head,
            "has a better path than its value",
        )?;
    }
    let tight = arcs(graph).filter(|&(tail, head, weight)| {
        let chosen = !parents || table[head.index()].is_some_and(|row| row.parent == Some(tail));
        chosen && value(head) != rules.unreached && offer(tail, weight) == value(head)
    });
    let mut reached = vec![false; table.len()];
    if graph.contains(source) {
        ensure(value(source) == rules.at_source, source, "is the source, but lacks the empty path's value")?;
        flood(&lists(table.len(), tight.map(|(tail, head, _)| (tail, head))), source, &mut reached, drop);
    }
    rows.iter().try_for_each(|row| {
        let reached = reached[row.node.index()];
        ensure(reached || row.value == rules.unreached, row.node, "has no path as good as its value")?;
        ensure(row.parent.is_none() || (reached && row.node != source), row.node, "should have no parent")
    })
}
