//! How files become a live graph.

use fixpoint_core::{Builder, Kind, NodeId};
use fixpoint_io::{
    Cause, Columns, Edge, Error, Input, Names, Sink, Summary, Weight, read_edges, read_labels, read_nodes,
};

use crate::data::{EdgeData, NodeData, has_weights};
use crate::graph::LiveGraph;
use crate::labels::Labels;

/// A graph's files, and how to read them. Names are numbered as they come: in the nodes, the edges and the labels.
#[derive(Debug)]
#[must_use]
pub struct GraphFiles {
    name: String,
    edges: Option<Input>,
    nodes: Option<Input>,
    labels: Option<Input>,
    kind: Kind,
    columns: Columns,
    heaviest: bool,
}

/// What [reading](LiveGraph::read) a graph has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loaded {
    /// How the file of edges was read.
    pub summary: Summary,
    /// How many edges were there already with another weight.
    pub parallel: usize,
}

impl GraphFiles {
    /// A file of edges in any format. The graph is directed unless the file says otherwise.
    pub fn new(edges: Input) -> Self {
        let files = Self::__without_edges(edges.name());
        Self { edges: Some(edges), ..files }
    }

    #[doc(hidden)]
    pub fn __without_edges(name: &str) -> Self {
        let (edges, nodes, labels, columns, heaviest) = Default::default();
        Self { name: name.into(), edges, nodes, labels, kind: Kind::Directed, columns, heaviest }
    }

    /// Sets the graph's kind, for a file that does not say that it is undirected.
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Picks the columns of tail, head and weight.
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns, ..self }
    }

    /// Adds the nodes in a file's first column.
    pub fn nodes(self, nodes: impl Into<Option<Input>>) -> Self {
        Self { nodes: nodes.into(), ..self }
    }

    /// Adds and labels nodes, `node label` a line.
    pub fn labels(self, labels: impl Into<Option<Input>>) -> Self {
        Self { labels: labels.into(), ..self }
    }

    /// Whether the heaviest of parallel edges is kept, and not the lightest.
    pub fn heaviest(self, heaviest: bool) -> Self {
        Self { heaviest, ..self }
    }

    #[doc(hidden)]
    pub fn __collect(self, has_weights: bool, collector: &mut dyn Collector) -> Result<Contents, Error> {
        let (mut names, mut labels, mut listed) = (Names::new(), Labels::default(), Vec::new());
        collector.start(self.kind);
        // These wait for the edges, whose file may ask for another kind of graph.
        self.nodes.map(|input| read_nodes(input, &mut names, |node| listed.push(node))).transpose()?;
        let read = if has_weights { read_edges::<f64> } else { read_edges::<()> };
        let summary = self
            .edges
            .map(|input| read(input, &self.columns, &mut names, &mut Feeding(collector, self.kind)))
            .transpose()?;
        listed.into_iter().for_each(|node| collector.node(node));
        collector.finish(names.len());
        if let Some(input) = self.labels {
            read_labels(input, &mut names, |node, text| {
                collector.label(node, text, &mut labels).map_err(Cause::Refused)
            })?;
        }
        Ok(Contents { file: self.name, summary, names, labels, heaviest: self.heaviest })
    }
}

/// Takes what a graph's files hold, whatever it keeps of that. So the readers are compiled once.
pub trait Collector {
    /// Comes first, and again if the file is of another kind.
    fn start(&mut self, kind: Kind);
    /// Announces roughly how many edges will follow.
    fn reserve(&mut self, edges: usize);
    /// Takes an edge, or refuses its weight.
    fn edge(&mut self, tail: NodeId, head: NodeId, weight: f64) -> Result<(), String>;
    /// Takes a node that may have no edge.
    fn node(&mut self, node: NodeId);
    /// Comes after the edges, with the number of names so far.
    fn finish(&mut self, _names: usize) {}
    /// Takes a label, or refuses it.
    fn label(&mut self, node: NodeId, text: &str, labels: &mut Labels) -> Result<(), String>;
}

struct Feeding<'a>(&'a mut dyn Collector, Kind);

