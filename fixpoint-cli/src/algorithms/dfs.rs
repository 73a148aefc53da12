//! `fixpoint dfs`.

use fixpoint_algorithms::Interval;
use fixpoint_core::{NodeId, View};
use fixpoint_io::{Cell, Names};

use super::{Adapter, NoOptions, Values, node_cell};
use crate::verify::Verdict;
use crate::verify::forest::{Row, check};
use crate::why::Case;
use crate::words::quoted;

#[derive(Default)]
pub struct Dfs;

impl Adapter for Dfs {
    type Algorithm = fixpoint_algorithms::Dfs;
    type Options = NoOptions;
    type Node = ();
    type Weight = ();
    type Row = Row;

    const COMMAND: &str = "dfs";
    const COLUMNS: &[&str] = &["node", "parent", "first", "last"];

    fn rows_of(node: NodeId, &parent: &Option<NodeId>) -> impl IntoIterator<Item = Row> {
        Some(Row { node, parent, first: 0, last: 0 })
    }

    fn order(row: Row) -> impl Ord {
        row.node
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        let [first, last] = [row.first, row.last].map(|time| Cell::Integer(time as i64));
        [node_cell(names, row.node), node_cell(names, row.parent), first, last]
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }

    fn show(parent: &Option<NodeId>, names: &Names) -> String {
        parent.map_or("none".into(), |parent| quoted(names, parent))
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        match case.listed_anchors() {
            Some(parent) => format!("was entered from {parent}"),
            None => "is a root: no earlier tree has an edge to it".into(),
        }
    }

    /// Numbering the intervals takes a pass over all nodes, so changes go without them.
    fn change_columns(&self) -> &[&str] {
        &Self::COLUMNS[..2]
    }

    fn rows<'a>(&'a self, parents: &'a Values<Self>) -> impl Iterator<Item = Row> {
        let intervals = parents.step().intervals();
        intervals.map(|(node, Interval { first, last, .. })| Row { node, parent: parents[node], first, last })
    }
}
