//! `fixpoint apsp`.

use fixpoint_core::{NodeId, Query, Sources, View};
use fixpoint_io::{Cell, Error, Names};

use super::{Adapter, Ask, Question, Settings, node_cell};
use crate::arguments::OwnOptions;
use crate::dataset::{Dataset, WeightRules};
use crate::limits::MemoryLimit;
use crate::verify::Verdict;
use crate::verify::distances::{Row, check};
use crate::why::Case;
use crate::words::{number, quoted};

#[derive(clap::Args)]
pub struct ApspOptions {
    #[command(flatten)]
    memory: MemoryLimit,
    /// Let --why explain only the distance from this node
    #[arg(long, value_name = "NODE", requires = "why", allow_negative_numbers = true)]
    from: Option<String>,
}

impl OwnOptions for ApspOptions {
    fn memory_limit(&self) -> Option<u64> {
        self.memory.memory_limit
    }
}

impl Ask<Apsp> for ApspOptions {
    fn ask(&self, _: &mut Dataset<(), f64>) -> Result<Question<Apsp>, Error> {
        Ok(Question { adapter: Apsp { from: self.from.clone() }, sources: Sources::none(), params: () })
    }

    fn recall(settings: Settings, _: &Query<fixpoint_algorithms::Apsp<f64>>) -> Option<Apsp> {
        Some(Apsp { from: settings.from })
    }
}

pub struct Apsp {
    /// The only source that `--why` explains. An update may be the first to name it.
    from: Option<String>,
}

impl Adapter for Apsp {
    type Algorithm = fixpoint_algorithms::Apsp<f64>;
    type Options = ApspOptions;
    type Node = ();
    type Weight = f64;
    type Row = Row;

    const COMMAND: &str = "apsp";
    const HAS_FROM: bool = true;
    const COLUMNS: &[&str] = &["source", "target", "distance"];
    const WEIGHTS: WeightRules = WeightRules::lightest::<Self::Algorithm>();
    const NO_VARIABLE: &str = "has no path from the node that --from names";

    fn rows_of((source, target): (NodeId, NodeId), &distance: &f64) -> impl IntoIterator<Item = Row> {
        Some(Row { source, target, distance })
    }

    fn order(row: Row) -> impl Ord {
        (row.source, row.target)
    }

    fn cells<'a>(&'a self, row: Row, names: &'a Names) -> impl IntoIterator<Item = Cell<'a>> {
        [node_cell(names, row.source), node_cell(names, row.target), Cell::Number(row.distance)]
    }

    fn verify(&self, graph: View<'_, (), f64>, rows: &[Row]) -> Verdict {
        check(graph, rows)
    }

    fn show(&distance: &f64, _: &Names) -> String {
        number(distance)
    }

    fn reason(&self, case: &Case<'_, Self>) -> String {
        case.listed_anchors().map_or("is the source".into(), |anchor| format!("is reached from {anchor}"))
    }

    fn key(&self, (source, _): (NodeId, NodeId), names: &Names) -> Option<String> {
        Some(format!("from {}", quoted(names, source)))
    }

    fn explains(&self, (source, _): (NodeId, NodeId), names: &Names) -> bool {
        self.from.as_deref().is_none_or(|from| names.find(from) == Some(source))
    }
}
