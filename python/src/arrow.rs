//! Reading tables and columns through the Arrow C stream interface.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream};
use arrow_array::temporal_conversions::as_datetime;
use arrow_array::types::{
    Date32Type, Date64Type, Decimal32Type, Decimal64Type, Decimal128Type, Float16Type, Float32Type,
    Float64Type, Int64Type, TimestampMicrosecondType, TimestampMillisecondType, TimestampNanosecondType,
    TimestampSecondType,
};
use arrow_array::{Array, ArrayReader, ArrowPrimitiveType, downcast_integer};
use arrow_schema::{DataType, FieldRef, TimeUnit};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::cell::Cell;
use crate::frame::{Frame, Role};
use crate::interrupt;

/// A stream that has been opened. It can be read once.
#[pyclass(module = "fixpoint._native")]
pub struct Stream {
    title: String,
    /// The lock is never taken. It lets Python hand the stream from thread to thread.
    reader: Mutex<ArrayStreamReader>,
    field: FieldRef,
}

#[pymethods]
impl Stream {
    #[new]
    fn new(title: String, table: &Bound<'_, PyAny>) -> PyResult<Self> {
        let capsule = table.call_method0(intern!(table.py(), "__arrow_c_stream__"))?;
        let pointer = capsule.cast::<PyCapsule>()?.pointer_checked(Some(c"arrow_array_stream"))?;
        // SAFETY: by the Arrow PyCapsule interface, a capsule of this name holds a valid stream, which its consumer may
        // move out. That leaves a released one for the capsule's destructor.
        let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) };
        // A producer may wait for threads that need the interpreter.
        let reader = table.py().detach(|| import(&title, || ArrayStreamReader::try_new(stream)))?;
        Ok(Self { title, field: reader.field().clone(), reader: Mutex::new(reader) })
    }

    /// The names of a table's columns, or `None` for a single column.
    fn names(&self) -> Option<Vec<&str>> {
        let DataType::Struct(fields) = self.field.data_type() else { return None };
        Some(fields.iter().map(|field| field.name().as_str()).collect())
    }

    /// Reads the column with each index for its role.
    fn read(&mut self, py: Python<'_>, columns: Vec<(Role, usize)>) -> PyResult<Frame> {
        let mut frame = Frame::new(self.title.clone());
        self.read_into(py, &mut frame, &columns).map(|()| frame)
    }
}

impl Stream {
    pub fn read_into(
        &mut self,
        py: Python<'_>,
        frame: &mut Frame,
        columns: &[(Role, usize)],
    ) -> PyResult<()> {
        let Self { title, reader, .. } = self;
        let reader = reader.get_mut().unwrap_or_else(PoisonError::into_inner);
        interrupt::stoppable(py, move || {
            while let Some(chunk) = import(title, || reader.next().transpose())? {
                interrupt::check()?;
                let (all, rows) = match chunk.as_struct_opt() {
                    Some(table) => (table.columns(), table.nulls()),
                    None => (std::slice::from_ref(&chunk), None),
                };
                for &(role, index) in columns {
                    let column =
                        all.get(index).ok_or_else(|| PyIndexError::new_err("there is no such column"))?;
                    frame.reserve(role, column.len())?;
                    let is_full = rows.is_none() && column.null_count() == 0;
                    match (column.as_primitive_opt::<Int64Type>(), column.as_primitive_opt::<Float64Type>()) {
                        (Some(all), _) if is_full => {
                            frame.extend(role, all.values().iter().map(|&it| Cell::Integer(it)))
                        }
                        (_, Some(all)) if is_full => {
                            frame.extend(role, all.values().iter().map(|&it| Cell::Float(it)))
                        }
                        _ => {
                            import(title, || column.to_data().validate_full())?;
                            let (cell, is_null) =
                                (cells(column), |row| rows.is_some_and(|rows| rows.is_null(row)));
                            frame.extend(
                                role,
                                (0..column.len())
                                    .map(|row| if is_null(row) { Cell::Missing } else { cell(row) }),
                            )
                        }
                    }?;
                }
            }
            Ok(())
        })
    }
}

