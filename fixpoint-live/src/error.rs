//! Why a batch or a query was refused, in the user's names.

use std::fmt;

use fixpoint_core::Error as Cause;
use fixpoint_io::Names;

use crate::words::{place, quoted, round, size};

/// Why a call failed. The graph, its names and its queries are as they were.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    line: Option<u64>,
    reason: String,
    cause: Option<Box<Cause>>,
}

impl Error {
    pub(crate) fn new(line: Option<u64>, reason: impl fmt::Display) -> Self {
        Self { line, reason: reason.to_string(), cause: None }
    }

    #[doc(hidden)]
    pub fn __of_engine(line: Option<u64>, cause: Cause, names: &Names) -> Self {
        Self { line, reason: describe(&cause, names), cause: Some(Box::new(cause)) }
    }

    /// The [line](fixpoint_io::NamedBatch) of the update that is most likely at fault, if a batch was refused.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// What is wrong, without the line.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The engine's own error, if the refusal is its own. That calls nodes by number.
    pub fn cause(&self) -> Option<&Cause> {
        self.cause.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.map_or(Ok(()), |line| write!(formatter, "line {line}: "))?;
        formatter.write_str(&self.reason)
    }
}

impl std::error::Error for Error {}

fn describe(error: &Cause, names: &Names) -> String {
    match error {
        Cause::Edge { tail, head, reason, .. } => {
            format!("the edge {} -> {}: {reason}", quoted(names, *tail), quoted(names, *head))
        }
        Cause::Value { field, place: at, reason, .. } => {
            format!("the {field} of {}: {reason}", place(names, *at))
        }
        Cause::Cycle { cycle, .. } => {
            format!("the graph must be acyclic, but has the cycle {}", round(names, cycle))
        }
        Cause::Unbounded { cycle, .. } => {
            format!("no path is shortest, because of the negative cycle {}", round(names, cycle))
        }
        Cause::TooLarge { needed, limit, .. } => {
            format!("the table needs {} of memory, and the limit is {}", size(*needed), size(*limit))
        }
        Cause::NoConvergence { field, place: at, limit, .. } => {
            format!("the work limit of {limit} ran out at the {field} of {}", place(names, *at))
        }
        Cause::NotMonotone { field, place: at, old, new, .. } => {
            format!(
                "the {field} is not monotone: at {}, its function turned {old} into {new}",
                place(names, *at)
            )
        }
        _ => error.to_string(),
    }
}
