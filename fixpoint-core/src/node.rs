//! The words for a graph's parts.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A node's number. It stays the same while other nodes come and go.
///
/// Memory follows the largest number in use, so number nodes from 0 without large gaps.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The number, for indexing a slice.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<u32> for NodeId {
    #[inline]
    fn from(number: u32) -> Self {
        Self(number)
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl fmt::Debug for NodeId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Whether a graph's edges have a direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Kind {
    /// An edge leads from its tail to its head.
    Directed,
    /// An edge leads both ways. It is reported with its smaller end as the tail.
    Undirected,
}

impl Kind {
    /// The ends of an edge in the order in which it is stored.
    #[inline]
    pub(crate) fn ends(self, tail: NodeId, head: NodeId) -> (NodeId, NodeId) {
        if self == Self::Undirected && head < tail { (head, tail) } else { (tail, head) }
    }
}

/// Which of a node's edges are meant. In an undirected graph each of these means all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The edges that end at the node.
    Incoming,
    /// The edges that start at the node.
    Outgoing,
    /// Both. A directed self-loop is then seen twice.
    All,
}

impl Direction {
    /// The same edges, seen from their other ends.
    #[inline]
    #[must_use]
    pub const fn reversed(self) -> Self {
        match self {
            Self::Incoming => Self::Outgoing,
            Self::Outgoing => Self::Incoming,
            Self::All => Self::All,
        }
    }
}

/// What nodes and edges can carry. Every type with these bounds qualifies.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the data of a node or an edge",
    note = "add `#[derive(Clone, PartialEq)]` to it; it must also be `Send + Sync + 'static`"
)]
pub trait Data: Clone + PartialEq + Send + Sync + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Clone + PartialEq + Send + Sync + 'static> Data for T {}
