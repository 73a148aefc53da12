//! What the command needs to know of an algorithm, and an adapter for each one.

mod apsp;
mod cc;
mod dfs;
mod kcore;
mod lcc;
mod pagerank;
mod paths;
mod reach;
mod scc;
mod sim;

pub use apsp::{Apsp, ApspOptions};
pub use cc::{Cc, CcOptions, StableCc};
pub use dfs::Dfs;
use fixpoint_core::model::{Shape, Status, Storable};
use fixpoint_core::{Column, Fixpoint, NodeId, Query, Reads, Sources, View};
use fixpoint_io::{Cell, Error, Names, Weight};
pub use kcore::KCore;
pub use lcc::Lcc;
pub use pagerank::{PageRank, RankOptions, WeightedPageRank};
pub use paths::{Bfs, Longest, NarrowSssp, PathOptions, Sssp, Widest};
pub use reach::Reach;
pub use scc::Scc;
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use sim::{Sim, SimOptions};

use crate::arguments::OwnOptions;
use crate::changes::Changes;
use crate::dataset::{Dataset, NodeData, WeightRules};
use crate::verify::Verdict;
use crate::why::Case;

pub type Variable<A> = fixpoint_core::Variable<<A as Adapter>::Algorithm>;
pub type Value<A> = <<A as Adapter>::Algorithm as Status>::Value;
pub type Values<A> = Column<<A as Adapter>::Algorithm>;

/// What a checkpoint can hold.
pub trait Savable: Serialize + DeserializeOwned {}

impl<T: Serialize + DeserializeOwned> Savable for T {}

/// How an algorithm's first field reads as rows and in words. The [`State`](crate::state::State) holds the query.
pub trait Adapter: Sized {
    type Algorithm: Status<
            Shape: Shape<Variable: AtNode>,
            Node: Reads<Self::Node>,
            Edge: Reads<Self::Weight>,
            Params: Savable,
            Count: Storable<Self::Algorithm>,
        >;
    type Options: Ask<Self>;
    type Node: NodeData + Savable;
    type Weight: Weight + Savable;
    type Row: Copy + PartialEq;

    /// What the command line and checkpoints call the algorithm.
    const COMMAND: &str;
    /// Whether it takes `--from`.
    const HAS_FROM: bool = false;
    /// The headers of a row's cells.
    const COLUMNS: &[&str];
    const WEIGHTS: WeightRules = WeightRules::LIGHTEST;
    /// The rest of a sentence about a node without variables.
    const NO_VARIABLE: &str = "has no value";

    /// The rows of a variable with this value. If there can be several, [`record`](Self::record) must be replaced.
    fn rows_of(variable: Variable<Self>, value: &Value<Self>) -> impl IntoIterator<Item = Self::Row>;

    /// What rows are sorted by.
    fn order(row: Self::Row) -> impl Ord;

    /// A row's cells. Those beyond the columns are not printed.
    fn cells<'a>(&'a self, row: Self::Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>>;

    /// Checks the rows without the engine.
    fn verify(&self, graph: View<'_, Self::Node, Self::Weight>, rows: &[Self::Row]) -> Verdict;

    /// A value in a word or a few.
    fn show(value: &Value<Self>, names: &Names) -> String;

    /// The rest of a sentence about a variable, which says why it has its value.
    fn reason(&self, case: &Case<'_, Self>) -> String;

    /// What tells a variable from the others at its node.
    fn key(&self, _variable: Variable<Self>, _names: &Names) -> Option<String> {
        None
    }

    /// Whether `--why` starts from this variable of its node.
    fn explains(&self, _variable: Variable<Self>, _names: &Names) -> bool {
        true
    }

    /// Whether `--parents` is in force.
    fn has_parents(&self) -> bool {
        false
    }

    /// The names of the pattern's nodes, if there is a pattern.
    fn pattern_nodes(&self) -> Option<&Names> {
        None
    }

    /// The columns that are printed.
    fn columns(&self) -> &[&str] {
        Self::COLUMNS
    }

    /// The leading columns, whose changes [`record`](Self::record) knows.
    fn change_columns(&self) -> &[&str] {
        self.columns()
    }

    /// Every row, in the order of printing.
    fn rows<'a>(&'a self, values: &'a Values<Self>) -> impl Iterator<Item = Self::Row> {
        values.iter().flat_map(|(variable, value)| Self::rows_of(variable, value))
    }

    /// Records how the last update changed the rows, at a cost that does not grow with the graph.
    fn record(&self, values: &Values<Self>, changes: &mut Changes<Self::Row>) {
        record_values::<Self>(values, changes);
    }
}

/// Records the changed values of an algorithm whose variables have one row at most.
fn record_values<A: Adapter>(values: &Values<A>, changes: &mut Changes<A::Row>) {
    for change in values.changes() {
        let [old, new] =
            [change.old, change.new].map(|value| A::rows_of(change.variable, value?).into_iter().next());
        changes.record(old, new);
    }
}

/// An algorithm's options with their names looked up and their files read.
pub struct Question<A: Adapter> {
    pub adapter: A,
    pub sources: Sources,
    pub params: <A::Algorithm as Fixpoint>::Params,
}

/// What adapters know beyond their queries.
pub struct Settings {
    pub parents: bool,
    pub from: Option<String>,
    pub pattern_nodes: Option<Names>,
}

/// Options that put a question to `A`.
pub trait Ask<A: Adapter>: OwnOptions {
    fn ask(&self, dataset: &mut Dataset<A::Node, A::Weight>) -> Result<Question<A>, Error>;

    /// The adapter for a restored query, unless the query and the settings do not fit it.
    fn recall(settings: Settings, query: &Query<A::Algorithm>) -> Option<A>;
}

#[derive(clap::Args)]
pub struct NoOptions {}

impl OwnOptions for NoOptions {}

impl<A: Adapter<Algorithm: Fixpoint<Params = ()>> + Default> Ask<A> for NoOptions {
    fn ask(&self, _: &mut Dataset<A::Node, A::Weight>) -> Result<Question<A>, Error> {
        Ok(Question { adapter: A::default(), sources: Sources::none(), params: () })
    }

    fn recall(_: Settings, _: &Query<A::Algorithm>) -> Option<A> {
        Some(A::default())
    }
}

/// A variable that is explained and drawn at one node.
pub trait AtNode: Copy {
    fn node(self) -> NodeId;
}

impl AtNode for NodeId {
    fn node(self) -> NodeId {
        self
    }
}

impl AtNode for (NodeId, usize) {
    fn node(self) -> NodeId {
        self.0
    }
}

/// A pair is at its target, since that is where values flow along edges.
impl AtNode for (NodeId, NodeId) {
    fn node(self) -> NodeId {
        self.1
    }
}

fn node_cell(names: &Names, node: impl Into<Option<NodeId>>) -> Cell<'_> {
    node.into().map_or(Cell::Empty, |node| Cell::Text(names.name(node)))
}
