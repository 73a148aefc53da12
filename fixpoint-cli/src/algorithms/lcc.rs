//! `fixpoint lcc`.

use fixpoint_algorithms::Clustering;
use fixpoint_core::{NodeId, View};
use fixpoint_io::{Cell, Names};

use super::{Adapter, NoOptions, node_cell};
use crate::verify::Verdict;
use crate::verify::clustering::{Row, check};
use crate::why::Case;
use crate::words::{counted, listed, quoted};

#[derive(Default)]
pub struct Lcc;

impl Adapter for Lcc {
    type Algorithm = fixpoint_algorithms::Lcc;
    type Options = NoOptions;
    type Node = ();
    type Weight = ();
    type Row = Row;

    const COMMAND: &str = "lcc";
    const COLUMNS: &[&str] = &["node", "degree", "triangles", "coefficient"];

    fn rows_of(node: NodeId, counts: &Clustering) -> impl IntoIterator<Item = Row> {
        Some(Row {
            node,
            degree: counts.degree.into(),
            triangles: counts.triangles,
            coefficient: counts.coefficient(),
        })
    }

    fn order(row: Row) -> impl Ord {
        row.node
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        let [degree, triangles] = [row.degree, row.triangles].map(|count| Cell::Integer(count as i64));
        [node_cell(names, row.node), degree, triangles, Cell::Number(row.coefficient)]
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }

    fn show(counts: &Clustering, _: &Names) -> String {
        format!("degree {}, {}", counts.degree, counted(counts.triangles as usize, "triangle"))
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        let (graph, name) = (case.graph, |node| quoted(case.names, node));
        let around: Vec<_> = graph.neighbors(case.variable).collect();
        let pairs = around.iter().flat_map(|&low| {
            let around = &around;
            graph
                .neighbors(low)
                .filter(move |high| low < *high && around.binary_search(high).is_ok())
                .map(move |high| (low, high))
        });
        format!(
            "depends on the graph alone. Its neighbours: {}. Edges among them: {}",
            listed(around.iter().copied(), name),
            listed(pairs, |(low, high)| format!("{} -- {}", name(low), name(high)))
        )
    }
}
