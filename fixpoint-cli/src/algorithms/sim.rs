//! `fixpoint sim`.

use std::path::{Path, PathBuf};

use fixpoint_algorithms::Pattern;
use fixpoint_core::{Direction, NodeId, Query, Sources, View};
use fixpoint_io::{Cause, Cell, Columns, Edge, Error, Names, read_edges, read_labels};

use super::{Adapter, Ask, Question, Settings, node_cell};
use crate::arguments::OwnOptions;
use crate::dataset::{Dataset, Label, NodeData};
use crate::graph_options::open;
use crate::limits::MemoryLimit;
use crate::verify::Verdict;
use crate::verify::simulation::{Row, check};
use crate::why::Case;
use crate::words::{listed, quoted};

#[derive(clap::Args)]
pub struct SimOptions {
    /// The pattern's edges, `tail head` a line; they always have a direction
    #[arg(long, value_name = "FILE")]
    pattern: PathBuf,
    /// A label for each of the pattern's nodes, `node label` a line
    #[arg(long, value_name = "FILE")]
    pattern_labels: PathBuf,
    #[command(flatten)]
    memory: MemoryLimit,
}

impl OwnOptions for SimOptions {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.pattern, &self.pattern_labels]
    }

    fn memory_limit(&self) -> Option<u64> {
        self.memory.memory_limit
    }
}

impl Ask<Sim> for SimOptions {
    fn ask(&self, dataset: &mut Dataset<Label, ()>) -> Result<Question<Sim>, Error> {
        let (mut names, mut edges) = (Names::new(), Vec::<Edge<()>>::new());
        read_edges(open(&self.pattern)?, &Columns::default(), &mut names, &mut edges)?;
        let input = open(&self.pattern_labels)?;
        let (file, mut labels) = (input.name().to_owned(), vec![None; names.len()]);
        read_labels(input, &mut names, |node, label| {
            labels.resize(labels.len().max(node.index() + 1), None);
            labels[node.index()] = Label::from_label(label, &mut dataset.labels)?;
            Ok(())
        })?;
        let refuse = |reason| Error::new(&file, None, Cause::Refused(reason));
        if let Some(bare) = labels.iter().position(Option::is_none) {
            return Err(refuse(format!(
                "the pattern's node {} has no label",
                quoted(&names, NodeId(bare as u32))
            )));
        }
        let pattern = Pattern::new(labels, edges.iter().map(|edge| (edge.tail.index(), edge.head.index())));
        let pattern = pattern.map_err(|error| refuse(error.to_string()))?;
        Ok(Question { params: pattern.clone(), sources: Sources::none(), adapter: Sim { pattern, names } })
    }

    fn recall(settings: Settings, query: &Query<fixpoint_algorithms::Sim<Label>>) -> Option<Sim> {
        let (pattern, names) = (query.params().clone(), settings.pattern_nodes?);
        (names.len() == pattern.labels().len()).then_some(Sim { pattern, names })
    }
}

pub struct Sim {
    pattern: Pattern<Label>,
    /// The names of the pattern's nodes.
    names: Names,
}

impl Sim {
    fn name(&self, key: usize) -> String {
        quoted(&self.names, NodeId(key as u32))
    }
}

impl Adapter for Sim {
    type Algorithm = fixpoint_algorithms::Sim<Label>;
    type Options = SimOptions;
    type Node = Label;
    type Weight = ();
    type Row = Row;

    const COMMAND: &str = "sim";
    const COLUMNS: &[&str] = &["node", "pattern"];
    const NO_VARIABLE: &str = "matches nothing: it has no label that the pattern has";

    fn rows_of((node, key): (NodeId, usize), &matches: &bool) -> impl IntoIterator<Item = Row> {
        matches.then_some(Row { node, pattern: NodeId(key as u32) })
    }

    fn order(row: Row) -> impl Ord {
        (row.node, row.pattern)
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [node_cell(names, row.node), node_cell(&self.names, row.pattern)]
    }

    fn verify(&self, graph: View<'_, Label, ()>, rows: &[Row]) -> Verdict {
        check(graph, &self.pattern, rows)
    }

    fn show(&matches: &bool, _: &Names) -> String {
        if matches { "yes" } else { "no" }.into()
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        if let Some((&(_, wanted), anchors)) = case.anchors.first().zip(case.listed_anchors()) {
            return format!(
                "needs a successor that matches {}, and all with that label fail: {anchors}",
                self.name(wanted)
            );
        }
        let (node, key) = case.variable;
        let wanted = || self.pattern.edges().filter(|&(tail, _)| tail == key).map(|(_, head)| head);
        let successors =
            |key| case.graph.adjacent(node, Direction::Outgoing).map(move |(next, ())| (next, key));
        if !case.values[case.variable] {
            let lacking = wanted().filter(|&key| successors(key).all(|pair| case.values.get(pair).is_none()));
            return format!("has no successor with the label of {}", listed(lacking, |key| self.name(key)));
        }
        let found =
            wanted().filter_map(|key| successors(key).find(|&pair| case.values.get(pair) == Some(&true)));
        let found = listed(found, |pair| case.name(pair));
        format!("holds because nothing refutes it. Successors that the pattern asks for: {found}")
    }

    fn pattern_nodes(&self) -> Option<&Names> {
        Some(&self.names)
    }

    fn key(&self, (_, key): (NodeId, usize), _: &Names) -> Option<String> {
        Some(format!("as {}", self.name(key)))
    }
}
