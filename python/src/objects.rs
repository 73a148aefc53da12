//! Reading Python's own objects: single values, rows of them, and columns, which may be buffers.

use pyo3::buffer::{Element, ElementType, PyUntypedBuffer};
use pyo3::exceptions::{PyException, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyMapping, PySequence, PyString, PyTuple};

use crate::arrow::Stream;
use crate::cell::{Cell, Spelled};
use crate::frame::{Frame, Role};
use crate::interrupt::{self, Pace};
use crate::names::Node;

/// What an object is as a cell. It fails only as the object's own methods do.
#[inline]
pub fn cell<'a>(object: &'a Bound<'_, PyAny>) -> PyResult<Cell<'a>> {
    if let Ok(integer) = object.cast_exact::<PyInt>() {
        Ok(integer.extract().map_or_else(|_| long(integer), Cell::Integer))
    } else if let Ok(text) = object.cast::<PyString>() {
        Ok(text.to_str().map_or(Cell::Broken("has a lone surrogate, which UTF-8 cannot hold"), Cell::Text))
    } else if let Ok(float) = object.cast::<PyFloat>() {
        Ok(Cell::Float(float.value()))
    } else {
        unusual(object)
    }
}

fn long(integer: &Bound<'_, PyAny>) -> Cell<'static> {
    integer.str().map_or(Cell::Broken("has too many digits"), |digits| Cell::Long(digits.to_string()))
}

/// The values of NumPy, pandas and the standard library, known by what they can do.
fn unusual(object: &Bound<'_, PyAny>) -> PyResult<Cell<'static>> {
    let (py, class) = (object.py(), object.get_type());
    let name = class.name()?.to_string();
    let unless_refused = |outcome: PyResult<Cell<'static>>| match outcome {
        Err(error) if error.is_instance_of::<PyException>(py) => Ok(Cell::Other(name.clone())),
        outcome => outcome,
    };
    match name.as_str() {
        "NoneType" | "NAType" | "NaTType" => Ok(Cell::Missing),
        "datetime64" => {
            let text = object.str()?.to_string();
            Ok(if text == "NaT" { Cell::Missing } else { Cell::Date(text) })
        }
        "bool" | "bool_" | "timedelta64" | "ndarray" | "bytes_" | "complex64" | "complex128" => {
            Ok(Cell::Other(name))
        }
        _ if class.hasattr(intern!(py, "__index__"))? => {
            let integer = || py.get_type::<PyInt>().call1((object,));
            unless_refused(object.extract().map(Cell::Integer).or_else(|_| Ok(long(&integer()?))))
        }
        _ if class.hasattr(intern!(py, "__float__"))? => unless_refused(object.extract().map(Cell::Float)),
        _ if class.hasattr(intern!(py, "isoformat"))? => unless_refused(
            object.call_method0(intern!(py, "isoformat")).and_then(|it| it.extract()).map(Cell::Date),
        ),
        _ => Ok(Cell::Other(name)),
    }
}

/// The name of a node. Errors call it by its `role`.
#[inline]
pub fn node<'a>(object: &'a Bound<'_, PyAny>, role: &str) -> PyResult<Spelled<'a>> {
    cell(object)?.node().map_err(|fault| fault.about(format_args!("the {role}")))
}

/// The name of a node, unless no node can be this object.
#[inline]
pub fn possible_node<'a>(object: &'a Bound<'_, PyAny>) -> PyResult<Option<Spelled<'a>>> {
    Ok(cell(object)?.node().ok())
}

/// The plain int or str that an object is as a node.
#[pyfunction]
pub fn as_node<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    Node::from(node(object, "node")?.name()).into_pyobject(object.py())
}

/// The text that an object is as a label.
#[pyfunction]
pub fn as_label(object: &Bound<'_, PyAny>) -> PyResult<String> {
    Ok(cell(object)?.word().map_err(|fault| fault.about("the label"))?.name().to_string())
}

