//! A graph with the names of its nodes and labels.

mod load;
mod parts;

use fixpoint_core::{Batch, Data, Fixpoint, Graph, Kind, NodeId};
use fixpoint_io::{Cause, Error, Names, Update, Weight};
#[cfg(feature = "cluster")]
pub use load::Filter;
pub use load::{Collector, Contents};

use crate::failure::say;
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

impl<N: NodeData, W: Weight> Dataset<N, W> {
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
