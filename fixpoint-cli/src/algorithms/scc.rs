//! `fixpoint scc`.

use fixpoint_core::{NodeId, View};
use fixpoint_io::{Cell, Names};

use super::{Adapter, NoOptions, node_cell};
use crate::verify::Verdict;
use crate::verify::components::{Row, check_strong};
use crate::why::Case;
use crate::words::{counted, quoted};

#[derive(Default)]
pub struct Scc;

impl Adapter for Scc {
    type Algorithm = fixpoint_algorithms::Scc;
    type Options = NoOptions;
    type Node = ();
    type Weight = ();
    type Row = Row;

    const COMMAND: &str = "scc";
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
        check_strong(graph, rows)
    }

    fn show(&component: &NodeId, names: &Names) -> String {
        quoted(names, component)
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        match (case.listed_anchors(), case.values.step().size(case.variable)) {
            (Some(anchors), _) => {
                format!("lies on a round trip from its component's name, next to {anchors}")
            }
            (None, 1) => "is on no cycle with another node".into(),
            (None, size) => format!("names its component of {}", counted(size, "node")),
        }
    }
}