/// Reads rows that have these roles in order, of which the first `least` must be there. In place of a weight or a
/// label there may be a dict, which has it under `key`.
#[pyfunction]
pub fn from_rows(
    title: String,
    rows: &Bound<'_, PyAny>,
    roles: Vec<Role>,
    least: usize,
    key: &Bound<'_, PyAny>,
) -> PyResult<Frame> {
    let (py, mut frame, mut pace) = (rows.py(), Frame::new(title), Pace::default());
    for (index, row) in rows.try_iter()?.enumerate() {
        pace.attached(py)?;
        let (row, place) = (row?, |frame: &Frame| format!("{}, row {index}", frame.title));
        let expected = || Vec::from_iter(roles[..least].iter().map(|role| role.word())).join(", ");
        let row = match items(&row)? {
            Some(items) => items,
            None if least == 1 => PyTuple::new(py, [row])?,
            None => {
                let (place, found) = (place(&frame), row.get_type().name()?);
                return Err(PyTypeError::new_err(format!("{place}: expected ({}), not {found}", expected())));
            }
        };
        // A tuple of two where a node could stand alone is more likely meant as a node, or as an edge.
        if least == 1 && row.len() > 1 && !row.get_item(1)?.is_instance_of::<PyDict>() {
            let fault = "the node is a tuple, and must be an int or a str";
            return Err(PyTypeError::new_err(format!("{}: {fault}", place(&frame))));
        }
        if !(least..=roles.len()).contains(&row.len()) {
            let (place, most, found) = (place(&frame), roles.len(), row.len());
            let wanted = if least == most { most.to_string() } else { format!("{least} or {most}") };
            return Err(PyValueError::new_err(format!("{place}: expected {wanted} items, not {found}")));
        }
        let mut values = row.iter();
        for &role in &roles {
            let mut value = values.next();
            if let Some(Ok(data)) = value
                .as_ref()
                .filter(|_| matches!(role, Role::Weight | Role::Label))
                .map(Bound::cast::<PyDict>)
            {
                value = data.get_item(key)?;
            }
            match (&value, role) {
                (_, Role::Ignored) => {}
                (Some(value), _) => frame.push(role, cell(value)?)?,
                (None, Role::Weight) => frame.push(role, Cell::Integer(1))?,
                (None, _) => frame.push(role, Cell::Missing)?,
            }
        }
    }
    Ok(frame)
}

/// The items of a row, if it is a sequence and no text.
#[inline]
fn items<'py>(row: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyTuple>>> {
    if let Ok(tuple) = row.cast::<PyTuple>() {
        return Ok(Some(tuple.clone()));
    }
    let is_text = row.is_instance_of::<PyString>()
        || row.is_instance_of::<PyBytes>()
        || row.is_instance_of::<PyByteArray>();
    if is_text || row.is_instance_of::<PyInt>() || row.cast::<PyMapping>().is_ok() {
        return Ok(None);
    }
    let is_sequence = row.cast::<PySequence>().is_ok() || row.get_type().name()? == "ndarray";
    is_sequence.then(|| Ok(row.py().get_type::<PyTuple>().call1((row,))?.cast_into()?)).transpose()
}

/// Reads a column for each role. Each is a `Stream`, a buffer of numbers, or anything else that can be iterated.
#[pyfunction]
pub fn from_columns(title: String, columns: Vec<(Role, Bound<'_, PyAny>)>) -> PyResult<Frame> {
    let mut frame = Frame::new(title);
    for &(role, ref column) in &columns {
        if let Ok(stream) = column.cast::<Stream>() {
            stream.try_borrow_mut()?.read_into(column.py(), &mut frame, &[(role, 0)])?;
        } else if !read_buffer(&mut frame, role, column)? {
            let mut pace = Pace::default();
            for value in column.try_iter()? {
                pace.attached(column.py())?;
                frame.push(role, cell(&value?)?)?;
            }
        }
        let (first, title) = (columns[0].0, &frame.title);
        if frame.count(role) != frame.count(first) {
            let [first, other] =
                [first, role].map(|role| format!("{} for the {}", frame.count(role), role.word()));
            return Err(PyValueError::new_err(format!(
                "{title}: the columns differ in length: {first}, {other}"
            )));
        }
    }
    Ok(frame)
}

/// Says whether the column is a buffer of numbers as this machine has them.
fn read_buffer(frame: &mut Frame, role: Role, column: &Bound<'_, PyAny>) -> PyResult<bool> {
    fn read<T: Element + Send>(
        (frame, role, py): (&mut Frame, Role, Python<'_>),
        buffer: PyUntypedBuffer,
        cell: impl Fn(T) -> Cell<'static> + Send,
    ) -> PyResult<bool> {
        let Ok(buffer) = buffer.into_typed::<T>() else { return Ok(false) };
        let (values, mut pace) = (buffer.to_vec(py)?, Pace::default());
        frame.reserve(role, values.len());
        interrupt::stoppable(py, move || {
            values
                .into_iter()
                .try_for_each(|value| pace.detached().and_then(|()| frame.push(role, cell(value))))
        })?;
        Ok(true)
    }

    let is_native = |buffer: &PyUntypedBuffer| buffer.dimensions() == 1 && buffer.format().count_bytes() == 1;
    let Some(buffer) = PyUntypedBuffer::get(column).ok().filter(is_native) else { return Ok(false) };
    let place = (frame, role, column.py());
    match ElementType::from_format(buffer.format()) {
        ElementType::SignedInteger { bytes: 8 } => read(place, buffer, Cell::Integer),
        ElementType::SignedInteger { bytes: 4 } => read(place, buffer, |it: i32| Cell::Integer(it.into())),
        ElementType::UnsignedInteger { bytes: 8 } => {
            read(place, buffer, |it: u64| Cell::of_integer(it.into()))
        }
        ElementType::UnsignedInteger { bytes: 4 } => read(place, buffer, |it: u32| Cell::Integer(it.into())),
        ElementType::Float { bytes: 4 } => read(place, buffer, |it: f32| Cell::Float(it.into())),
        ElementType::Float { bytes: 8 } => read(place, buffer, Cell::Float),
        _ => Ok(false),
    }
}