impl<W: Weight> Sink<W> for Feeding<'_> {
    #[inline]
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause> {
        self.0.edge(edge.tail, edge.head, edge.weight.number().unwrap_or(1.0)).map_err(Cause::Refused)
    }

    fn push_node(&mut self, node: NodeId) {
        self.0.node(node);
    }

    fn make_undirected(&mut self) -> bool {
        self.0.start(Kind::Undirected);
        true
    }

    fn __is_undirected(&self) -> bool {
        self.1 == Kind::Undirected
    }

    fn reserve(&mut self, edges: usize) {
        self.0.reserve(edges);
    }
}

/// A builder that refuses weights as they are read, while their line is known.
pub struct Collecting<N, E> {
    /// What has been collected.
    pub builder: Builder<N, E>,
    /// Gives the reason why a weight is refused.
    pub accept: fn(&E) -> Result<(), String>,
}

impl<N: NodeData, E: EdgeData> Collecting<N, E> {
    /// An empty one.
    pub fn new(accept: fn(&E) -> Result<(), String>) -> Self {
        Self { builder: Builder::new(Kind::Directed), accept }
    }
}

impl<N: NodeData, E: EdgeData> Collector for Collecting<N, E> {
    fn start(&mut self, kind: Kind) {
        self.builder = Builder::new(kind);
    }

    fn reserve(&mut self, edges: usize) {
        self.builder.reserve(edges);
    }

    #[inline]
    fn edge(&mut self, tail: NodeId, head: NodeId, weight: f64) -> Result<(), String> {
        let data = E::from_weight(weight)?;
        (self.accept)(&data)?;
        self.builder.insert_edge(tail, head, data);
        Ok(())
    }

    fn node(&mut self, node: NodeId) {
        self.builder.insert_node(node);
    }

    fn label(&mut self, node: NodeId, text: &str, labels: &mut Labels) -> Result<(), String> {
        self.builder.set_node(node, labels.read(text)?);
        Ok(())
    }
}

/// All that a graph's files hold besides what a [`Collector`] has taken.
pub struct Contents {
    file: String,
    summary: Option<Summary>,
    /// The names of the nodes.
    pub names: Names,
    labels: Labels,
    heaviest: bool,
}

impl Contents {
    /// The graph, and what was found if there was a file of edges.
    pub fn build<N: NodeData, E: EdgeData>(
        self,
        builder: Builder<N, E>,
    ) -> Result<(LiveGraph<N, E>, Option<Loaded>), Error> {
        let heaviest = self.heaviest;
        self.build_with(builder, |kept, next| {
            if if heaviest { next.weight() > kept.weight() } else { next.weight() < kept.weight() } {
                kept.clone_from(next);
            }
        })
    }

    /// The same, where `merge` gets each parallel edge beside the data kept so far.
    pub fn build_with<N: NodeData, E: EdgeData>(
        self,
        builder: Builder<N, E>,
        mut merge: impl FnMut(&mut E, &E),
    ) -> Result<(LiveGraph<N, E>, Option<Loaded>), Error> {
        let mut parallel = 0;
        let graph = builder.build_with(|kept, next| {
            parallel += usize::from(kept != next);
            merge(kept, next);
        });
        let graph = graph.map_err(|error| Error::new(self.file, None, Cause::Refused(error.to_string())))?;
        Ok((
            LiveGraph::__from_parts(graph, self.names, self.labels.texts),
            self.summary.map(|summary| Loaded { summary, parallel }),
        ))
    }
}

impl<N: NodeData, E: EdgeData> LiveGraph<N, E> {
    /// Reads a graph from its files.
    ///
    /// # Errors
    ///
    /// At the first line that is malformed, cannot be read, or has a weight or a label that the graph cannot keep.
    pub fn read(files: GraphFiles) -> Result<(Self, Loaded), Error> {
        let mut collecting = Collecting::new(|_| Ok(()));
        let (graph, loaded) =
            files.__collect(has_weights::<E>(), &mut collecting)?.build(collecting.builder)?;
        Ok((graph, loaded.expect("there is a file of edges")))
    }
}

/// A small graph's names and edges, with those of an undirected file in both directions.
pub(crate) fn read_arcs(input: Input) -> Result<(Names, Vec<(usize, usize)>), Error> {
    let (graph, _) = LiveGraph::<(), ()>::read(GraphFiles::new(input))?;
    let (view, direction) = (graph.view(), fixpoint_core::Direction::Outgoing);
    let arcs = view
        .nodes()
        .flat_map(|tail| view.adjacent(tail, direction).map(move |(head, ())| (tail.index(), head.index())));
    Ok((graph.names().clone(), arcs.collect()))
}
