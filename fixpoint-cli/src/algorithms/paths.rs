//! `fixpoint sssp`, `bfs`, `widest` and `longest`: the best paths from a source.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use fixpoint_core::lattice::Chain;
use fixpoint_core::model::{Along, PerNode, Storable};
use fixpoint_core::{Fixpoint, NodeId, Query, Reads, Unread, View};
use fixpoint_io::{Cell, Error, Names, Narrow, Weight};

use super::{Adapter, Ask, Question, Savable, Settings, Values, node_cell, record_values};
use crate::arguments::OwnOptions;
use crate::changes::Changes;
use crate::dataset::{Dataset, WeightRules};
use crate::verify::Verdict;
use crate::verify::paths::{Row, Rules, check};
use crate::why::Case;
use crate::words::number;

pub type Sssp = Paths<fixpoint_algorithms::Sssp<f64>>;
pub type NarrowSssp = Paths<NarrowDistances>;
pub type Bfs = Paths<fixpoint_algorithms::Bfs>;
pub type Widest = Paths<fixpoint_algorithms::Widest<f64>>;
pub type Longest = Paths<fixpoint_algorithms::Longest<f64>>;

/// An algorithm that gives each node the measure of its best path. Its field's name heads the column.
pub trait Measure:
    Along<
        Value: Chain,
        Shape = PerNode,
        Params = (),
        Node = Unread,
        Edge: Reads<Self::Weight>,
        Count: Storable<Self>,
    >
{
    type Weight: Weight + Savable;
    const COMMAND: &str;
    const RULES: Rules;
    /// What an unreached node lacks.
    const PATH: &str = "path";
    const WEIGHTS: WeightRules = WeightRules::LIGHTEST;

    fn number(value: &Self::Value) -> f64;
}

impl Measure for fixpoint_algorithms::Sssp<f64> {
    type Weight = f64;
    const COMMAND: &str = "sssp";
    const RULES: Rules = Rules::SHORTEST;
    const WEIGHTS: WeightRules = WeightRules::lightest::<Self>();

    fn number(&distance: &f64) -> f64 {
        distance
    }
}

/// [`fixpoint_algorithms::Sssp`] on narrow weights, whose sums cannot overflow. It is saved as that is.
#[derive(Fixpoint)]
#[fixpoint(name = "Sssp", edge = Narrow, step = best_first)]
pub struct NarrowDistances {
    #[status(start = f64::INFINITY, falls, source = 0.0, unbounded)]
    #[status(along = |distance, edge| distance + f64::from(*edge.data()))]
    distance: f64,
}

impl Measure for NarrowDistances {
    type Weight = Narrow;
    const COMMAND: &str = Sssp::COMMAND;
    const RULES: Rules = Rules::SHORTEST;
    const WEIGHTS: WeightRules = Sssp::WEIGHTS;

    fn number(&distance: &f64) -> f64 {
        distance
    }
}

impl NarrowSssp {
    pub fn widen(self) -> Sssp {
        Paths { source: self.source, parents: self.parents, measure: PhantomData }
    }
}

impl Measure for fixpoint_algorithms::Bfs {
    type Weight = ();
    const COMMAND: &str = "bfs";
    const RULES: Rules = Rules::SHORTEST;

    fn number(&hops: &u32) -> f64 {
        if hops == u32::MAX { f64::INFINITY } else { hops.into() }
    }
}

impl Measure for fixpoint_algorithms::Widest<f64> {
    type Weight = f64;
    const COMMAND: &str = "widest";
    const RULES: Rules = Rules::WIDEST;
    const PATH: &str = "path wider than 0";
    const WEIGHTS: WeightRules = WeightRules::heaviest::<Self>();

    fn number(&width: &f64) -> f64 {
        width
    }
}

impl Measure for fixpoint_algorithms::Longest<f64> {
    type Weight = f64;
    const COMMAND: &str = "longest";
    const RULES: Rules = Rules::LONGEST;
    const WEIGHTS: WeightRules = WeightRules::heaviest::<Self>();

