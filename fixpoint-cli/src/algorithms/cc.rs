//! `fixpoint cc`, with and without `--stable`.

use std::marker::PhantomData;

use fixpoint_algorithms::Leader;
use fixpoint_core::model::{PerNode, Status, Storable};
use fixpoint_core::{NodeId, Query, Sources, Unread, View};
use fixpoint_io::{Cell, Error, Names};

use super::{Adapter, Ask, Question, Settings, node_cell};
use crate::arguments::OwnOptions;
use crate::dataset::Dataset;
use crate::verify::Verdict;
use crate::verify::components::{Row, check};
use crate::why::Case;
use crate::words::quoted;

pub type Cc = Components<fixpoint_algorithms::Cc>;
pub type StableCc = Components<fixpoint_algorithms::StableCc>;

/// An algorithm that names each component after one of its nodes.
pub trait Naming:
    Status<Shape = PerNode, Params = (), Node = Unread, Edge = Unread, Count: Storable<Self>>
{
    const COMMAND: &str;
    /// Why a node names its component.
    const REASON: &str;

    fn node(value: &Self::Value) -> NodeId;
}

impl Naming for fixpoint_algorithms::Cc {
    const COMMAND: &str = "cc";
    const REASON: &str = "as the first of its nodes to appear";

    fn node(&least: &NodeId) -> NodeId {
        least
    }
}

impl Naming for fixpoint_algorithms::StableCc {
    const COMMAND: &str = "cc --stable";
    const REASON: &str = "as the first of its nodes in a fixed shuffle";

    fn node(leader: &Leader) -> NodeId {
        leader.node()
    }
}

#[derive(clap::Args)]
pub struct CcOptions {
    /// Name each component after a node drawn by lot, not its oldest, so that names seldom change as nodes go
    #[arg(long)]
    pub stable: bool,
}

impl OwnOptions for CcOptions {}

impl<N: Naming> Ask<Components<N>> for CcOptions {
    fn ask(&self, _: &mut Dataset<(), ()>) -> Result<Question<Components<N>>, Error> {
        Ok(Question { adapter: Components(PhantomData), sources: Sources::none(), params: () })
    }

    fn recall(_: Settings, _: &Query<N>) -> Option<Components<N>> {
        Some(Components(PhantomData))
    }
}

pub struct Components<N>(PhantomData<N>);

impl<N: Naming> Adapter for Components<N> {
    type Algorithm = N;
    type Options = CcOptions;
    type Node = ();
    type Weight = ();
    type Row = Row;

    const COMMAND: &str = N::COMMAND;
    const COLUMNS: &[&str] = &["node", "component"];

    fn rows_of(node: NodeId, component: &N::Value) -> impl IntoIterator<Item = Row> {
        Some(Row { node, component: N::node(component) })
    }

    fn order(row: Row) -> impl Ord {
        row.node
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [row.node, row.component].map(|node| node_cell(names, node))
    }

    fn verify(&self, graph: View<'_, (), ()>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }

    fn show(component: &N::Value, names: &Names) -> String {
        quoted(names, N::node(component))
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        match case.listed_anchors() {
            Some(anchor) => format!("shares an edge with {anchor}"),
            None => format!("names its component, {}", N::REASON),
        }
    }
}
