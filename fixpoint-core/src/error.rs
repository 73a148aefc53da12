//! Why a batch or a run was refused.

use std::fmt;

use crate::NodeId;

/// Why a call failed. Whatever the call was to change is as it was before.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The query has missed a batch, has seen it already, or belongs to another graph.
    #[error(
        "out of step with the graph: update each query with each batch, once and in order, and undo both or neither"
    )]
    Stale,
    /// A node's number is so far beyond the others that it is taken for a mistake.
    #[error(
        "node {node} is too far beyond the others: memory follows the largest number, so keep it below {limit}"
    )]
    #[non_exhaustive]
    NodeTooLarge {
        /// The node.
        node: NodeId,
        /// The first number that was too large.
        limit: usize,
    },
    /// The algorithm does not accept an edge's data.
    #[error("edge {tail} -> {head}: {reason}")]
    #[non_exhaustive]
    Edge {
        /// Where the edge starts.
        tail: NodeId,
        /// Where it ends.
        head: NodeId,
        /// The algorithm's words.
        reason: String,
    },
    /// The algorithm does not accept a settled value, such as a distance that overflows.
    #[error("`{field}` at {place}: {reason}")]
    #[non_exhaustive]
    Value {
        /// The field's name.
        field: &'static str,
        /// The variable.
        place: Place,
        /// The algorithm's words.
        reason: String,
    },
    /// The query's parameters are out of range.
    #[error("`{field}`: {reason}")]
    #[non_exhaustive]
    Params {
        /// The name of the field that reads them.
        field: &'static str,
        /// What is wrong.
        reason: String,
    },
    /// The dependencies of a field with a topological step would form a cycle.
    #[error("`{field}` needs an acyclic graph, but there is the cycle {}", Round(cycle))]
    #[non_exhaustive]
    Cycle {
        /// The field's name.
        field: &'static str,
        /// Each node is an input of the next, and the last is an input of the first.
        cycle: Vec<NodeId>,
    },
    /// Going round a cycle improves a value, as a negative cycle does a distance. With floats, so can rounding on a
    /// cycle whose weights cancel.
    #[error(
        "`{field}` has no best value: going round the cycle {} improves it, as a negative cycle does",
        Round(cycle)
    )]
    #[non_exhaustive]
    Unbounded {
        /// The field's name.
        field: &'static str,
        /// Each node is an input of the next, and the last is an input of the first.
        cycle: Vec<NodeId>,
    },
    /// No fixpoint was reached within [the work limit](crate::Options::work_limit).
    #[error("`{field}` did not converge within the work limit of {limit}: it was still changing at {place}")]
    #[non_exhaustive]
    NoConvergence {
        /// The field's name.
        field: &'static str,
        /// A variable that was still changing.
        place: Place,
        /// The limit.
        limit: u64,
    },
    /// An update function took a value back although its inputs had only moved on, so it is not monotone in
    /// the declared direction, and no answer could be trusted.
    #[error(
        "`{field}` is not monotone in its declared direction: at {place}, its function turned {old} into {new}"
    )]
    #[non_exhaustive]
    NotMonotone {
        /// The field's name.
        field: &'static str,
        /// The variable.
        place: Place,
        /// The value that it had, as `Debug` prints it.
        old: String,
        /// The function's result.
        new: String,
    },
    /// A field's variables would not fit [the memory limit](crate::Options::memory_limit).
    #[error("`{field}` needs {needed} bytes, and the memory limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The field's name.
        field: &'static str,
        /// The size of its table.
        needed: u64,
        /// The limit.
        limit: u64,
    },
    /// The [cancellation flag](crate::Options::cancel_flag) was set.
    #[error("cancelled")]
    Cancelled,
    /// One of the algorithm's functions panicked.
    #[error("the algorithm panicked while computing `{field}`: {message}")]
    #[non_exhaustive]
    Panic {
        /// The field's name.
        field: &'static str,
        /// The panic's message.
        message: String,
    },
}

/// Where a variable lives, whatever its field's shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Place {
    /// At a node.
    Node(NodeId),
    /// At a node, under a key.
    Key(NodeId, usize),
    /// On the edge from a tail to a head.
    Edge(NodeId, NodeId),
    /// At the second node, as seen from the first as the source.
    Pair(NodeId, NodeId),
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Node(node) => write!(formatter, "node {node}"),
            Self::Key(node, key) => write!(formatter, "node {node}, key {key}"),
            Self::Edge(tail, head) => write!(formatter, "edge {tail} -> {head}"),
            Self::Pair(source, node) => write!(formatter, "node {node}, from source {source}"),
        }
    }
}

/// Prints a cycle, shortened if it is long.
struct Round<'a>(&'a [NodeId]);

impl fmt::Display for Round<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        self.0.iter().take(SHOWN).try_for_each(|node| write!(formatter, "{node} -> "))?;
        if self.0.len() > SHOWN {
            write!(formatter, "({} more) -> ", self.0.len() - SHOWN)?;
        }
        self.0.first().map_or(Ok(()), |first| first.fmt(formatter))
    }
}
