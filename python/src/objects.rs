//! Reading single values among Python's objects.

use pyo3::exceptions::PyException;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString};

use crate::cell::{Cell, Spelled};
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
