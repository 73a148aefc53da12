//! Reading a table that Python holds column by column.

use pyo3::buffer::{Element, ElementType, PyUntypedBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrow::Stream;
use crate::cell::Cell;
use crate::frame::{Frame, Role};
use crate::interrupt::{self, Pace};
use crate::objects::cell;

/// Reads a column for each role. Each is a `Stream`, a buffer of numbers, or anything else that can be iterated.
#[pyfunction]
pub fn from_columns(title: String, columns: Vec<(Role, Bound<'_, PyAny>)>) -> PyResult<Frame> {
    let mut frame = Frame::new(title);
    for &(role, ref column) in &columns {
        if let Ok(stream) = column.cast::<Stream>() {
            stream.try_borrow_mut()?.read_into(column.py(), &mut frame, &[(role, 0)])?;
        } else if !read_buffer(&mut frame, role, column)? {
            let mut pace = Pace::default();
            frame.reserve(role, column.len().unwrap_or(0))?;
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
        frame.reserve(role, buffer.item_count())?;
        let values = buffer.to_vec(py)?;
        interrupt::stoppable(py, move || frame.extend(role, values.into_iter().map(cell)))?;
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
