//! How files become a dataset.

use std::ops::Range;

use fixpoint_core::{Builder, Kind, NodeId};
use fixpoint_io::{Cause, Edge, Error, Names, Sink, Summary, Weight, read_edges, read_labels, read_nodes};

use super::{Dataset, NodeData, WeightRules};
use crate::failure::say;
use crate::graph_options::{GraphOptions, open};
use crate::words::counted;

/// What collects a file's edges.
pub trait Collector {
    fn new(kind: Kind) -> Self;
}

impl<N: NodeData, W: Weight> Collector for Builder<N, W> {
    fn new(kind: Kind) -> Self {
        Builder::new(kind)
    }
}

/// Chooses the edges that are loaded.
pub trait Filter {
    /// Sees each edge of the file, in order.
    fn keeps<W: Weight>(&mut self, kind: Kind, edge: Edge<W>) -> bool;

    /// For how many of so many edges to make room.
    fn expects(&self, edges: usize) -> usize;

    /// The nodes to add, of the `named` ones, since their edges may all have been left out.
    fn nodes(&self, named: usize) -> Range<u32>;
}

/// Keeps every edge.
struct Whole;

impl Filter for Whole {
    #[inline]
    fn keeps<W: Weight>(&mut self, _: Kind, _: Edge<W>) -> bool {
        true
    }

    fn expects(&self, edges: usize) -> usize {
        edges
    }

    fn nodes(&self, _: usize) -> Range<u32> {
        0..0
    }
}

/// A builder that refuses weights as they are read, while their line is known.
struct Checked<'a, C, F> {
    builder: C,
    kind: Kind,
    rules: WeightRules,
    filter: &'a mut F,
}

impl<W: Weight, C: Collector + Sink<W>, F: Filter> Sink<W> for Checked<'_, C, F> {
    #[inline]
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause> {
        self.rules.check(edge.weight)?;
        if self.filter.keeps(self.kind, edge) { self.builder.push(edge) } else { Ok(()) }
    }

    fn push_node(&mut self, node: NodeId) {
        self.builder.push_node(node);
    }

    fn make_undirected(&mut self) -> bool {
        self.kind = Kind::Undirected;
        self.builder = C::new(self.kind);
        true
    }

    fn reserve(&mut self, edges: usize) {
        self.builder.reserve(self.filter.expects(edges));
    }
}

/// All that a graph's files hold besides the edges.
pub struct Contents<N> {
    file: String,
    summary: Summary,
    names: Names,
    labels: Names,
    labelled: Vec<(NodeId, N)>,
    rules: WeightRules,
}

impl<N: NodeData> Contents<N> {
    /// Reads a whole graph.
    pub fn read<W: Weight, C: Collector + Sink<W>>(
        options: &GraphOptions,
        rules: WeightRules,
    ) -> Result<(Self, C), Error> {
        Self::read_part(options, rules, &mut Whole)
    }

    /// Reads the nodes, the edges and the labels, in that order.
    fn read_part<W: Weight, C: Collector + Sink<W>>(
        options: &GraphOptions,
        rules: WeightRules,
        filter: &mut impl Filter,
    ) -> Result<(Self, C), Error> {
        let edges = options.open()?;
        let node_file = options.nodes.as_ref().map(open).transpose()?;
        let label_file = options.labels.as_ref().map(open).transpose()?;
        let (file, mut names, mut labels) = (edges.name().to_owned(), Names::new(), Names::new());

        let kind = if options.undirected { Kind::Undirected } else { Kind::Directed };
        let mut sink = Checked { builder: C::new(kind), kind, rules, filter };
        // These wait for the edges, whose file may ask for another kind of builder.
        let (mut listed, mut labelled) = (Vec::new(), Vec::new());
        if let Some(input) = node_file {
            read_nodes(input, &mut names, |node| listed.push(node))?;
        }
        let summary = read_edges(edges, &options.columns.clone().unwrap_or_default(), &mut names, &mut sink)?;
        let Checked { mut builder, filter, .. } = sink;
        listed
            .into_iter()
            .chain(filter.nodes(names.len()).map(NodeId))
            .for_each(|node| builder.push_node(node));
        if let Some(input) = label_file {
            read_labels(input, &mut names, |node, label| {
                labelled.push((node, N::from_label(label, &mut labels)?));
                Ok(())
            })?;
        }
        Ok((Self { file, summary, names, labels, labelled, rules }, builder))
    }

    /// Makes the dataset of a whole graph, and says what was read.
    pub fn build<W: Weight>(self, builder: Builder<N, W>) -> Result<Dataset<N, W>, Error> {
        let (dataset, summary, differing) = self.build_part(builder)?;
        say(format_args!("{} ({summary})", dataset.size()));
        if differing > 0 {
            dataset.warn_of_parallel(&counted(differing, "parallel edge"));
        }
        Ok(dataset)
    }

    fn build_part<W: Weight>(
        self,
        mut builder: Builder<N, W>,
    ) -> Result<(Dataset<N, W>, Summary, usize), Error> {
        let Self { file, summary, names, labels, labelled, rules } = self;
        labelled.into_iter().for_each(|(node, label)| _ = builder.set_node(node, label));
        let mut differing = 0;
        let graph = builder.build_with(|kept, next| {
            differing += usize::from(kept != next);
            if next.number().zip(kept.number()).is_some_and(|(next, kept)| (rules.better)(&next, &kept)) {
                *kept = *next;
            }
        });
        let graph = graph.map_err(|error| Error::new(&file, None, Cause::Refused(error.to_string())))?;
        Ok((Dataset { file, graph, names, labels, rules }, summary, differing))
    }
}

impl<N: NodeData, W: Weight> Dataset<N, W> {
    pub fn load(options: &GraphOptions, rules: WeightRules) -> Result<Self, Error> {
        let (contents, builder) = Contents::read::<W, _>(options, rules)?;
        contents.build(builder)
    }

    /// Loads the edges that the filter keeps, and counts the parallel edges with another weight.
    #[cfg(feature = "cluster")]
    pub fn load_part(
        options: &GraphOptions,
        rules: WeightRules,
        filter: &mut impl Filter,
    ) -> Result<(Self, Summary, usize), Error> {
        let (contents, builder) = Contents::read_part::<W, _>(options, rules, filter)?;
        contents.build_part(builder)
    }
}
