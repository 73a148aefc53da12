//! Makes batch graph algorithms incremental.
//!
//! Describe an algorithm with [`#[derive(Fixpoint)]`](derive@Fixpoint), run it on a [`Graph`], and its [`Query`]
//! stays exact under every [`Batch`] of edits, at a cost that follows the change and not the graph.
//!
//! ```
//! use fixpoint_core::{Batch, Fixpoint, Graph, Kind};
//!
//! #[derive(Fixpoint)]
//! #[fixpoint(edge = u32, step = best_first)]
//! struct Widest {
//!     #[status(start = 0, rises, source = u32::MAX, along = |width, edge| *width.min(edge.data()))]
//!     width: u32,
//! }
//!
//! let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, 8), (1, 2, 5), (0, 2, 3)])?;
//! let mut widest = Widest::run(&graph, 0)?;
//! assert_eq!(widest.answer(&graph)?.width[2], 5);
//!
//! graph.apply_to(Batch::new().remove_edge(1, 2), &mut [&mut widest])?;
//! assert_eq!(widest.answer(&graph)?.width[2], 3);
//! # Ok::<(), fixpoint_core::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | read values, changes and paths | [`Answer`] and [`Column`] |
//! | keep a sum, a histogram or a top k | [`Total`] |
//! | ask what a batch would do | [`Graph::what_if`] |
//! | write an algorithm's functions | [`Node`], [`Edge`] and [`Inputs`] |
//! | choose the type of a value | [`lattice`] |
//! | test that an algorithm obeys the [laws](model::Status#laws) | [`check`] |
//! | bring a step of your own | [`step`] |
//! | do without the derive | [`model`] |
//!
//! Graphs and queries are saved and restored with serde. Threads come from rayon's current pool, and no result
//! depends on their number.

mod bits;
pub mod check;
mod engine;
mod error;
mod exact;
mod graph;
mod guard;
pub mod lattice;
mod memory;
pub mod model;
mod node;
mod options;
#[doc(hidden)]
pub mod partition;
mod persist;
#[cfg(feature = "petgraph")]
mod petgraph;
mod query;
mod same;
mod serial;
mod shape;
mod state;
pub mod step;
mod threads;
mod timeline;
mod work;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use error::{Error, Place};
pub use fixpoint_derive::Fixpoint;
pub use graph::{Applied, Batch, Builder, EdgeEdit, Effect, Graph, NodeEdit, Reads, Runs, Unread, View};
#[doc(hidden)]
pub use memory::{prefetch as __prefetch, reserve as __reserve};
pub use model::Fixpoint;
pub use model::column::{Change, Column, Variable, WitnessChange};
pub use model::context::{Edge, Node};
pub use model::inputs::Inputs;
pub use node::{Data, Direction, Kind, NodeId};
pub use options::{Options, Sources};
pub use query::{Answer, AnyQuery, Query, Total};
pub use work::Work;
