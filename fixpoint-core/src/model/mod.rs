//! What an algorithm is: its status variables, their functions, and its step.
//!
//! `#[derive(Fixpoint)]` writes these impls, and whatever it writes can be written by hand:
//!
//! ```
//! use fixpoint_core::model::{Along, BestFirst, ByEdge, Count, Falls, PerNode, Status};
//! use fixpoint_core::{Column, Edge, Fixpoint, Graph, Kind, Node, Options, Query, Unread};
//!
//! struct Hops;
//!
//! impl Fixpoint for Hops {
//!     const NAME: &'static str = "Hops";
//!     const SOURCES: bool = true;
//!     type Node = Unread;
//!     type Edge = Unread;
//!     type Params = ();
//!     type Fields = Column<Self>;
//!     type Count = Count<1>;
//! }
//!
//! impl Status for Hops {
//!     const FIELD: &'static str = "hops";
//!     type Value = u32;
//!     type Shape = PerNode;
//!     type Method = ByEdge<Falls, BestFirst>;
//!     fn start() -> u32 { u32::MAX }
//!     fn column(fields: &Column<Self>) -> &Column<Self> { fields }
//!     fn column_mut(fields: &mut Column<Self>) -> &mut Column<Self> { fields }
//! }
//!
//! impl Along for Hops {
//!     fn seed(node: Node<Self>) -> u32 { if node.is_source() { 0 } else { u32::MAX } }
//!     fn along(hops: &u32, _: Edge<Self>) -> u32 { hops.saturating_add(1) }
//! }
//!
//! let graph = Graph::from_edges(Kind::Directed, [(0, 1, ()), (1, 2, ())])?;
//! let hops = Query::<Hops>::new(&graph, 0, (), Options::new())?;
//! assert_eq!(hops.answer(&graph)?.get(2), Some(&2));
//! # Ok::<(), fixpoint_core::Error>(())
//! ```

pub(crate) mod column;
pub(crate) mod context;
pub(crate) mod count;
pub(crate) mod field;
pub(crate) mod inputs;
pub(crate) mod linked;
pub(crate) mod method;
pub(crate) mod sight;
pub(crate) mod step;
pub(crate) mod sum;
pub(crate) mod support;

pub use crate::shape::{Links, PerEdge, PerKey, PerNode, PerSource, Shape};
pub use count::{Cloneable, Count, Statuses, Storable};
pub use linked::{ByLinks, Linked};
pub use method::{BestFirst, ByEdge, ByInputs, ByStep, Falls, Fifo, Method, Rises, Topological, Unordered};
pub use sum::{BySum, Sum};
pub use support::Support;

use crate::lattice::Value;
use crate::{Column, Edge, Inputs, Node, NodeId};

/// A batch algorithm that runs to a fixpoint, and that a [`Query`](crate::Query) keeps there as the graph changes.
///
/// It has one or more fields, each a [`Status`]. They are computed in order, and a later one may read the
/// earlier ones. Every function must be pure: the same arguments give the same result.
pub trait Fixpoint: Sized + 'static {
    /// The algorithm's name. A checkpoint opens only as the algorithm that saved it.
    const NAME: &'static str;
    /// Whether its functions may call [`Node::degree`]. It then cannot run on a cluster, where no worker has all edges.
    const DEGREES: bool = false;
    /// Whether its functions ask for the sources, so that a program must be given some.
    const SOURCES: bool = false;
    /// The node data that it reads, or [`Unread`](crate::Unread).
    type Node: Send + Sync + 'static;
    /// The edge data that it reads, or [`Unread`](crate::Unread).
    type Edge: Send + Sync + 'static;
    /// What a query is given besides its sources, such as a pattern.
    type Params: Send + Sync + 'static;
    /// Holds one [`Column`] for each field.
    type Fields: Default + Send + Sync + 'static;
    /// `Count<N>`, where `Self` implements `Status<0>` up to `Status<N - 1>`.
    type Count: Statuses<Self>;

    /// Whether the algorithm can run with this edge in the graph.
    ///
    /// # Errors
    ///
    /// The reason, which refuses the run or the batch with [`Error::Edge`](crate::Error::Edge).
    #[inline]
    fn accept_edge(_data: &Self::Edge) -> Result<(), String> {
        Ok(())
    }
}