/// The importer asserts some of what a producer must keep to, and returns errors for the rest.
fn import<T>(title: &str, work: impl FnOnce() -> Result<T, arrow_schema::ArrowError>) -> PyResult<T> {
    let reason = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it breaks the rules of the Arrow interface".into(),
    };
    Err(PyValueError::new_err(format!("{title}: the table cannot be read: {reason}")))
}

/// Gives the cell in each row of a column.
type Cells<'a> = Box<dyn Fn(usize) -> Cell<'a> + 'a>;

fn cells(column: &dyn Array) -> Cells<'_> {
    let present = present_cells(column);
    match column.logical_nulls() {
        Some(nulls) => Box::new(move |row| if nulls.is_null(row) { Cell::Missing } else { present(row) }),
        None => present,
    }
}

fn present_cells(column: &dyn Array) -> Cells<'_> {
    macro_rules! integers {
        ($type:ty) => {
            primitives::<$type>(column, |integer| Cell::of_integer(integer.into()))
        };
    }
    downcast_integer! {
        column.data_type() => (integers),
        DataType::Float16 => primitives::<Float16Type>(column, |float| Cell::Float(float.into())),
        DataType::Float32 => primitives::<Float32Type>(column, |float| Cell::Float(float.into())),
        DataType::Float64 => primitives::<Float64Type>(column, Cell::Float),
        &DataType::Decimal32(_, scale) => primitives::<Decimal32Type>(column, move |it| decimal(it.into(), scale)),
        &DataType::Decimal64(_, scale) => primitives::<Decimal64Type>(column, move |it| decimal(it.into(), scale)),
        &DataType::Decimal128(_, scale) => primitives::<Decimal128Type>(column, move |it| decimal(it, scale)),
        DataType::Utf8 => texts(column.as_string::<i32>()),
        DataType::LargeUtf8 => texts(column.as_string::<i64>()),
        DataType::Utf8View => texts(column.as_string_view()),
        DataType::Date32 => dates::<Date32Type>(column, false),
        DataType::Date64 => dates::<Date64Type>(column, false),
        DataType::Timestamp(unit, zone) => match unit {
            TimeUnit::Second => dates::<TimestampSecondType>(column, zone.is_some()),
            TimeUnit::Millisecond => dates::<TimestampMillisecondType>(column, zone.is_some()),
            TimeUnit::Microsecond => dates::<TimestampMicrosecondType>(column, zone.is_some()),
            TimeUnit::Nanosecond => dates::<TimestampNanosecondType>(column, zone.is_some()),
        },
        DataType::Dictionary(..) if !column.as_any_dictionary().values().is_empty() => {
            let dictionary = column.as_any_dictionary();
            let (keys, value) = (dictionary.normalized_keys(), present_cells(dictionary.values()));
            Box::new(move |row| value(keys[row]))
        }
        other => Box::new(move |_| Cell::Other(other.to_string())),
    }
}

fn primitives<'a, T: ArrowPrimitiveType>(
    column: &'a dyn Array,
    cell: impl Fn(T::Native) -> Cell<'a> + 'a,
) -> Cells<'a> {
    let values = column.as_primitive::<T>().values();
    Box::new(move |row| cell(values[row]))
}

fn texts<'a>(column: impl arrow_array::ArrayAccessor<Item = &'a str> + 'a) -> Cells<'a> {
    Box::new(move |row| Cell::Text(column.value(row)))
}

fn dates<T: ArrowPrimitiveType<Native: Into<i64>>>(column: &dyn Array, has_zone: bool) -> Cells<'_> {
    let zone = if has_zone { "Z" } else { "" };
    primitives::<T>(column, move |count| match as_datetime::<T>(count.into()) {
        Some(date) => Cell::Date(format!("{date:?}{zone}")),
        None => Cell::Broken("is a date out of range"),
    })
}

fn decimal(digits: i128, scale: i8) -> Cell<'static> {
    match scale {
        0 => Cell::of_integer(digits),
        _ => Cell::Float(format!("{digits}e{}", -i32::from(scale)).parse().unwrap_or(f64::NAN)),
    }
}
