//! A batch that is being put together.

use fixpoint_io::{Edit, Name, NamedBatch};
use pyo3::prelude::*;

use crate::frame::{Frame, Role};
use crate::interrupt::{self, Pace};
use crate::names::told;
use crate::objects::{as_label, cell, node};

/// An update's line has its row, from 1, in so many bits. The others have the index of its table.
const ROW_BITS: u32 = 40;

/// Updates in order, each of which knows where it came from.
#[pyclass(module = "fixpoint._native")]
#[derive(Default)]
pub struct Edits {
    pub batch: NamedBatch,
    /// The title of each table.
    pub tables: Vec<String>,
}

/// The line of an update that is from no table.
const ALONE: u64 = u64::MAX << ROW_BITS;

#[pymethods]
impl Edits {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn __len__(&self) -> usize {
        self.batch.len()
    }

    fn add_edge(
        &mut self,
        u: &Bound<'_, PyAny>,
        v: &Bound<'_, PyAny>,
        weight: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let (tail, head) = (node(u, "source")?, node(v, "target")?);
        let subject = || format!("the weight of ({}, {})", told(tail.name()), told(head.name()));
        let weight = cell(weight)?.weight().map_err(|fault| fault.about(subject()))?;
        self.push(Edit::InsertEdge(tail.name(), head.name(), weight));
        Ok(())
    }

    fn remove_edge(&mut self, u: &Bound<'_, PyAny>, v: &Bound<'_, PyAny>) -> PyResult<()> {
        self.push(Edit::RemoveEdge(node(u, "source")?.name(), node(v, "target")?.name()));
        Ok(())
    }

    fn add_node(&mut self, n: &Bound<'_, PyAny>, label: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        let label = label.map(as_label).transpose()?;
        self.push(insertion(node(n, "node")?.name(), label.as_deref().map(Name::from)));
        Ok(())
    }

    fn remove_node(&mut self, n: &Bound<'_, PyAny>) -> PyResult<()> {
        self.push(Edit::RemoveNode(node(n, "node")?.name()));
        Ok(())
    }

    /// Adds all of a table's edges or nodes, or none.
    fn add_all(&mut self, py: Python<'_>, frame: &Frame) -> PyResult<()> {
        let edges = frame.edges().map(|(tail, head, weight)| Edit::InsertEdge(tail, head, weight));
        self.extend(py, frame, edges.chain(frame.nodes().map(|(node, label)| insertion(node, label))))
    }

    /// The same for their removal.
    fn remove_all(&mut self, py: Python<'_>, frame: &Frame) -> PyResult<()> {
        let edges = frame.edges().map(|(tail, head, _)| Edit::RemoveEdge(tail, head));
        self.extend(py, frame, edges.chain(frame.nodes().map(|(node, _)| Edit::RemoveNode(node))))
    }
}

pub fn insertion<'a>(node: Name<'a>, label: Option<Name<'a>>) -> Edit<Name<'a>> {
    label.map_or(Edit::InsertNode(node), |label| Edit::Label(node, label))
}

impl Edits {
    fn push(&mut self, edit: Edit<Name<'_>>) {
        self.batch.push(ALONE + self.batch.len() as u64, edit);
    }

    fn extend<'a>(
        &mut self,
        py: Python<'_>,
        frame: &Frame,
        edits: impl Iterator<Item = Edit<Name<'a>>> + Send,
    ) -> PyResult<()> {
        let (first, len) = (((self.tables.len() as u64) << ROW_BITS) + 1, self.batch.len());
        self.batch.__reserve(frame.count(Role::Source));
        self.tables.push(frame.title.clone());
        let (batch, mut pace) = (&mut self.batch, Pace::default());
        let push = move |(edit, line)| pace.detached().map(|()| batch.push(line, edit));
        interrupt::stoppable(py, move || edits.zip(first..).try_for_each(push))
            .inspect_err(|_| self.batch.__truncate(len))
    }

    /// The update at a line in words, after its table and row if it has them.
    pub fn place(&self, line: u64) -> Option<String> {
        let (_, edit) = self.batch.edits().find(|&(own, _)| own == line)?;
        let update = match edit {
            Edit::InsertEdge(tail, head, _) => format!("adding ({}, {})", told(tail), told(head)),
            Edit::RemoveEdge(tail, head) => format!("removing ({}, {})", told(tail), told(head)),
            Edit::InsertNode(node) | Edit::Label(node, _) | Edit::Mention(node) => {
                format!("adding {}", told(node))
            }
            Edit::RemoveNode(node) => format!("removing {}", told(node)),
        };
        Some(match self.tables.get((line >> ROW_BITS) as usize) {
            Some(title) => format!("{title}, row {}, {update}", line % (1 << ROW_BITS) - 1),
            None => update,
        })
    }
}
