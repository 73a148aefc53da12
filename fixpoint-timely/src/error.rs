//! Why a call on a cluster failed.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Why a call on a cluster failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The run or the batch was refused, by every process alike. Nothing has changed, and the cluster can go on.
    #[error(transparent)]
    Refused(#[from] fixpoint_core::Error),
    /// The processes did not make the same call, or it does not fit this cluster.
    #[error("the processes are out of step: {0}")]
    Mismatch(String),
    /// A process cannot take part. The cluster is of no further use.
    #[error("process {process} at {address} {trouble}")]
    #[non_exhaustive]
    Process {
        /// Its index.
        process: usize,
        /// Its address.
        address: String,
        /// What is wrong with it.
        trouble: Trouble,
    },
}

/// What is wrong with a process.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Trouble {
    /// It cannot listen on its address, for this reason.
    #[error("cannot listen: {0}")]
    Listen(String),
    /// It did not join within this time.
    #[error("did not join within {0:?}")]
    Absent(Duration),
    /// It was started with other addresses, another identity or another release.
    #[error("was started with other arguments, or from another release")]
    Differs,
    /// Its connection has ended.
    #[error("has stopped, or its connection is lost")]
    Gone,
    /// It has shown no sign of life for this long.
    #[error("has not answered for {0:?}")]
    Silent(Duration),
    /// A value could not be encoded or decoded, for this reason.
    #[error("sent what cannot be read: {0}")]
    Garbled(String),
}
