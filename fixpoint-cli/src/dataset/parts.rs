//! Datasets whose edges do not come from a graph file.

use fixpoint_core::{Builder, Graph, Kind};
use fixpoint_io::{Cause, Error, Names, Weight, read_labels, read_nodes};

use super::{Dataset, NodeData, WeightRules};
use crate::graph_options::{GraphOptions, open};

impl<N: NodeData, W: Weight> Dataset<N, W> {
    pub fn from_parts(
        file: String,
        graph: Graph<N, W>,
        names: Names,
        labels: Names,
        rules: WeightRules,
    ) -> Self {
        Self { file, graph, names, labels, rules }
    }

    /// What there is before the first event of the log in `file`: the nodes of `--nodes` and `--labels`, and a name
    /// for the source to come.
    pub fn without_edges(
        file: &str,
        kind: Kind,
        options: &GraphOptions,
        rules: WeightRules,
        source: Option<&str>,
    ) -> Result<Self, Error> {
        let (mut names, mut labels) = (Names::new(), Names::new());
        let mut builder = Builder::new(kind);
        if let Some(path) = &options.nodes {
            read_nodes(open(path)?, &mut names, |node| _ = builder.insert_node(node))?;
        }
        if let Some(path) = &options.labels {
            read_labels(open(path)?, &mut names, |node, label| {
                N::from_label(label, &mut labels).map(|data| _ = builder.set_node(node, data))
            })?;
        }
        let refuse = |cause| Error::new(file, None, cause);
        source.map(|source| names.intern(source)).transpose().map_err(refuse)?;
        let graph = builder.build().map_err(|error| refuse(Cause::Refused(error.to_string())))?;
        Ok(Self::from_parts(file.to_owned(), graph, names, labels, rules))
    }
}
