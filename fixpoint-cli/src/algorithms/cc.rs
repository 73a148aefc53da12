//! `fixpoint cc`.

use fixpoint_core::{Applied, Error, Graph, Query, Sources, View, Work};
use fixpoint_io::{Cell, Names};

use super::{Algorithm, Changes, NoOptions, answer, node_cell, query};
use crate::dataset::Dataset;
use crate::verify::Verdict;
use crate::verify::components::{Row, check};

pub struct Cc(Query<fixpoint_algorithms::Cc>);

impl Algorithm for Cc {
    type Options = NoOptions;
    type Node = ();
    type Weight = ();
    type Question = ();
    type Row = Row;

    fn question(_: &NoOptions, _: &mut Dataset<(), ()>) -> Result<(), fixpoint_io::Error> {
        Ok(())
    }

    fn start((): (), graph: &Graph) -> Result<(Self, Work), Error> {
        query(graph, Sources::none(), ()).map(|(query, work)| (Self(query), work))
    }

    fn update(
        &mut self,
        graph: &Graph,
        applied: &Applied,
        changes: &mut Changes<Row>,
    ) -> Result<Work, Error> {
        let answer = self.0.update(graph, applied)?;
        changes.extend(answer.component.changes(), |node, &component| Some(Row { node, component }));
        Ok(answer.work())
    }

    fn rows<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = Row> {
        answer(&self.0, graph).fields().component.iter().map(|(node, &component)| Row { node, component })
    }

    fn columns(&self) -> &'static [&'static str] {
        &["node", "component"]
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [row.node, row.component].map(|node| node_cell(names, node))
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }
}
