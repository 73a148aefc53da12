//! A changing graph with names, and any number of queries on it. This is how to embed Fixpoint in a service; the
//! `fixpoint` command stands on it.
//!
//! ```
//! use fixpoint_algorithms::{Cc, Sssp};
//! use fixpoint_core::{Kind, Options};
//! use fixpoint_live::{LiveGraph, NamedBatch};
//!
//! let mut roads: LiveGraph = LiveGraph::new(Kind::Undirected);
//! roads.apply(NamedBatch::new().insert_edge("Bern", "Zug", 130.0).insert_edge("Zug", "Chur", 110.0))?;
//! let distances = roads.keep::<Sssp<f64>>(&["Bern"], (), Options::new())?;
//! let parts = roads.keep::<Cc>(&[], (), Options::new())?;
//!
//! roads.apply(NamedBatch::new().insert_edge("Bern", "Chur", 200.0))?;
//! let changes = Vec::from_iter(roads.table(distances).changes().map(|(diff, row)| format!("{diff} {row}")));
//! assert_eq!(changes, ["-1 Chur\t240", "1 Chur\t200"]);
//! assert_eq!(roads.table(parts).row("Chur").unwrap().to_string(), "Chur\tBern");
//! # Ok::<(), fixpoint_live::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | read a graph's files | [`GraphFiles`] and [`LiveGraph::read`] |
//! | read batches from a file or a pipe | [`fixpoint_io::UpdateReader::next_named`] |
//! | list rows and changes, explain, draw or verify them | [`Table`] |
//! | keep an algorithm of your own | [`Report`] |
//! | survive a restart | [`LiveGraph::save`] |

mod blame;
mod data;
mod error;
mod field;
mod graph;
mod kept;
mod labels;
mod load;
mod register;
mod report;
mod saved;
mod shipped;
mod show;
mod table;
mod weighed;
mod words;

pub use data::{EdgeData, Label, NodeData, ReadsEdges, ReadsNodes};
pub use error::Error;
pub use field::{Field, Fields};
pub use fixpoint_io::NamedBatch;
pub use graph::{LiveGraph, Outcome, QueryId};
pub use load::{GraphFiles, Loaded};
pub use report::{Case, Report, Wrong};
pub use shipped::read_pattern;
pub use show::{Cells, Row, Show};
pub use table::Table;

/// What only the command and the Python package need. None of it is covered by the compatibility promise.
#[doc(hidden)]
pub mod __private {
    pub use crate::data::has_weights;
    pub use crate::kept::accept;
    pub use crate::labels::Labels;
    pub use crate::load::{Collecting, Collector, Contents};
    pub use crate::register::Updates;
    pub use crate::shipped::NarrowDistances;
    pub use crate::table::{Area, Reading, Sketch, Spot, Stroke};
    pub use crate::weighed::ends;
    pub use crate::words::{counted, number, quoted, size};
}
