//! Makes batch graph algorithms incremental.

mod bits;
mod error;
mod graph;
mod memory;
mod threads;

pub use error::{Error, Place};
pub use graph::{
    Applied, Batch, Builder, Data, Direction, EdgeEdit, Effect, Graph, Kind, NodeEdit, NodeId, Reads, Runs,
    Unread, View,
};
