//! `fixpoint sim`.

use std::path::{Path, PathBuf};

use fixpoint_algorithms::Pattern;
use fixpoint_core::{Applied, Error, Graph, NodeId, Query, Sources, View, Work};
use fixpoint_io::{Cause, Cell, Columns, Edge, Input, Names, read_edges, read_labels};

use super::{Algorithm, Changes, answer, node_cell, query};
use crate::arguments::OwnOptions;
use crate::dataset::{Dataset, Label, NodeData};
use crate::failure::quoted;
use crate::verify::Verdict;
use crate::verify::simulation::{Row, check};

#[derive(clap::Args)]
pub struct SimOptions {
    /// The pattern's edges, `tail head` a line; they always have a direction
    #[arg(long, value_name = "FILE")]
    pattern: PathBuf,
    /// A label for each of the pattern's nodes, `node label` a line
    #[arg(long, value_name = "FILE")]
    pattern_labels: PathBuf,
}

impl OwnOptions for SimOptions {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.pattern, &self.pattern_labels]
    }
}

pub struct Sim {
    query: Query<fixpoint_algorithms::Sim<Label>>,
    /// The names of the pattern's nodes.
    names: Names,
}

fn row((node, key): (NodeId, usize), &matches: &bool) -> Option<Row> {
    matches.then_some(Row { node, pattern: NodeId(key as u32) })
}

impl Algorithm for Sim {
    type Options = SimOptions;
    type Node = Label;
    type Weight = ();
    type Question = (Pattern<Label>, Names);
    type Row = Row;

    fn question(
        options: &SimOptions,
        dataset: &mut Dataset<Label, ()>,
    ) -> Result<Self::Question, fixpoint_io::Error> {
        let (mut names, mut edges) = (Names::new(), Vec::<Edge<()>>::new());
        read_edges(Input::open(&options.pattern)?, &Columns::default(), &mut names, &mut edges)?;
        let input = Input::open(&options.pattern_labels)?;
        let (file, mut labels) = (input.name().to_owned(), vec![None; names.len()]);
        read_labels(input, &mut names, |node, label| {
            labels.resize(labels.len().max(node.index() + 1), None);
            labels[node.index()] = Label::from_label(label, &mut dataset.labels)?;
            Ok(())
        })?;
        let refuse = |reason| fixpoint_io::Error::new(&file, None, Cause::Refused(reason));
        if let Some(bare) = labels.iter().position(Option::is_none) {
            return Err(refuse(format!(
                "the pattern's node {} has no label",
                quoted(&names, NodeId(bare as u32))
            )));
        }
        let pattern = Pattern::new(labels, edges.iter().map(|edge| (edge.tail.index(), edge.head.index())));
        Ok((pattern.map_err(|error| refuse(error.to_string()))?, names))
    }

    fn start((pattern, names): Self::Question, graph: &Graph<Label>) -> Result<(Self, Work), Error> {
        query(graph, Sources::none(), pattern).map(|(query, work)| (Self { query, names }, work))
    }

    fn update(
        &mut self,
        graph: &Graph<Label>,
        applied: &Applied<Label>,
        changes: &mut Changes<Row>,
    ) -> Result<Work, Error> {
        let answer = self.query.update(graph, applied)?;
        changes.extend(answer.matches.changes(), row);
        Ok(answer.work())
    }

    fn rows<'a>(&'a self, graph: &'a Graph<Label>) -> impl Iterator<Item = Row> {
        answer(&self.query, graph).fields().matches.iter().filter_map(|(pair, matches)| row(pair, matches))
    }

    fn columns(&self) -> &'static [&'static str] {
        &["node", "pattern"]
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [node_cell(names, row.node), node_cell(&self.names, row.pattern)]
    }

    fn verify(&self, graph: View<'_, Label, ()>, rows: &[Row]) -> Verdict {
        check(graph, self.query.params(), rows)
    }
}
