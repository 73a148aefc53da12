//! Reading a table that Python holds row by row.

use pyo3::exceptions::{PyKeyError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyInt, PyMapping, PySequence, PyString, PyTuple};

use crate::cell::Cell;
use crate::frame::{Frame, Role};
use crate::interrupt::Pace;
use crate::objects::cell;

/// Reads rows that have these roles in order, of which the first `least` must be there. In place of a weight or a
/// label there may be a dict, which has it under `key`.
#[pyfunction]
pub fn from_rows(
    title: &str,
    rows: &Bound<'_, PyAny>,
    roles: Vec<Role>,
    least: usize,
    key: &Bound<'_, PyAny>,
) -> PyResult<Frame> {
    let (shape, mut frame, mut pace) =
        (Shape { title, roles: &roles, least }, Frame::new(title.into()), Pace::default());
    // Other collections may count their rows one by one.
    let count = rows.cast::<PySequence>().map_or(0, |rows| rows.len().unwrap_or(0));
    roles.iter().take(least).try_for_each(|&role| frame.reserve(role, count))?;
    // Whether any dict has a weight, once there has been a dict in a weight's place.
    let mut is_key_known = None;
    for (index, row) in rows.try_iter()?.enumerate() {
        pace.attached(rows.py())?;
        let mut values = shape.check(index, row?)?.into_iter();
        for &role in &roles {
            let mut value = values.next();
            if let (Role::Weight | Role::Label, Some(Ok(data))) =
                (role, value.as_ref().map(Bound::cast::<PyDict>))
            {
                value = data.get_item(key)?;
                if role == Role::Weight && is_key_known != Some(true) {
                    is_key_known = Some(value.is_some());
                }
            }
            match (&value, role) {
                (_, Role::Ignored) => {}
                (Some(value), _) => frame.push(role, cell(value)?)?,
                (None, Role::Weight) => frame.push(role, Cell::Integer(1))?,
                (None, _) => frame.push(role, Cell::Missing)?,
            }
        }
    }
    if is_key_known == Some(false) && key.ne("weight")? {
        return Err(PyKeyError::new_err(format!(
            "{title}: no edge has the attribute {key:?} for the weight"
        )));
    }
    Ok(frame)
}

/// What a table's rows must be like.
struct Shape<'a> {
    title: &'a str,
    roles: &'a [Role],
    least: usize,
}

impl Shape<'_> {
    /// A row's items.
    #[inline]
    fn check<'py>(&self, index: usize, row: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
        let Self { title, roles, least } = *self;
        let at_row = |fault: &str| format!("{title}, row {index}: {fault}");
        let expected = |found: &dyn std::fmt::Display| {
            let words = Vec::from_iter(roles.iter().take(least).map(|role| role.word()));
            PyTypeError::new_err(at_row(&format!("expected ({}), not {found}", words.join(", "))))
        };
        if index == 0
            && let Ok(fields) = row.getattr("_fields").and_then(|fields| fields.extract::<Vec<String>>())
            && self.is_contradicted_by(&fields)
        {
            return Err(expected(&format_args!("({})", fields.join(", "))));
        }
        let items = match items(&row)? {
            Some(items) => items,
            None if least == 1 => return PyTuple::new(row.py(), [row]),
            None => return Err(expected(&row.get_type().name()?)),
        };
        // Where a node could stand alone, two items are more likely a node or an edge than a node and its label.
        if least == 1 && items.len() > 1 && !items.get_item(1)?.is_instance_of::<PyDict>() {
            return Err(PyTypeError::new_err(at_row("the node is a tuple, and must be an int or a str")));
        }
        if !(least..=roles.len()).contains(&items.len()) {
            let wanted =
                if least == roles.len() { least.to_string() } else { format!("{least} or {}", roles.len()) };
            return Err(PyValueError::new_err(at_row(&format!(
                "expected {wanted} items, not {}",
                items.len()
            ))));
        }
        Ok(items)
    }

    /// Whether a named tuple has a role elsewhere, or begins with the index of pandas' `itertuples`.
    fn is_contradicted_by(&self, fields: &[String]) -> bool {
        let is_misplaced = |(at, role): (usize, &Role)| {
            *role != Role::Ignored
                && fields.iter().position(|field| field == role.word()).is_some_and(|it| it != at)
        };
        fields.first().is_some_and(|first| first == "Index")
            || self.roles.iter().enumerate().any(is_misplaced)
    }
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