/// Field `I` of an algorithm: a family of status variables that start at one value and move to a fixpoint.
///
/// # Laws
///
/// - With [`Rises`] or [`Falls`], the function is *monotone*: when an input moves in that direction, the result
///   does not move against it. A variable can move only finitely often. A [`Topological`] step needs neither.
/// - With [`BestFirst`], no input yields a value further along than itself. A broken promise is noticed, and
///   costs speed but not correctness.
/// - With [`Unordered`] and [`Fifo`], the variables reach the same values in whatever order they are updated.
///   With [`UNIQUE`](Self::UNIQUE), they also do from whatever values they start.
pub trait Status<const I: usize = 0>: Fixpoint {
    /// The field's name, for messages.
    const FIELD: &'static str;
    /// Where a variable's inputs are.
    const FROM: Links = Links::Incoming;
    /// Whether a cycle that improves a value once improves it for ever, as a negative cycle does a distance.
    /// Such a cycle is then refused with [`Error::Unbounded`](crate::Error::Unbounded). The best-first promise
    /// may then be broken at little cost. For [`ByEdge`] with [`BestFirst`] only.
    const UNBOUNDED: bool = false;
    /// Whether the equations have a single solution, which updating the variables reaches from any values. An update
    /// then takes nothing back and keeps no history. For [`ByInputs`] with [`Unordered`] and [`Fifo`] only.
    const UNIQUE: bool = false;
    /// What a variable holds.
    type Value: Value;
    /// What there is one variable for.
    type Shape: Shape;
    /// How the variables are computed.
    type Method: Method<Self, I>;

    /// The value of a variable before anything is known.
    fn start() -> Self::Value;

    /// This field's column.
    fn column(fields: &Self::Fields) -> &Column<Self, I>;

    /// This field's column.
    fn column_mut(fields: &mut Self::Fields) -> &mut Column<Self, I>;

    /// Whether a settled value is an answer, and not, say, a distance that has overflowed.
    ///
    /// # Errors
    ///
    /// The reason, which refuses the run or the batch with [`Error::Value`](crate::Error::Value).
    #[inline]
    fn accept(_value: &Self::Value) -> Result<(), String> {
        Ok(())
    }

    /// For [`PerKey`]: the number of keys.
    fn keys(_params: &Self::Params) -> usize {
        1
    }

    /// For [`PerKey`] with [`ByInputs`]: the keys that a variable with this key reads at other nodes.
    fn reads(_params: &Self::Params, key: usize) -> Vec<usize> {
        vec![key]
    }

    /// For [`PerKey`] with [`ByInputs`]: whether the node has a variable under [its key](Node::key).
    #[inline]
    fn exists(_node: Node<'_, Self>) -> bool {
        true
    }

    /// For [`Links::Listed`]: the nodes whose variables this node's variable reads.
    fn inputs(_node: Node<'_, Self>) -> Vec<NodeId> {
        Vec::new()
    }

    /// The most bytes that one value keeps on the heap when node numbers are below `node_bound`. If this is not
    /// zero, the field is held to [the memory limit](crate::Options::memory_limit).
    fn heap_bytes(_node_bound: usize) -> usize {
        0
    }

    /// Whether the value is known to be `Eq`, so that `==` needs no second look for floats.
    #[doc(hidden)]
    #[inline]
    fn __is_eq() -> bool {
        false
    }
}

/// The function of a [`ByEdge`] field. A variable is the best of its start, its seed, and one offer for each edge.
#[diagnostic::on_unimplemented(
    note = "a `ByEdge` field needs `impl Along<I>`, with the field's index as `I`"
)]
pub trait Along<const I: usize = 0>: Status<I> {
    /// What the node offers to its own variable.
    #[inline]
    fn seed(_node: Node<'_, Self>) -> Self::Value {
        Self::start()
    }

    /// What an input with this value offers along an edge.
    fn along(value: &Self::Value, edge: Edge<'_, Self>) -> Self::Value;
}

/// The function of a [`ByInputs`] field.
#[diagnostic::on_unimplemented(
    note = "a `ByInputs` field needs `impl Update<I>`, with the field's index as `I`"
)]
pub trait Update<const I: usize = 0>: Status<I> {
    /// The function as a count, in place of [`update`](Self::update). It needs [`BestFirst`].
    ///
    /// An input *supports* a value while its own is no further along. Given how many inputs are supporters and how many
    /// are not, this says at what value they can hold the variable. The variable takes the least advanced value that
    /// its supporters hold it at. Fewer supporters among the same inputs must not hold it further back.
    const SUPPORT: Option<Support<Self, Self::Value>> = None;

    /// A variable's value, given all its inputs. Give either this or [`SUPPORT`](Self::SUPPORT).
    #[inline]
    fn update(inputs: Inputs<'_, Self, Self::Value>) -> Self::Value {
        support::update::<Self, I>(
            inputs,
            const { Self::SUPPORT.expect("`Update` needs `update` or `SUPPORT`") },
        )
    }
}
