//! What the command needs to know of an algorithm, and an adapter for each one.

mod cc;
mod dfs;
mod lcc;
mod sim;
mod sssp;

pub use cc::Cc;
pub use dfs::Dfs;
use fixpoint_core::{
    Answer, Applied, Change, Error, Fixpoint, Graph, NodeId, Options, Query, Reads, Sources, View, Work,
};
use fixpoint_io::{Cell, Names, Weight};
pub use lcc::Lcc;
pub use sim::{Sim, SimOptions};
pub use sssp::{Sssp, SsspOptions};

use crate::arguments::OwnOptions;
use crate::dataset::{Dataset, NodeData, WeightRules};
use crate::verify::Verdict;

/// A running query, seen as a table of rows.
pub trait Algorithm: Sized {
    type Options: OwnOptions;
    type Node: NodeData;
    type Weight: Weight;
    /// The options with their names looked up and their files read.
    type Question;
    type Row: Copy + PartialEq;

    const WEIGHTS: WeightRules = WeightRules::LIGHTEST;

    fn question(
        options: &Self::Options,
        dataset: &mut Dataset<Self::Node, Self::Weight>,
    ) -> Result<Self::Question, fixpoint_io::Error>;

    /// Runs the batch algorithm.
    fn start(
        question: Self::Question,
        graph: &Graph<Self::Node, Self::Weight>,
    ) -> Result<(Self, Work), Error>;

    /// Follows a batch and records how the rows changed, at a cost that does not grow with the graph. After an
    /// error, the answer is as before.
    fn update(
        &mut self,
        graph: &Graph<Self::Node, Self::Weight>,
        applied: &Applied<Self::Node, Self::Weight>,
        changes: &mut Changes<Self::Row>,
    ) -> Result<Work, Error>;

    /// Every row, in the order of printing. `graph` is as the last update left it.
    fn rows<'a>(&'a self, graph: &'a Graph<Self::Node, Self::Weight>) -> impl Iterator<Item = Self::Row>;

    fn columns(&self) -> &'static [&'static str];

    /// The leading columns, whose changes `update` records.
    fn change_columns(&self) -> &'static [&'static str] {
        self.columns()
    }

    /// A row's cells. Those beyond the columns are not printed.
    fn cells<'a>(&'a self, row: Self::Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>>;

    /// Checks the rows without the engine.
    fn verify(&self, graph: View<'_, Self::Node, Self::Weight>, rows: &[Self::Row]) -> Verdict;
}

/// Runs an algorithm from scratch.
fn query<A: Fixpoint<Node: Reads<N>, Edge: Reads<E>>, N, E>(
    graph: &Graph<N, E>,
    sources: impl Into<Sources>,
    params: A::Params,
) -> Result<(Query<A>, Work), Error> {
    let query = Query::<A>::new(graph, sources, params, Options::default())?;
    let work = query.answer(graph)?.work();
    Ok((query, work))
}

fn answer<'a, A: Fixpoint<Node: Reads<N>, Edge: Reads<E>>, N, E>(
    query: &'a Query<A>,
    graph: &'a Graph<N, E>,
) -> Answer<'a, A> {
    query.answer(graph).expect("a batch reaches both the graph and the query, or neither")
}

fn node_cell(names: &Names, node: impl Into<Option<NodeId>>) -> Cell<'_> {
    node.into().map_or(Cell::Empty, |node| Cell::Text(names.name(node)))
}

#[derive(clap::Args)]
pub struct NoOptions {}

impl OwnOptions for NoOptions {}

/// The rows that left and arrived in a batch.
pub struct Changes<R> {
    left: Vec<R>,
    arrived: Vec<R>,
}

impl<R> Default for Changes<R> {
    fn default() -> Self {
        Self { left: Vec::new(), arrived: Vec::new() }
    }
}

impl<R: PartialEq> Changes<R> {
    /// Records one variable's row before and after the batch, unless they are the same.
    pub fn record(&mut self, old: Option<R>, new: Option<R>) {
        if old != new {
            self.left.extend(old);
            self.arrived.extend(new);
        }
    }

    /// Records a column's changes. `row` gives the row of a variable with a value, if it has one.
    pub fn extend<'a, K: Copy, V: 'a>(
        &mut self,
        changes: impl Iterator<Item = Change<'a, K, V>>,
        row: impl Fn(K, &V) -> Option<R>,
    ) {
        for change in changes {
            let [old, new] = [change.old, change.new].map(|value| row(change.variable, value?));
            self.record(old, new);
        }
    }

    pub fn clear(&mut self) {
        self.left.clear();
        self.arrived.clear();
    }

    pub fn len(&self) -> usize {
        self.left.len() + self.arrived.len()
    }

    pub fn left(&self) -> &[R] {
        &self.left
    }

    pub fn arrived(&self) -> &[R] {
        &self.arrived
    }
}
