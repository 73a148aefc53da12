//! A table that goes out, as Python's objects, as bytes for NumPy, or through the Arrow C stream interface.

use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{
    ArrayRef, BooleanArray, Float64Array, Int64Array, LargeStringArray, RecordBatch, RecordBatchIterator,
    UInt64Array,
};
use fixpoint_io::{Cell, Key, Texts};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyMemoryError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule, PyList, PyTuple};

use crate::interrupt::{self, Pace};
use crate::names::Node;

/// What a column holds. Any of its cells may be empty.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Node,
    Integer,
    Float,
    /// A float that is whole or infinite. Python gets the whole ones as integers.
    Count,
    Flag,
}

/// A cell as Python has it.
#[inline(always)]
pub fn object<'py>(py: Python<'py>, cell: Cell<'_>, kind: Kind) -> PyResult<Bound<'py, PyAny>> {
    match cell {
        Cell::Text(name) => Node::from(name).into_pyobject(py),
        Cell::Integer(integer) => integer.into_bound_py_any(py),
        Cell::Number(float) if kind == Kind::Count && float.is_finite() => {
            (float as i64).into_bound_py_any(py)
        }
        Cell::Number(float) => float.into_bound_py_any(py),
        Cell::Flag(flag) => flag.into_bound_py_any(py),
        _ => Ok(py.None().into_bound(py)),
    }
}

#[derive(Clone, Copy)]
enum Held {
    Name(Key),
    Integer(i64),
    Float(f64),
    Flag(bool),
    Empty,
}

/// The type that holds all of a column.
#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Signed,
    Unsigned,
    Float,
    Flag,
    Text,
    /// Nodes of several types.
    Object,
}

/// The name of each column, and what it holds.
pub type Columns = Arc<[(&'static str, Kind)]>;

/// A copy of some rows.
#[pyclass(frozen, module = "fixpoint._native")]
pub struct Rows {
    columns: Columns,
    /// The type of a column of nodes if they fit it, so that a graph's tables agree.
    usual: Type,
    /// Row after row.
    cells: Vec<Held>,
    texts: Texts,
    pace: Pace,
}

impl Rows {
    pub fn new(columns: Columns, usual: Type) -> Self {
        Self { columns, usual, cells: Vec::new(), texts: Texts::default(), pace: Pace::default() }
    }

    /// Adds a row, which has a cell for each column.
    #[inline]
    pub fn push<'a>(&mut self, row: impl IntoIterator<Item = Cell<'a>>) -> PyResult<()> {
        self.pace.detached()?;
        if self.cells.try_reserve(self.columns.len()).is_err() {
            return Err(PyMemoryError::new_err(format!(
                "there is no room for more than {} rows",
                self.__len__()
            )));
        }
        row.into_iter().for_each(|cell| {
            self.cells.push(match cell {
                Cell::Text(name) => Held::Name(self.texts.push(name)),
                Cell::Integer(integer) => Held::Integer(integer),
                Cell::Number(float) => Held::Float(float),
                Cell::Flag(flag) => Held::Flag(flag),
                _ => Held::Empty,
            })
        });
        Ok(())
    }

    #[inline(always)]
    fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        match self.cells[row * self.columns.len() + column] {
            Held::Name(key) => Cell::Text(self.texts.get(key)),
            Held::Integer(integer) => Cell::Integer(integer),
            Held::Float(float) => Cell::Number(float),
            Held::Flag(flag) => Cell::Flag(flag),
            Held::Empty => Cell::Empty,
        }
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = Cell<'_>> {
        (0..self.__len__()).map(move |row| self.cell(row, column))
    }

    /// A column's integers or nodes.
    fn nodes(&self, column: usize) -> impl Iterator<Item = Option<Node<'_>>> {
        self.cells(column).map(|cell| match cell {
            Cell::Text(name) => Some(name.into()),
            Cell::Integer(integer) => Some(Node::Integer(integer)),
            _ => None,
        })
    }

    fn floats(&self, column: usize) -> impl Iterator<Item = Option<f64>> {
        self.cells(column).map(|cell| if let Cell::Number(float) = cell { Some(float) } else { None })
    }

    fn kind(&self, column: usize) -> PyResult<Kind> {
        self.columns
            .get(column)
            .map(|&(_, kind)| kind)
            .ok_or_else(|| PyIndexError::new_err("there is no such column"))
    }

    fn type_of(&self, column: usize) -> PyResult<Type> {
        let fits = |own: &Type| {
            self.nodes(column).flatten().all(|node| match own {
                Type::Signed => signed(node).is_some(),
                Type::Unsigned => unsigned(node).is_some(),
                _ => text(node).is_some(),
            })
        };
        let of_nodes = [self.usual, Type::Signed, Type::Unsigned, Type::Text];
        Ok(match self.kind(column)? {
            Kind::Integer => Type::Signed,
            Kind::Float | Kind::Count => Type::Float,
            Kind::Flag => Type::Flag,
            Kind::Node => of_nodes.into_iter().find(fits).unwrap_or(Type::Object),
        })
    }

    fn array(&self, column: usize) -> PyResult<ArrayRef> {
        let nodes = self.nodes(column);
        Ok(match self.type_of(column)? {
            Type::Signed => Arc::new(Int64Array::from_iter(nodes.map(|node| signed(node?)))),
            Type::Unsigned => Arc::new(UInt64Array::from_iter(nodes.map(|node| unsigned(node?)))),
            Type::Text => Arc::new(LargeStringArray::from_iter(nodes.map(|node| text(node?)))),
            Type::Float => Arc::new(Float64Array::from_iter(self.floats(column))),
            Type::Flag => {
                Arc::new(BooleanArray::from_iter(self.cells(column).map(|it| Some(it == Cell::Flag(true)))))
            }
            Type::Object => {
                return Err(PyTypeError::new_err(format!(
                    "the column {:?} has both ints and strs, or ints beyond 64 bits, and no Arrow type holds them; \
                     to_pandas() does",
                    self.columns[column].0
                )));
            }
        })
    }

    #[inline(always)]
    fn object<'py>(&self, py: Python<'py>, row: usize, column: usize) -> PyResult<Bound<'py, PyAny>> {
        object(py, self.cell(row, column), self.columns[column].1)
    }
}

