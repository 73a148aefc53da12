//! Messages and exit statuses.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use fixpoint_core::Error;
use fixpoint_io::Names;

use crate::limits::size;
use crate::progress;
use crate::words::{place, round};

/// Why a run ends without success.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    File(#[from] fixpoint_io::Error),
    #[error("cannot write the results: {0}")]
    Output(io::Error),
    #[error("cannot save {0}")]
    Save(fixpoint_io::Error),
    #[error("interrupted after batch {batch}")]
    Interrupted { signal: u8, batch: i64 },
    /// Batches were refused, and each has been reported.
    #[error("a batch was refused")]
    Refused,
    /// Another process of the cluster has failed, with this exit status.
    #[cfg(feature = "cluster")]
    #[error("process {process}: {message}")]
    Relayed { process: usize, status: u8, message: String },
    #[error("{0}")]
    Other(String),
}

impl Failure {
    /// Whether the reader of the results has gone.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }

    /// The exit status.
    pub fn status(&self) -> u8 {
        match self {
            _ if self.is_closed_pipe() => 0,
            Self::Usage(_) => 2,
            Self::Interrupted { signal, .. } => 128 + signal,
            #[cfg(feature = "cluster")]
            Self::Relayed { status, .. } => *status,
            _ => 1,
        }
    }

    /// Tells the user what is left to tell, and gives the exit status.
    pub fn report(self) -> ExitCode {
        match self {
            _ if self.is_closed_pipe() => {}
            Self::Refused => {}
            Self::Interrupted { .. } => say(&self),
            _ => say(format_args!("error: {self}")),
        }
        ExitCode::from(self.status())
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if nobody listens.
pub fn say(message: impl Display) {
    progress::suspend(|| _ = io::stderr().write_all(format!("{message}\n").as_bytes()));
}

/// The engine's error, with the user's names in place of node numbers.
pub fn describe(error: &Error, names: &Names) -> String {
    match error {
        Error::Value { field, place: at, reason, .. } => {
            format!("the {field} of {}: {reason}", place(names, *at))
        }
        Error::Cycle { cycle, .. } => {
            format!("the graph must be acyclic, but has the cycle {}", round(names, cycle))
        }
        Error::Unbounded { cycle, .. } => {
            format!("no path is shortest, because of the negative cycle {}", round(names, cycle))
        }
        Error::TooLarge { needed, limit, .. } => {
            let (needed, limit) = (size(*needed), size(*limit));
            format!(
                "the table needs {needed} of memory, and the limit is {limit}: raise it with --memory-limit {needed}"
            )
        }
        Error::NoConvergence { field, place: at, limit, .. } => format!(
            "the work limit of {limit} ran out at the {field} of {}: raise it with --work-limit",
            place(names, *at)
        ),
        _ => error.to_string(),
    }
}
