//! A graph with the names of its nodes and labels, and how files become one.

mod parts;

use std::ops::Range;

use fixpoint_core::{Batch, Builder, Data, Fixpoint, Graph, Kind, NodeId};
use fixpoint_io::{Cause, Edge, Error, Names, Sink, Summary, Update, Weight};
use fixpoint_io::{read_edges, read_labels, read_nodes};

use crate::failure::say;
use crate::graph_options::{GraphOptions, open};
use crate::words::counted;

/// A node's label, as its number in [`Dataset::labels`].
pub type Label = Option<u32>;

/// What is kept of a node's label: a [`Label`], or `()` if the algorithm reads none.
pub trait NodeData: Data + Default {
    fn from_label(text: &str, labels: &mut Names) -> Result<Self, Cause>;
}

impl NodeData for () {
    fn from_label(_: &str, _: &mut Names) -> Result<(), Cause> {
        Ok(())
    }
}

impl NodeData for Label {
    fn from_label(text: &str, labels: &mut Names) -> Result<Self, Cause> {
        Ok(Some(labels.intern(text)?.0))
    }
}

/// How an algorithm wants its weights.
#[derive(Clone, Copy)]
pub struct WeightRules {
    /// Gives the reason why a weight is refused.
    pub check: fn(&f64) -> Result<(), String>,
    /// Whether the first of two parallel edges is the better one.
    pub better: fn(&f64, &f64) -> bool,
}

impl WeightRules {
    /// Any weight, and the lightest of parallel edges.
    pub const LIGHTEST: Self = Self { check: |_| Ok(()), better: f64::lt };

    /// The weights that `A` accepts, and the lightest of parallel edges.
    pub const fn lightest<A: Fixpoint<Edge = f64>>() -> Self {
        Self { check: A::accept_edge, better: f64::lt }
    }

    /// The weights that `A` accepts, and the heaviest of parallel edges.
    pub const fn heaviest<A: Fixpoint<Edge = f64>>() -> Self {
        Self { check: A::accept_edge, better: f64::gt }
    }

    #[inline]
    fn check(&self, weight: impl Weight) -> Result<(), Cause> {
        weight.number().as_ref().map_or(Ok(()), self.check).map_err(Cause::Refused)
    }
}

pub struct Dataset<N, W> {
    /// What messages call the graph's file.
    pub file: String,
    pub graph: Graph<N, W>,
    pub names: Names,
    pub labels: Names,
    rules: WeightRules,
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
struct Checked<'a, N, W, F> {
    builder: Builder<N, W>,
    kind: Kind,
    rules: WeightRules,
    filter: &'a mut F,
}

impl<N: NodeData, W: Weight, F: Filter> Sink<W> for Checked<'_, N, W, F> {
    #[inline]
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause> {
        self.rules.check(edge.weight)?;
        if self.filter.keeps(self.kind, edge) { self.builder.push(edge) } else { Ok(()) }
    }

    fn push_node(&mut self, node: NodeId) {
        self.builder.insert_node(node);
    }

    fn make_undirected(&mut self) -> bool {
        self.kind = Kind::Undirected;
        self.builder = Builder::new(self.kind);
        true
    }

    fn reserve(&mut self, edges: usize) {
        self.builder.reserve(self.filter.expects(edges));
    }
}

impl<N: NodeData, W: Weight> Dataset<N, W> {
    pub fn load(options: &GraphOptions, rules: WeightRules) -> Result<Self, Error> {
        let (dataset, summary, differing) = Self::load_part(options, rules, &mut Whole)?;
        say(format_args!("{} ({summary})", dataset.size()));
        if differing > 0 {
            dataset.warn_of_parallel(&counted(differing, "parallel edge"));
        }
        Ok(dataset)
    }

    /// Such as `roads.txt: 3 nodes, 2 directed edges`.
    pub fn size(&self) -> String {
        let view = self.graph.view();
        let edge = if view.kind() == Kind::Directed { "directed edge" } else { "undirected edge" };
        format!("{}: {}, {}", self.file, counted(view.node_count(), "node"), counted(view.edge_count(), edge))
    }

    /// Says that the file has these `edges` more than once.
    pub fn warn_of_parallel(&self, edges: &str) {
        let best = if (self.rules.better)(&0.0, &1.0) { "lightest" } else { "heaviest" };
        say(format_args!("warning: {}: {edges} with another weight; the {best} is kept", self.file));
    }

    /// Reads the nodes, the edges and the labels, in that order, and counts the parallel edges with another weight.
    pub fn load_part(
        options: &GraphOptions,
        rules: WeightRules,
        filter: &mut impl Filter,
    ) -> Result<(Self, Summary, usize), Error> {
        let edges = options.open()?;
        let node_file = options.nodes.as_ref().map(open).transpose()?;
        let label_file = options.labels.as_ref().map(open).transpose()?;
        let (file, mut names, mut labels) = (edges.name().to_owned(), Names::new(), Names::new());

        let kind = if options.undirected { Kind::Undirected } else { Kind::Directed };
        let mut sink = Checked { builder: Builder::<N, W>::new(kind), kind, rules, filter };
        // These wait for the edges, whose file may ask for another kind of builder.
        let mut listed = Vec::new();
        if let Some(input) = node_file {
            read_nodes(input, &mut names, |node| listed.push(node))?;
        }
        let summary = read_edges(edges, &options.columns.clone().unwrap_or_default(), &mut names, &mut sink)?;
        listed.into_iter().for_each(|node| sink.push_node(node));
        let Checked { mut builder, filter, .. } = sink;
        filter.nodes(names.len()).for_each(|node| _ = builder.insert_node(node));
        if let Some(input) = label_file {
            read_labels(input, &mut names, |node, label| {
                builder.set_node(node, N::from_label(label, &mut labels)?);
                Ok(())
            })?;
        }

        let mut differing = 0;
        let graph = builder.build_with(|kept, next| {
            differing += usize::from(kept != next);
            if next.number().zip(kept.number()).is_some_and(|(next, kept)| (rules.better)(&next, &kept)) {
                *kept = *next;
            }
        });
        let graph = graph.map_err(|error| Error::new(&file, None, Cause::Refused(error.to_string())))?;
        Ok((Self { file, graph, names, labels, rules }, summary, differing))
    }

    /// Replaces the edits of `batch` with those that `updates` asks for, or gives the line that is refused.
    pub fn translate(
        &mut self,
        updates: &[(u64, Update<W>)],
        batch: &mut Batch<N, W>,
    ) -> Result<(), (u64, Cause)> {
        batch.clear();
        updates.iter().try_for_each(|(line, update)| self.edit(update, batch).map_err(|cause| (*line, cause)))
    }

    fn edit(&mut self, update: &Update<W>, batch: &mut Batch<N, W>) -> Result<(), Cause> {
        match *update {
            Update::InsertEdge(tail, head, weight) => {
                self.rules.check(weight)?;
                batch.insert_edge(tail, head, weight)
            }
            Update::RemoveEdge(tail, head) => batch.remove_edge(tail, head),
            Update::InsertNode(node) => batch.insert_node(node),
            Update::RemoveNode(node) => batch.remove_node(node),
            Update::Label(node, ref label) => batch.set_node(node, N::from_label(label, &mut self.labels)?),
            Update::RemoveUnknown => batch,
        };
        Ok(())
    }

    /// The node that `--source` names.
    pub fn source(&self, name: &str) -> Result<NodeId, Error> {
        let missing = || Cause::Refused(format!("the source {name:?} is not a node of the graph"));
        self.names.find(name).ok_or_else(|| Error::new(&self.file, None, missing()))
    }
}