fn signed(node: Node<'_>) -> Option<i64> {
    if let Node::Integer(integer) = node { Some(integer) } else { None }
}

fn unsigned(node: Node<'_>) -> Option<u64> {
    if let Node::Long(digits) = node { digits.parse().ok() } else { signed(node)?.try_into().ok() }
}

fn text(node: Node<'_>) -> Option<&str> {
    if let Node::Text(text) = node { Some(text) } else { None }
}

#[pymethods]
impl Rows {
    fn __len__(&self) -> usize {
        self.cells.len() / self.columns.len()
    }

    fn names(&self) -> Vec<&'static str> {
        self.columns.iter().map(|&(name, _)| name).collect()
    }

    fn column<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyList>> {
        self.kind(index)?;
        let (list, mut pace) = (PyList::empty(py), Pace::default());
        for row in 0..self.__len__() {
            pace.attached(py)?;
            list.append(self.object(py, row, index)?)?;
        }
        Ok(list)
    }

    /// Each row's last two cells after its key, which is its first cell or a tuple of the first two.
    fn triples(this: Bound<'_, Self>) -> PyResult<Triples> {
        this.get().kind(2)?;
        Ok(Triples { rows: this.unbind(), next: 0 })
    }

    /// A column's type as pandas calls it, and its bytes if NumPy has that type.
    fn packed<'py>(
        &self,
        py: Python<'py>,
        index: usize,
    ) -> PyResult<(&str, Option<Bound<'py, PyByteArray>>)> {
        let (name, words): (_, Option<Vec<_>>) = interrupt::stoppable(py, || {
            let (own, nodes) = (self.type_of(index)?, self.nodes(index));
            let is_full = || self.cells(index).all(|cell| cell != Cell::Empty);
            Ok(match own {
                Type::Signed if is_full() => {
                    ("int64", nodes.map(|it| signed(it?).map(i64::to_ne_bytes)).collect())
                }
                Type::Unsigned if is_full() => {
                    ("uint64", nodes.map(|it| unsigned(it?).map(u64::to_ne_bytes)).collect())
                }
                Type::Float => (
                    "float64",
                    Some(self.floats(index).map(|it| it.unwrap_or(f64::NAN).to_ne_bytes()).collect()),
                ),
                Type::Signed => ("Int64", None),
                Type::Unsigned => ("UInt64", None),
                Type::Flag => ("bool", None),
                Type::Text => ("str", None),
                Type::Object => ("object", None),
            })
        })?;
        Ok((name, words.map(|words| PyByteArray::new(py, words.as_flattened()))))
    }

    /// A capsule with a stream of all rows.
    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let arrays = interrupt::stoppable(py, || {
            let named =
                |(index, &(name, _))| interrupt::check().and_then(|()| Ok((name, self.array(index)?, true)));
            self.columns.iter().enumerate().map(named).collect::<PyResult<Vec<_>>>()
        })?;
        let batch =
            RecordBatch::try_from_iter_with_nullable(arrays).expect("there are columns, all of one length");
        let (schema, batches) = (batch.schema(), [Ok(batch)]);
        let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}

/// Makes each row's tuple when it is asked for, so that a loop over many needs no memory.
#[pyclass(module = "fixpoint._native")]
pub struct Triples {
    rows: Py<Rows>,
    next: usize,
}

#[pymethods]
impl Triples {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let (rows, row) = (self.rows.get(), self.next);
        let (width, item) = (rows.columns.len(), |column| rows.object(py, row, column));
        if row * width == rows.cells.len() {
            return Ok(None);
        }
        self.next += 1;
        let key = if width == 3 { item(0)? } else { (item(0)?, item(1)?).into_bound_py_any(py)? };
        (key, item(width - 2)?, item(width - 1)?).into_pyobject(py).map(Some)
    }
}
