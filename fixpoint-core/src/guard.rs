//! Turning a panic in an algorithm's functions into an error.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::error::Error;

/// Runs `work` for the named field. The undo log makes going on after a panic safe: each variable is logged before
/// it is written.
pub(crate) fn guard<T>(field: &'static str, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(panic(field, payload)))
}

fn panic(field: &'static str, payload: Box<dyn Any + Send>) -> Error {
    let text =
        payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
    Error::Panic { field, message: text.unwrap_or("no message").to_owned() }
}
