//! Keeping a query on a live graph, and reading its answer.

use std::sync::Arc;

use fixpoint_algorithms::Pattern;
use fixpoint_io::{Cell, Names};
use fixpoint_live::{QueryId, Row, Table};
use pyo3::prelude::*;

use crate::algorithms::{Algorithm, Arguments};
use crate::errors::{invalid, refused};
use crate::interrupt;
use crate::live::Live;
use crate::names::{Node, retell};
use crate::objects::{node, possible_node};
use crate::rows::{Columns, Kind, Rows, object};
use crate::sketch::Sketch;

/// So few changes are listed in less time than another thread could make use of.
const FEW: u64 = 1024;

/// The package's `Question`.
#[derive(FromPyObject)]
struct Question<'py> {
    algorithm: String,
    sources: Vec<Bound<'py, PyAny>>,
    alpha: f64,
    tol: f64,
    pattern_labels: Vec<(Bound<'py, PyAny>, String)>,
    pattern_edges: Vec<(usize, usize)>,
    memory_limit: u64,
}

/// A query that is kept on a graph.
#[pyclass(frozen, module = "fixpoint._native")]
pub struct Answer {
    live: Py<Live>,
    id: QueryId,
    algorithm: &'static Algorithm,
    /// Those of the key, and then `old` and `new`.
    changes: Columns,
}

impl Answer {
    /// The graph, unless the query has been closed.
    #[inline]
    fn live<'py>(&self, py: Python<'py>) -> PyResult<PyRef<'py, Live>> {
        let live = self.live.bind(py).try_borrow()?;
        if live.queries.contains(&self.id) { Ok(live) } else { Err(invalid("the query is closed")) }
    }

    /// Reads the whole table without the interpreter's lock.
    fn read<T: Send>(
        &self,
        py: Python<'_>,
        read: impl FnOnce(&Live, Table<'_>) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let live = &*self.live(py)?;
        interrupt::stoppable(py, || read(live, live.graph.table(self.id)))
    }

    /// The value in a row, or that of a key without one.
    #[inline]
    fn value<'a>(&self, row: Option<&'a Row<'_>>) -> Cell<'a> {
        match self.algorithm.value {
            Some(index) => row.and_then(|row| row.cells().nth(index)).unwrap_or(Cell::Empty),
            None => Cell::Flag(row.is_some()),
        }
    }

    fn list_changes(&self, live: &Live, table: &Table<'_>) -> PyResult<Rows> {
        let mut rows = live.rows(Arc::clone(&self.changes));
        table.__replacements(|old, new| {
            let values = [self.value(old), self.value(new)];
            match new.or(old) {
                Some(row) if values[0] != values[1] || old.is_none() || new.is_none() => {
                    rows.push(row.cells().take(self.algorithm.keys).chain(values))
                }
                _ => Ok(()),
            }
        })?;
        Ok(rows)
    }
}

#[pymethods]
impl Answer {
    #[new]
    fn new(live: Bound<'_, Live>, question: Question<'_>) -> PyResult<Self> {
        let algorithm = Algorithm::named(&question.algorithm);
        let algorithm =
            algorithm.ok_or_else(|| invalid(format!("there is no algorithm {:?}", question.algorithm)))?;
        let sources = question.sources.iter().map(|source| Ok(node(source, "source")?.name().to_string()));
        let sources = sources.collect::<PyResult<Vec<_>>>()?;
        let (mut own, mut keys, mut labels) = (live.try_borrow_mut()?, Names::new(), Vec::new());
        for (key, label) in &question.pattern_labels {
            keys.intern(node(key, "pattern's node")?.name()).map_err(invalid)?;
            labels.push(own.graph.label(label).map_err(invalid)?);
        }
        let arguments = Arguments {
            sources: &Vec::from_iter(sources.iter().map(String::as_str)),
            alpha: question.alpha,
            tol: question.tol,
            pattern: Pattern::new(labels, question.pattern_edges).map_err(invalid)?,
            options: own.options().memory_limit(question.memory_limit),
        };
        let keep = |graph: &mut _| (algorithm.keep)(graph, arguments);
        let id = own.change(live.py(), true, keep, |graph, id| _ = graph.release(id))?;
        let id = id.map_err(|error| refused(None, &error))?;
        own.graph.name_keys(id, keys);
        own.queries.push(id);
        let keys =
            own.graph.table(id).columns().into_iter().take(algorithm.keys).map(|name| (name, Kind::Node));
        let changes = keys.chain(["old", "new"].map(|name| (name, algorithm.value_kind()))).collect();
        drop(own);
        Ok(Self { live: live.unbind(), id, algorithm, changes })
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        let mut live = self.live.bind(py).try_borrow_mut()?;
        live.queries.retain(|&id| id != self.id);
        live.graph.release(self.id);
        Ok(())
    }

