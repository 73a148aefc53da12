//! `fixpoint lcc`.

use fixpoint_algorithms::Clustering;
use fixpoint_core::{Applied, Error, Graph, NodeId, Query, Sources, View, Work};
use fixpoint_io::{Cell, Names};

use super::{Algorithm, Changes, NoOptions, answer, node_cell, query};
use crate::dataset::Dataset;
use crate::verify::Verdict;
use crate::verify::clustering::{Row, check};

pub struct Lcc(Query<fixpoint_algorithms::Lcc>);

fn row(node: NodeId, counts: &Clustering) -> Row {
    Row { node, degree: counts.degree.into(), triangles: counts.triangles, coefficient: counts.coefficient() }
}

impl Algorithm for Lcc {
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
        changes.extend(answer.clustering.changes(), |node, counts| Some(row(node, counts)));
        Ok(answer.work())
    }

    fn rows<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = Row> {
        answer(&self.0, graph).fields().clustering.iter().map(|(node, counts)| row(node, counts))
    }

    fn columns(&self) -> &'static [&'static str] {
        &["node", "degree", "triangles", "coefficient"]
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        let [degree, triangles] = [row.degree, row.triangles].map(|count| Cell::Integer(count as i64));
        [node_cell(names, row.node), degree, triangles, Cell::Number(row.coefficient)]
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }
}
