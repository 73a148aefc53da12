//! `fixpoint sssp`.

use std::collections::BTreeMap;

use fixpoint_core::{Applied, Column, Error, Fixpoint, Graph, NodeId, Query, View, Work};
use fixpoint_io::{Cell, Names};

use super::{Algorithm, Changes, answer, node_cell, query};
use crate::arguments::OwnOptions;
use crate::dataset::{Dataset, WeightRules};
use crate::verify::Verdict;
use crate::verify::paths::{Row, check};

type Distances = fixpoint_algorithms::Sssp<f64>;

#[derive(clap::Args)]
pub struct SsspOptions {
    /// The node where the paths start
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    source: String,
    /// Add a column with the node before each one on a shortest path
    #[arg(long)]
    parents: bool,
}

impl OwnOptions for SsspOptions {}

pub struct Sssp {
    query: Query<Distances>,
    source: NodeId,
    parents: bool,
}

impl Algorithm for Sssp {
    type Options = SsspOptions;
    type Node = ();
    type Weight = f64;
    type Question = (NodeId, bool);
    type Row = Row;

    const WEIGHTS: WeightRules = WeightRules { check: Distances::accept_edge, ..WeightRules::LIGHTEST };

    fn question(
        options: &SsspOptions,
        dataset: &mut Dataset<(), f64>,
    ) -> Result<Self::Question, fixpoint_io::Error> {
        Ok((dataset.source(&options.source)?, options.parents))
    }

    fn start((source, parents): Self::Question, graph: &Graph<(), f64>) -> Result<(Self, Work), Error> {
        query(graph, source, ()).map(|(query, work)| (Self { query, source, parents }, work))
    }

    fn update(
        &mut self,
        graph: &Graph<(), f64>,
        applied: &Applied<(), f64>,
        changes: &mut Changes<Row>,
    ) -> Result<Work, Error> {
        let answer = self.query.update(graph, applied)?;
        if self.parents {
            record_with_parents(&answer.distance, changes);
        } else {
            changes.extend(answer.distance.changes(), |node, &distance| {
                Some(Row { node, distance, parent: None })
            });
        }
        Ok(answer.work())
    }

    fn rows<'a>(&'a self, graph: &'a Graph<(), f64>) -> impl Iterator<Item = Row> {
        let distances = &answer(&self.query, graph).fields().distance;
        let parent = |node| self.parents.then(|| distances.witness(node)).flatten();
        distances.iter().map(move |(node, &distance)| Row { node, distance, parent: parent(node) })
    }

    fn columns(&self) -> &'static [&'static str] {
        if self.parents { &["node", "distance", "parent"] } else { &["node", "distance"] }
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [node_cell(names, row.node), Cell::Number(row.distance), node_cell(names, row.parent)]
    }

    fn verify(&self, graph: View<'_, (), f64>, rows: &[Row]) -> Verdict {
        check(graph, self.source, self.parents, rows)
    }
}

/// A row changes with its distance, its parent or both, and the engine lists the two apart.
fn record_with_parents(distances: &Column<Distances>, changes: &mut Changes<Row>) {
    let mut old_parents: BTreeMap<_, _> =
        distances.witness_changes().map(|change| (change.variable, change.old)).collect();
    let mut record = |node, old_distance: Option<&f64>, old_parent| {
        let row = |distance: Option<&f64>, parent| distance.map(|&distance| Row { node, distance, parent });
        changes.record(row(old_distance, old_parent), row(distances.get(node), distances.witness(node)));
    };
    for change in distances.changes() {
        let node = change.variable;
        record(node, change.old, old_parents.remove(&node).unwrap_or_else(|| distances.witness(node)));
    }
    old_parents.into_iter().for_each(|(node, old_parent)| record(node, distances.get(node), old_parent));
}
