//! Shortest paths with weights in two bytes, not eight, until one comes that does not fit.

use std::io;
use std::path::Path;

use fixpoint_core::{Builder, Kind, NodeId};
use fixpoint_io::{Cause, Edge, Error, Names, Narrow, Sink, Update};

use crate::algorithms::{Adapter, NarrowSssp, Sssp};
use crate::dataset::{Collector, Dataset};
use crate::dot::Area;
use crate::failure::Failure;
use crate::output::{Printer, Rows};
use crate::session::{Session, Updatable, Updates};
use crate::state::State;
use crate::stats::Cost;

/// Collects a file's edges with the narrowest weights that hold them all.
pub enum Fitting {
    Narrow(Builder<(), Narrow>),
    Wide(Builder<(), f64>),
}

impl Collector for Fitting {
    fn new(kind: Kind) -> Self {
        Self::Narrow(Builder::new(kind))
    }
}

impl Sink<f64> for Fitting {
    #[inline]
    fn push(&mut self, edge: Edge<f64>) -> Result<(), Cause> {
        match (&mut *self, Narrow::try_from(edge.weight)) {
            (Self::Wide(builder), _) => _ = builder.insert_edge(edge.tail, edge.head, edge.weight),
            (Self::Narrow(builder), Ok(weight)) => _ = builder.insert_edge(edge.tail, edge.head, weight),
            (Self::Narrow(builder), Err(_)) => {
                let mut wide =
                    std::mem::replace(builder, Builder::new(Kind::Directed)).__map_edges(f64::from);
                wide.insert_edge(edge.tail, edge.head, edge.weight);
                *self = Self::Wide(wide);
            }
        }
        Ok(())
    }

    fn push_node(&mut self, node: NodeId) {
        match self {
            Self::Narrow(builder) => builder.push_node(node),
            Self::Wide(builder) => builder.push_node(node),
        }
    }

    fn reserve(&mut self, edges: usize) {
        match self {
            Self::Narrow(builder) => _ = builder.reserve(edges),
            Self::Wide(builder) => _ = builder.reserve(edges),
        }
    }
}

/// A session with one of its two states.
pub struct Widening {
    narrow: Option<State<NarrowSssp>>,
    wide: Option<State<Sssp>>,
}

impl Widening {
    pub fn narrow(state: State<NarrowSssp>) -> Self {
        Self { narrow: Some(state), wide: None }
    }

    pub fn wide(state: State<Sssp>) -> Self {
        Self { narrow: None, wide: Some(state) }
    }

    fn session(&self) -> &dyn Session {
        self.narrow
            .as_ref()
            .map_or_else(|| self.wide.as_ref().expect("there is one state") as _, |state| state as _)
    }

    fn session_mut(&mut self) -> &mut dyn Session {
        self.narrow
            .as_mut()
            .map_or_else(|| self.wide.as_mut().expect("there is one state") as _, |state| state as _)
    }
}

/// The same state. Both kinds are saved alike, which carries over the graph and the answer without a new run.
fn widen(state: State<NarrowSssp>) -> State<Sssp> {
    let State { dataset, adapter, query, limits, batch, changes, absent, keeps_area, area, .. } = state;
    let Dataset { file, graph, names, labels, .. } = dataset;
    let bytes = postcard::to_stdvec(&(graph, query)).expect("a graph and a query can be saved");
    let (graph, query) = postcard::from_bytes(&bytes).expect("narrow weights are saved as wide ones");
    let dataset = Dataset::from_parts(file, graph, names, labels, Sssp::WEIGHTS);
    let area = area.map(|area| {
        let Area { edges, nodes, old_weights, changed, taken_back, recomputed } = area;
        Area::<Sssp> { edges, nodes, old_weights, changed, taken_back, recomputed }
    });
    State { changes, absent, keeps_area, area, ..State::new(dataset, adapter.widen(), query, limits, batch) }
}

fn narrowed(update: &Update<f64>) -> Option<Update<Narrow>> {
    Some(match *update {
        Update::InsertEdge(tail, head, weight) => Update::InsertEdge(tail, head, weight.try_into().ok()?),
        Update::RemoveEdge(tail, head) => Update::RemoveEdge(tail, head),
        Update::InsertNode(node) => Update::InsertNode(node),
        Update::RemoveNode(node) => Update::RemoveNode(node),
        Update::Label(node, ref label) => Update::Label(node, label.clone()),
        Update::RemoveUnknown => Update::RemoveUnknown,
    })
}

impl Updatable<f64> for Widening {
    fn apply(&mut self, number: i64, updates: &Updates<f64>) -> Result<Cost, (Option<u64>, Cause)> {
        if let Some(state) = &mut self.narrow {
            let narrow: Option<Vec<_>> =
                updates.iter().map(|(line, update)| Some((*line, narrowed(update)?))).collect();
            if let Some(updates) = narrow {
                return state.apply(number, &updates);
            }
            self.wide = self.narrow.take().map(widen);
        }
        self.wide.as_mut().expect("there is one state").apply(number, updates)
    }
}

impl Session for Widening {
    fn batch(&self) -> i64 {
        self.session().batch()
    }

    fn names(&mut self) -> &mut Names {
        self.session_mut().names()
    }

    fn absent(&self) -> usize {
        self.session().absent()
    }

    fn columns(&self) -> [&[&str]; 2] {
        self.session().columns()
    }

    fn count(&self, rows: Rows) -> usize {
        self.session().count(rows)
    }

    fn print(&self, rows: Rows, printer: &mut Printer) -> io::Result<()> {
        self.session().print(rows, printer)
    }

    fn verify(&self) -> Result<(), Failure> {
        self.session().verify()
    }

    fn save(&self, path: &Path, next: i64) -> Result<(), Error> {
        self.session().save(path, next)
    }

    fn explain(&self, node: &str) -> Result<String, Failure> {
        self.session().explain(node)
    }

    fn keep_area(&mut self) {
        self.session_mut().keep_area();
    }

    fn picture(&self) -> String {
        self.session().picture()
    }
}
