//! `fixpoint cc`.

use fixpoint_core::{NodeId, View};
use fixpoint_io::{Cell, Names};

use super::{Adapter, NoOptions, node_cell};
use crate::verify::Verdict;
use crate::verify::components::{Row, check};
use crate::why::Case;
use crate::words::quoted;

#[derive(Default)]
pub struct Cc;

impl Adapter for Cc {
    type Algorithm = fixpoint_algorithms::Cc;
    type Options = NoOptions;
    type Node = ();
    type Weight = ();
    type Row = Row;

    const COMMAND: &str = "cc";
    const COLUMNS: &[&str] = &["node", "component"];

    fn rows_of(node: NodeId, &component: &NodeId) -> impl IntoIterator<Item = Row> {
        Some(Row { node, component })
    }

    fn order(row: Row) -> impl Ord {
        row.node
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [row.node, row.component].map(|node| node_cell(names, node))
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }

    fn show(&component: &NodeId, names: &Names) -> String {
        quoted(names, component)
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        match case.listed_anchors() {
            Some(anchor) => format!("shares an edge with {anchor}"),
            None => "names its component, as the first of its nodes to appear".into(),
        }
    }
}
