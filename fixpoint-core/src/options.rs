//! What a query is given: its sources and its limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};

use crate::NodeId;

/// The nodes from which a query starts. One that is absent from the graph counts again when it appears.
///
/// It converts from one node or from an array, and can be collected.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<NodeId>")]
pub struct Sources(Vec<NodeId>);

impl Sources {
    /// No sources.
    pub fn none() -> Self {
        Self::default()
    }

    /// The nodes, in ascending order.
    pub fn as_slice(&self) -> &[NodeId] {
        &self.0
    }
}

impl<I: Into<NodeId>> FromIterator<I> for Sources {
    fn from_iter<T: IntoIterator<Item = I>>(nodes: T) -> Self {
        nodes.into_iter().map(Into::into).collect::<Vec<_>>().into()
    }
}

impl From<Vec<NodeId>> for Sources {
    fn from(mut nodes: Vec<NodeId>) -> Self {
        nodes.sort_unstable();
        nodes.dedup();
        Self(nodes)
    }
}

impl<I: Into<NodeId>, const N: usize> From<[I; N]> for Sources {
    fn from(nodes: [I; N]) -> Self {
        nodes.into_iter().collect()
    }
}

impl From<NodeId> for Sources {
    fn from(node: NodeId) -> Self {
        Self(vec![node])
    }
}

impl From<u32> for Sources {
    fn from(node: u32) -> Self {
        NodeId(node).into()
    }
}

/// The limits under which a query runs.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) work_limit: Option<u64>,
    pub(crate) memory_limit: u64,
    pub(crate) recompute: bool,
    pub(crate) cancel: Option<Cancel>,
}

/// How work learns that it must stop.
#[derive(Clone, Debug)]
pub(crate) struct Cancel {
    flag: Arc<AtomicBool>,
    poll: Option<fn() -> bool>,
}

impl Cancel {
    pub fn is_set(&self) -> bool {
        if self.poll.is_some_and(|poll| poll()) {
            self.flag.store(true, Ordering::Relaxed);
        }
        self.flag.load(Ordering::Relaxed)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { work_limit: None, memory_limit: 4 << 30, recompute: true, cancel: None }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives up with [`Error::NoConvergence`](crate::Error::NoConvergence) once a field has evaluated this many
    /// variables and edges together in one run or update (for each source, if it is per source).
    ///
    /// The default is four million, plus 1,024 for each variable and each edge.
    pub fn work_limit(mut self, limit: u64) -> Self {
        self.work_limit = Some(limit);
        self
    }

    /// Refuses a graph with [`Error::TooLarge`](crate::Error::TooLarge) if a field that can outgrow it would
    /// take more bytes than this: one per source, one per key, or one that declares its heap size. The histories of
    /// its variables get only the room that is left.
    ///
    /// The default is 4 GiB.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// Whether an update starts over when repair looks dearer. So does one that finds a field's histories grown by a
    /// quarter since the last run from scratch. The changes that it reports are exact either way.
    ///
    /// The default is `true`. The update that first breaks a best-first promise starts over regardless, unless the
    /// field is `unbounded`. So does one that takes away nearly all the seeds of a random walk.
    pub fn recompute(mut self, allowed: bool) -> Self {
        self.recompute = allowed;
        self
    }

    /// Makes a run or an update fail with [`Error::Cancelled`](crate::Error::Cancelled) while the flag is set.
    pub fn cancel_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel = Some(Cancel { flag, poll: None });
        self
    }

    /// As [`cancel_flag`](Self::cancel_flag), for a host that can only learn of an interruption by asking on its own
    /// thread. Every working thread calls `poll` often, and sets the flag if that returns `true`.
    #[doc(hidden)]
    pub fn __cancel_by(mut self, flag: Arc<AtomicBool>, poll: fn() -> bool) -> Self {
        self.cancel = Some(Cancel { flag, poll: Some(poll) });
        self
    }
}