    fn number(distance: &Option<f64>) -> f64 {
        distance.unwrap_or(f64::NEG_INFINITY)
    }
}

#[derive(clap::Args)]
pub struct PathOptions {
    /// The node where the paths start
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    source: String,
    /// Add a column with the node before each one on a best path
    #[arg(long)]
    parents: bool,
}

impl OwnOptions for PathOptions {
    fn source(&self) -> Option<&str> {
        Some(&self.source)
    }
}

impl<M: Measure> Ask<Paths<M>> for PathOptions {
    fn ask(&self, dataset: &mut Dataset<(), M::Weight>) -> Result<Question<Paths<M>>, Error> {
        let source = dataset.source(&self.source)?;
        let adapter = Paths { source, parents: self.parents, measure: PhantomData };
        Ok(Question { adapter, sources: source.into(), params: () })
    }

    fn recall(settings: Settings, query: &Query<M>) -> Option<Paths<M>> {
        let &[source] = query.sources().as_slice() else { return None };
        Some(Paths { source, parents: settings.parents, measure: PhantomData })
    }
}

pub struct Paths<M> {
    source: NodeId,
    parents: bool,
    measure: PhantomData<M>,
}

impl<M: Measure> Adapter for Paths<M> {
    type Algorithm = M;
    type Options = PathOptions;
    type Node = ();
    type Weight = M::Weight;
    type Row = Row;

    const COMMAND: &str = M::COMMAND;
    const COLUMNS: &[&str] = &["node", M::FIELD, "parent"];
    const WEIGHTS: WeightRules = M::WEIGHTS;

    fn rows_of(node: NodeId, value: &M::Value) -> impl IntoIterator<Item = Row> {
        Some(Row { node, value: M::number(value), parent: None })
    }

    fn order(row: Row) -> impl Ord {
        row.node
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [node_cell(names, row.node), Cell::Number(row.value), node_cell(names, row.parent)]
    }

    fn verify(&self, graph: View<'_, (), M::Weight>, rows: &[Row]) -> Verdict {
        check(graph, &M::RULES, self.source, self.parents, rows)
    }

    fn show(value: &M::Value, _: &Names) -> String {
        number(M::number(value))
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        match case.listed_anchors() {
            Some(anchor) => format!("is reached from {anchor}"),
            None if case.variable == self.source => "is the source".into(),
            None if case.graph.contains(self.source) => format!("has no {} from the source", M::PATH),
            None => "has no path, since the source was removed".into(),
        }
    }

    fn has_parents(&self) -> bool {
        self.parents
    }

    fn columns(&self) -> &[&str] {
        &Self::COLUMNS[..if self.parents { 3 } else { 2 }]
    }

    fn rows<'a>(&'a self, values: &'a Values<Self>) -> impl Iterator<Item = Row> {
        let parent = |node| self.parents.then(|| values.witness(node)).flatten();
        values.iter().map(move |(node, value)| Row { node, value: M::number(value), parent: parent(node) })
    }

    fn record(&self, values: &Values<Self>, changes: &mut Changes<Row>) {
        if !self.parents {
            return record_values::<Self>(values, changes);
        }
        // A row changes with its value, its parent or both, and the engine lists the two apart.
        let mut old_parents: BTreeMap<_, _> =
            values.witness_changes().map(|change| (change.variable, change.old)).collect();
        let mut record = |node, old_value: Option<&M::Value>, old_parent| {
            let row = |value: Option<&M::Value>, parent| Some(Row { node, value: M::number(value?), parent });
            changes.record(row(old_value, old_parent), row(values.get(node), values.witness(node)));
        };
        for change in values.changes() {
            let node = change.variable;
            record(node, change.old, old_parents.remove(&node).unwrap_or_else(|| values.witness(node)));
        }
        old_parents.into_iter().for_each(|(node, old_parent)| record(node, values.get(node), old_parent));
    }
}
