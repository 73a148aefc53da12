//! `fixpoint reach`.

use fixpoint_core::lattice::BitSet;
use fixpoint_core::{NodeId, Query, Sources, View};
use fixpoint_io::{Cell, Error, Names};

use super::{Adapter, Ask, Question, Settings, Values, node_cell};
use crate::arguments::OwnOptions;
use crate::changes::Changes;
use crate::dataset::Dataset;
use crate::limits::MemoryLimit;
use crate::verify::Verdict;
use crate::verify::closure::{Row, check};
use crate::why::Case;
use crate::words::{counted, listed, quoted};

impl OwnOptions for MemoryLimit {
    fn memory_limit(&self) -> Option<u64> {
        self.memory_limit
    }
}

impl Ask<Reach> for MemoryLimit {
    fn ask(&self, _: &mut Dataset<(), ()>) -> Result<Question<Reach>, Error> {
        Ok(Question { adapter: Reach, sources: Sources::none(), params: () })
    }

    fn recall(_: Settings, _: &Query<fixpoint_algorithms::Reach>) -> Option<Reach> {
        Some(Reach)
    }
}

pub struct Reach;

fn row(source: NodeId, target: usize) -> Row {
    Row { source, target: NodeId(target as u32) }
}

impl Adapter for Reach {
    type Algorithm = fixpoint_algorithms::Reach;
    type Options = MemoryLimit;
    type Node = ();
    type Weight = ();
    type Row = Row;

    const COMMAND: &str = "reach";
    const COLUMNS: &[&str] = &["source", "target"];

    fn rows_of(source: NodeId, targets: &BitSet) -> impl IntoIterator<Item = Row> {
        targets.iter().map(move |target| row(source, target))
    }

    fn order(row: Row) -> impl Ord {
        (row.source, row.target)
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [row.source, row.target].map(|node| node_cell(names, node))
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }

    fn show(targets: &BitSet, names: &Names) -> String {
        let members = listed(targets.iter(), |target| quoted(names, NodeId(target as u32)));
        format!("{}, {members}", counted(targets.len(), "node"))
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        match case.listed_anchors() {
            Some(anchors) => format!("reaches the others through {anchors}"),
            None => "has no edge to another node".into(),
        }
    }

    fn record(&self, values: &Values<Self>, changes: &mut Changes<Row>) {
        let empty = BitSet::new();
        for change in values.changes() {
            changes.record_sets(
                change.variable,
                change.old.unwrap_or(&empty),
                change.new.unwrap_or(&empty),
                row,
            );
        }
    }
}
