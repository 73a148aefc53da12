//! Messages and exit statuses.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use fixpoint_io::printable;

use crate::progress;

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
    #[error("process {process}: {message}")]
    Relayed { process: usize, status: u8, message: String },
    #[error("{0}")]
    Other(String),
}

impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<Box<dyn std::error::Error>> for Failure {
    fn from(error: Box<dyn std::error::Error>) -> Self {
        Self::Other(error.to_string())
    }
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

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if nobody listens, and a terminal gets no
/// control character but line ends.
pub fn say(message: impl Display) {
    let text = String::from_iter(message.to_string().split('\n').map(|line| printable(line) + "\n"));
    progress::suspend(|| _ = io::stderr().write_all(text.as_bytes()));
}

/// A path for a message.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}
