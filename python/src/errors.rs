//! The library's errors as built-in exceptions.

use std::io::{self, ErrorKind};

use fixpoint_core::Error as Refusal;
use fixpoint_io::Cause;
use pyo3::exceptions::{PyKeyError, PyMemoryError, PyOSError, PyOverflowError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::names::retell;

pub fn invalid(reason: impl ToString) -> PyErr {
    PyValueError::new_err(reason.to_string())
}

/// For a batch or a query that was refused, at a `place` if there is one.
pub fn refused(place: Option<String>, error: &fixpoint_live::Error) -> PyErr {
    let message = place.map(|place| place + ": ").unwrap_or_default() + &retell(error.reason());
    match error.cause() {
        Some(Refusal::TooLarge { needed, .. }) => {
            PyMemoryError::new_err(format!("{message}; memory_limit={needed} allows it"))
        }
        Some(Refusal::Value { .. }) => PyOverflowError::new_err(message),
        Some(
            Refusal::Edge { .. } | Refusal::Params { .. } | Refusal::Cycle { .. } | Refusal::Unbounded { .. },
        )
        | None => PyValueError::new_err(message),
        Some(_) => PyRuntimeError::new_err(message),
    }
}

/// For a file: an `OSError` if it cannot be read or written, and a `ValueError` if what it holds is at fault.
pub fn of_file(error: fixpoint_io::Error) -> PyErr {
    let Cause::Io(cause) = error.cause() else { return invalid(error) };
    match (cause.raw_os_error().filter(|_| cfg!(unix)), cause.kind()) {
        (Some(number), _) => {
            let words = cause.to_string();
            let words = words.split(" (os error").next().unwrap_or_default().to_owned();
            PyOSError::new_err((number, words, error.file().to_owned()))
        }
        (None, kind @ (ErrorKind::NotFound | ErrorKind::PermissionDenied | ErrorKind::IsADirectory)) => {
            io::Error::new(kind, error.to_string()).into()
        }
        (None, _) if cause.raw_os_error().is_some() => PyOSError::new_err(error.to_string()),
        (None, _) => invalid(error),
    }
}

/// For a key that is not there. It is wrapped, since a tuple would be taken for several arguments.
pub fn missing(key: &Bound<'_, PyAny>) -> PyErr {
    PyKeyError::new_err((key.clone().unbind(),))
}
