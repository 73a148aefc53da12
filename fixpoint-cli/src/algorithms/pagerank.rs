//! `fixpoint pagerank`, with and without `--weighted`.

use std::marker::PhantomData;
use std::ops::RangeInclusive;

use fixpoint_algorithms::Walk;
use fixpoint_core::model::{PerNode, Status, Storable};
use fixpoint_core::{NodeId, Query, Reads, Sources, Unread, View};
use fixpoint_io::{Cell, Error, Names, Weight};

use super::{Adapter, Ask, Question, Savable, Settings, node_cell};
use crate::arguments::OwnOptions;
use crate::dataset::{Dataset, WeightRules};
use crate::verify::Verdict;
use crate::verify::ranks::{Row, check};
use crate::why::Case;
use crate::words::number;

pub type PageRank = Ranks<fixpoint_algorithms::PageRank>;
pub type WeightedPageRank = Ranks<fixpoint_algorithms::WeightedPageRank<f64>>;

/// An algorithm that ranks nodes by a random walk.
pub trait Ranking:
    Status<
        Value = f64,
        Shape = PerNode,
        Params = Walk,
        Node = Unread,
        Edge: Reads<Self::Weight>,
        Count: Storable<Self>,
    >
{
    type Weight: Weight + Savable;
    const COMMAND: &str;
    const WEIGHTS: WeightRules = WeightRules::LIGHTEST;
}

impl Ranking for fixpoint_algorithms::PageRank {
    type Weight = ();
    const COMMAND: &str = "pagerank";
}

impl Ranking for fixpoint_algorithms::WeightedPageRank<f64> {
    type Weight = f64;
    const COMMAND: &str = "pagerank --weighted";
    const WEIGHTS: WeightRules = WeightRules::lightest::<Self>();
}

#[derive(clap::Args)]
pub struct RankOptions {
    /// The probability that the walk follows an edge, and does not start again
    #[arg(long, value_name = "P", default_value_t = Walk::new().damping, allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| within(text, 0.0..=0.999))]
    damping: f64,
    /// The most by which the ranks differ from the exact ones, in all
    #[arg(long, value_name = "ERROR", default_value_t = Walk::new().tolerance, allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| within(text, 1e-10..=0.1))]
    tolerance: f64,
    /// Pick each edge in proportion to its weight
    #[arg(long)]
    pub weighted: bool,
    /// Start the walk only at this node, for ranks that are personalised to it
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    source: Option<String>,
}

fn within(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected a number from {:?} to {:?}", range.start(), range.end()))
}

impl OwnOptions for RankOptions {
    fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }
}

impl<R: Ranking> Ask<Ranks<R>> for RankOptions {
    fn ask(&self, dataset: &mut Dataset<(), R::Weight>) -> Result<Question<Ranks<R>>, Error> {
        let mut walk = Walk::new().damping(self.damping).tolerance(self.tolerance);
        if let Some(source) = &self.source {
            walk = walk.sources(dataset.source(source)?);
        }
        Ok(Question { adapter: Ranks(walk.clone(), PhantomData), sources: Sources::none(), params: walk })
    }

    fn recall(_: Settings, query: &Query<R>) -> Option<Ranks<R>> {
        Some(Ranks(query.params().clone(), PhantomData))
    }
}

pub struct Ranks<R>(Walk, PhantomData<R>);

impl<R: Ranking> Adapter for Ranks<R> {
    type Algorithm = R;
    type Options = RankOptions;
    type Node = ();
    type Weight = R::Weight;
    type Row = Row;

    const COMMAND: &str = R::COMMAND;
    const COLUMNS: &[&str] = &["node", "rank"];
    const WEIGHTS: WeightRules = R::WEIGHTS;

    fn rows_of(node: NodeId, &rank: &f64) -> impl IntoIterator<Item = Row> {
        Some(Row { node, rank })
    }

    fn order(row: Row) -> impl Ord {
        row.node
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [node_cell(names, row.node), Cell::Number(row.rank)]
    }

    fn verify(&self, graph: View<'_, (), R::Weight>, rows: &[Row]) -> Verdict {
        check(graph, &self.0, rows)
    }

    fn show(&rank: &f64, _: &Names) -> String {
        number(rank)
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        let is_start = self.0.sources.as_ref().is_none_or(|it| it.as_slice().contains(&case.variable));
        match (case.listed_anchors(), is_start) {
            (Some(anchors), true) => format!("is where walks start, and gets rank from {anchors}"),
            (Some(anchors), false) => format!("gets rank from {anchors}"),
            (None, true) => "is where walks start, and no edge leads to it".into(),
            (None, false) => "has no edge that leads to it".into(),
        }
    }
}
