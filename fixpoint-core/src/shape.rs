//! What a field has one variable for, and where a variable's inputs are.

use std::fmt::Debug;
use std::hash::Hash;

use crate::{Direction, NodeId, Place};

/// Where a variable's inputs are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Links {
    /// Across its node's incoming edges. For an edge's variable: on the edges into its tail.
    Incoming,
    /// Across its node's outgoing edges. For an edge's variable: on the edges out of its head.
    Outgoing,
    /// Across all its node's edges. For an edge's variable: on the other edges at each of its ends.
    All,
    /// At each other node that shares an edge with its node, once. For an edge's variable that
    /// [counts supporters](crate::model::Update::SUPPORT): each two edges that close a triangle with it are one input,
    /// as far along as the further of them.
    Neighbors,
    /// At the nodes that [`Status::inputs`](crate::model::Status::inputs) lists.
    Listed,
    /// There are none: it reads only the graph around it, and earlier fields.
    Nothing,
}

impl Links {
    /// The edges that lead to a variable's inputs.
    #[inline]
    pub(crate) const fn direction(self) -> Direction {
        match self {
            Self::Incoming | Self::Listed => Direction::Incoming,
            Self::Outgoing => Direction::Outgoing,
            Self::All | Self::Neighbors | Self::Nothing => Direction::All,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Per {
    Node,
    Key,
    Edge,
    Source,
}

pub trait Sealed {
    const PER: Per;
}

/// What a field has one variable for: [`PerNode`], [`PerKey`], [`PerEdge`] or [`PerSource`].
pub trait Shape: Sealed + 'static {
    /// Names one variable.
    type Variable: Copy + Debug + Ord + Hash + Send + Sync;

    /// Where the variable lives.
    fn place(variable: Self::Variable) -> Place;

    /// The variable at a place, if that is of this shape.
    fn variable(place: Place) -> Option<Self::Variable>;
}

macro_rules! shapes {
    ($($(#[$doc:meta])* $name:ident, $per:ident, $variable:ty, $place:ident($($part:ident),*);)*) => {$(
        $(#[$doc])*
        #[derive(Debug)]
        pub enum $name {}

        impl Sealed for $name {
            const PER: Per = Per::$per;
        }

        #[allow(unused_parens)]
        impl Shape for $name {
            type Variable = $variable;

            #[inline]
            fn place(($($part),*): $variable) -> Place {
                Place::$place($($part),*)
            }

            #[inline]
            fn variable(place: Place) -> Option<$variable> {
                if let Place::$place($($part),*) = place { Some(($($part),*)) } else { None }
            }
        }
    )*};
}

shapes! {
    /// One variable for each node.
    PerNode, Node, NodeId, Node(node);
    /// One variable for each node and each key below [`Status::keys`](crate::model::Status::keys).
    PerKey, Key, (NodeId, usize), Key(node, key);
    /// One variable for each edge, named by its tail and head.
    PerEdge, Edge, (NodeId, NodeId), Edge(tail, head);
    /// One run with each node as the only source. A variable is named by source and node, and exists only
    /// while it differs from the start value.
    PerSource, Source, (NodeId, NodeId), Pair(source, node);
}
