//! Makes batch graph algorithms incremental.

mod bits;
pub mod check;
mod column;
mod engine;
mod error;
mod graph;
pub mod lattice;
mod memory;
pub mod model;
mod options;
#[doc(hidden)]
pub mod partition;
mod persist;
#[cfg(feature = "petgraph")]
mod petgraph;
mod query;
mod settling;
pub mod step;
mod threads;
mod timeline;
mod transaction;
mod why;
mod work;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use column::{Change, Column, Variable, WitnessChange};
pub use error::{Error, Place};
pub use fixpoint_derive::Fixpoint;
pub use graph::{
    Applied, Batch, Builder, Data, Direction, EdgeEdit, Effect, Graph, Kind, NodeEdit, NodeId, Reads, Runs,
    Unread, View,
};
pub use model::Fixpoint;
pub use model::context::{Edge, Node};
pub use model::inputs::Inputs;
pub use options::{Options, Sources};
pub use query::{Answer, Query};
pub use transaction::AnyQuery;
pub use work::Work;
