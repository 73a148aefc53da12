//! `fixpoint dfs`.

use fixpoint_core::{Applied, Error, Graph, Query, Sources, View, Work};
use fixpoint_io::{Cell, Names};

use super::{Algorithm, Changes, NoOptions, answer, node_cell, query};
use crate::dataset::Dataset;
use crate::verify::Verdict;
use crate::verify::forest::{Row, check};

pub struct Dfs(Query<fixpoint_algorithms::Dfs>);

impl Algorithm for Dfs {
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
        changes
            .extend(answer.parent.changes(), |node, &parent| Some(Row { node, parent, first: 0, last: 0 }));
        Ok(answer.work())
    }

    fn rows<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = Row> {
        let parents = &answer(&self.0, graph).fields().parent;
        let intervals = parents.step().intervals();
        intervals.map(|(node, times)| Row {
            node,
            parent: parents[node],
            first: times.first,
            last: times.last,
        })
    }

    fn columns(&self) -> &'static [&'static str] {
        &["node", "parent", "first", "last"]
    }

    /// Numbering the intervals takes a pass over all nodes, so changes go without them.
    fn change_columns(&self) -> &'static [&'static str] {
        &["node", "parent"]
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        let [first, last] = [row.first, row.last].map(|time| Cell::Integer(time as i64));
        [node_cell(names, row.node), node_cell(names, row.parent), first, last]
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }
}