    /// The number of nodes.
    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(self.live(py)?.graph.view().node_count())
    }

    fn __contains__(&self, n: &Bound<'_, PyAny>) -> PyResult<bool> {
        Ok(self.live(n.py())?.find(n)?.is_some())
    }

    /// A node's value.
    fn get<'py>(&self, n: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let live = self.live(n.py())?;
        let row = live.graph.table(self.id).row(live.graph.names().name(live.number(n)?));
        object(n.py(), self.value(row.as_ref()), self.algorithm.value_kind())
    }

    /// A pair's value, which is `None` or `False` if it has no row.
    fn get_pair<'py>(
        &self,
        first: &Bound<'py, PyAny>,
        second: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let live = self.live(first.py())?;
        let (table, number) = (live.graph.table(self.id), live.number(first)?);
        let row = possible_node(second)?.and_then(|second| table.__row_of(number, second.name()));
        object(first.py(), self.value(row.as_ref()), self.algorithm.value_kind())
    }

    /// The keys and values of all rows, or of the pairs that begin with `first`.
    #[pyo3(signature = (first = None))]
    fn items(&self, py: Python<'_>, first: Option<&Bound<'_, PyAny>>) -> PyResult<Rows> {
        let first = first.map(|first| self.live(py)?.number(first)).transpose()?;
        self.read(py, |live, table| {
            let mut rows = live.rows(&self.changes[..=self.algorithm.keys]);
            let push = |row: Row<'_>| {
                rows.push(row.cells().take(self.algorithm.keys).chain([self.value(Some(&row))]))
            };
            match first {
                Some(first) => table.__rows_from(first).into_iter().try_for_each(push),
                None => table.rows().try_for_each(push),
            }?;
            Ok(rows)
        })
    }

    /// All rows with all their columns.
    fn table(&self, py: Python<'_>) -> PyResult<Rows> {
        self.read(py, |live, table| {
            let table = table.with_parents();
            let mut rows = live.rows(Vec::from_iter(
                table.columns().into_iter().zip(self.algorithm.columns.iter().copied()),
            ));
            table.rows().try_for_each(|row| rows.push(row.cells()))?;
            Ok(rows)
        })
    }

    /// Each key whose value the last batch changed, with the old and the new one.
    fn changes(&self, py: Python<'_>) -> PyResult<Rows> {
        let live = self.live(py)?;
        let table = live.graph.table(self.id);
        if self.algorithm.keys == 1 && table.work().changed <= FEW {
            return self.list_changes(&live, &table);
        }
        self.read(py, |live, table| self.list_changes(live, &table))
    }

    /// A best path to `target`, which is from `source` where paths belong to pairs.
    fn path<'py>(
        &self,
        source: &Bound<'py, PyAny>,
        target: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let live = self.live(target.py())?;
        let path = (self.algorithm.path)(&live.graph, self.id, [live.number(source)?, live.number(target)?]);
        path.map(|path| Vec::from_iter(path.into_iter().map(|node| live.node(node))))
            .into_pyobject(target.py())
    }

    #[pyo3(signature = (n, source = None))]
    fn why(&self, n: &Bound<'_, PyAny>, source: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<String>> {
        let live = self.live(n.py())?;
        let name = |node| PyResult::Ok(live.graph.names().name(live.number(node)?).to_string());
        let (node, source) = (name(n)?, source.map(name).transpose()?);
        self.read(n.py(), |_, table| {
            let lines = table.why(&node, source.as_deref()).map_err(|error| refused(None, &error))?;
            Ok(lines.iter().map(|line| retell(line)).collect())
        })
    }

    /// The counters of the last run or batch.
    fn work(&self, py: Python<'_>) -> PyResult<(u64, u64, u64, u64, bool)> {
        let work = self.live(py)?.graph.table(self.id).work();
        Ok((work.evaluated, work.edges_read, work.taken_back, work.changed, work.recomputed))
    }

    /// What the last batch affected, if that is still known.
    fn sketch(&self, py: Python<'_>) -> PyResult<Option<Sketch>> {
        self.read(py, |live, table| {
            let name = |node| match live.node(node) {
                Node::Integer(integer) => integer.to_string(),
                Node::Long(text) | Node::Text(text) => text.into(),
            };
            Ok(table.__area().map(|area| Sketch::new(table.__sketch(&area), live.is_directed(), &name)))
        })
    }
}
