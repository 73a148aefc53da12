//! A live graph: reading it, editing it and saving it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fixpoint_core::{Direction, Kind, NodeId, Options};
use fixpoint_io::Cell;
use fixpoint_live::{Error, LiveGraph, QueryId};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::edits::Edits;
use crate::errors::{invalid, missing, of_file, refused};
use crate::interrupt;
use crate::names::Node;
use crate::objects::possible_node;
use crate::rows::{self, Rows, Type};

/// From this many updates on, the engine may leave a whole query to another thread.
const SHARED: usize = 256;

/// A graph with its queries.
#[pyclass(module = "fixpoint._native")]
pub struct Live {
    pub graph: LiveGraph,
    pub queries: Vec<QueryId>,
    /// Stops every query's work.
    stop: Arc<AtomicBool>,
    /// The type for columns of its nodes.
    usual: Type,
    /// Whether the last batch is to be taken back.
    is_supposed: bool,
}

impl Live {
    pub fn new(graph: LiveGraph) -> Self {
        let mut live = Self {
            graph,
            queries: Vec::new(),
            stop: Arc::default(),
            usual: Type::Signed,
            is_supposed: false,
        };
        live.meet(0);
        live
    }

    /// The options under which a query can be interrupted.
    pub fn options(&self) -> Options {
        Options::new().__cancel_by(Arc::clone(&self.stop), interrupt::poll)
    }

    /// Changes the graph or its queries without the interpreter's lock. If a signal's handler raises an exception, the
    /// work stops, or is taken back with `undo`.
    pub fn change<T: Send>(
        &mut self,
        py: Python<'_>,
        is_shared: bool,
        work: impl FnOnce(&mut LiveGraph) -> Result<T, Error> + Send,
        undo: impl FnOnce(&mut LiveGraph, T) + Send,
    ) -> PyResult<Result<T, Error>> {
        let Self { graph, stop, .. } = self;
        stop.store(false, Relaxed);
        let (outcome, signals) = match is_shared {
            true => interrupt::beside(py, stop, || work(graph))?,
            false => interrupt::here(py, || work(graph)),
        };
        match (outcome, signals) {
            (Ok(done), Err(raised)) => {
                py.detach(|| undo(graph, done));
                Err(raised)
            }
            (outcome, signals) => signals.map(|()| outcome),
        }
    }

    /// The number of a node that is in the graph.
    #[inline]
    pub fn find(&self, node: &Bound<'_, PyAny>) -> PyResult<Option<NodeId>> {
        let number = possible_node(node)?.and_then(|node| self.graph.names().find(node.name()));
        Ok(number.filter(|&number| self.graph.view().contains(number)))
    }

    /// The same, or else a `KeyError`.
    #[inline]
    pub fn number(&self, node: &Bound<'_, PyAny>) -> PyResult<NodeId> {
        self.find(node)?.ok_or_else(|| missing(node))
    }

    pub fn node(&self, number: NodeId) -> Node<'_> {
        self.graph.names().name(number).into()
    }

    /// No rows yet, under these columns.
    pub fn rows(&self, columns: impl Into<rows::Columns>) -> Rows {
        Rows::new(columns.into(), self.usual)
    }

    /// Lets the names from this number on have their say in the usual type.
    fn meet(&mut self, first: usize) {
        for number in first..self.graph.names().len() {
            self.usual = match self.node(NodeId(number as u32)) {
                Node::Text(_) if number == 0 => Type::Text,
                Node::Long(_) => Type::Unsigned,
                _ => self.usual,
            };
        }
    }
}

#[pymethods]
impl Live {
    pub fn is_directed(&self) -> bool {
        self.graph.view().kind() == Kind::Directed
    }

    fn node_count(&self) -> usize {
        self.graph.view().node_count()
    }

    fn edge_count(&self) -> usize {
        self.graph.view().edge_count()
    }

    fn has_node(&self, n: &Bound<'_, PyAny>) -> PyResult<bool> {
        Ok(self.find(n)?.is_some())
    }

    fn weight(&self, u: &Bound<'_, PyAny>, v: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
        let ends = self.find(u)?.zip(self.find(v)?);
        Ok(ends.and_then(|(tail, head)| self.graph.view().edge(tail, head).copied()))
    }

    fn label(&self, n: &Bound<'_, PyAny>) -> PyResult<Option<String>> {
        let label = self.graph.view().node(self.number(n)?);
        Ok(label.and_then(|label| label.__text(self.graph.__parts().1)).map(|text| text.to_string()))
    }

    fn adjacent(&self, n: &Bound<'_, PyAny>, incoming: bool) -> PyResult<Vec<Node<'_>>> {
        let direction = if incoming { Direction::Incoming } else { Direction::Outgoing };
        Ok(self
            .graph
            .view()
            .adjacent(self.number(n)?, direction)
            .map(|(other, _)| self.node(other))
            .collect())
    }

    fn nodes(&self, py: Python<'_>) -> PyResult<Rows> {
        let (mut rows, names) = (self.rows([("node", rows::Kind::Node)]), self.graph.names());
        interrupt::stoppable(py, || {
            self.graph.view().nodes().try_for_each(|node| rows.push([Cell::Text(names.name(node))]))
        })?;
        Ok(rows)
    }

    fn edges(&self, py: Python<'_>) -> PyResult<Rows> {
        use rows::Kind::{Float, Node};
        let mut rows = self.rows([("source", Node), ("target", Node), ("weight", Float)]);
        let name = |node| Cell::Text(self.graph.names().name(node));
        interrupt::stoppable(py, || {
            let mut edges = self.graph.view().edges();
            edges.try_for_each(|(tail, head, &weight)| {
                rows.push([name(tail), name(head), Cell::Number(weight)])
            })
        })?;
        Ok(rows)
    }

    /// Applies a batch whole or not at all, and returns how many of its removals found nothing.
    fn apply(&mut self, py: Python<'_>, edits: &Edits, is_supposed: bool) -> PyResult<usize> {
        let is_shared = self.queries.len() > 1 && edits.batch.len() >= SHARED;
        let known = self.graph.names().len();
        match self.change(py, is_shared, |graph| graph.apply(&edits.batch), |graph, _| _ = graph.undo())? {
            Ok(outcome) => {
                self.meet(known);
                self.is_supposed = is_supposed;
                Ok(outcome.absent)
            }
            Err(error) => Err(refused(error.line().and_then(|line| edits.place(line)), &error)),
        }
    }

    /// Takes back a batch that was supposed, if there is one. After Ctrl-C, Python cannot tell.
    fn take_back(&mut self, py: Python<'_>) {
        if std::mem::take(&mut self.is_supposed) {
            py.detach(|| self.graph.undo());
        }
    }

    fn save(&self, py: Python<'_>, path: PathBuf, note: &str) -> PyResult<()> {
        interrupt::stoppable(py, || self.graph.save(path, note).map_err(of_file))
    }

    fn to_bytes<'py>(&self, py: Python<'py>, note: &str) -> PyResult<Bound<'py, PyBytes>> {
        let save = || self.graph.__save_in_memory(note).map_err(invalid);
        Ok(PyBytes::new(py, &interrupt::stoppable(py, save)?))
    }
}
