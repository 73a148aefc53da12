//! `fixpoint kcore`.

use fixpoint_core::{NodeId, View};
use fixpoint_io::{Cell, Names};

use super::{Adapter, NoOptions, node_cell};
use crate::verify::Verdict;
use crate::verify::cores::{Row, check};
use crate::why::Case;
use crate::words::counted;

#[derive(Default)]
pub struct KCore;

impl Adapter for KCore {
    type Algorithm = fixpoint_algorithms::KCore;
    type Options = NoOptions;
    type Node = ();
    type Weight = ();
    type Row = Row;

    const COMMAND: &str = "kcore";
    const COLUMNS: &[&str] = &["node", "core"];

    fn rows_of(node: NodeId, &core: &u32) -> impl IntoIterator<Item = Row> {
        Some(Row { node, core })
    }

    fn order(row: Row) -> impl Ord {
        row.node
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [node_cell(names, row.node), Cell::Integer(row.core.into())]
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }

    fn show(core: &u32, _: &Names) -> String {
        core.to_string()
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        let (core, around) = (case.values[case.variable], case.graph.neighbors(case.variable));
        let degree = counted(around.clone().count(), "neighbour");
        let strong = around.filter(|&other| case.values[other] >= core).count();
        match case.listed_anchors() {
            Some(anchors) => {
                format!("has {degree}, {strong} with a core of {core} or more, and is held down by {anchors}")
            }
            None => format!("has {degree}, and no core exceeds that number"),
        }
    }
}
