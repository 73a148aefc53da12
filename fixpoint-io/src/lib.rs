//! Graph files, node names and result rows for Fixpoint.
//!
//! Files call nodes by name and a [`Graph`](fixpoint_core::Graph) calls them by number. Every reader takes an
//! [`Input`] and the [`Names`] that translate between the two.
//!
//! ```
//! use fixpoint_core::{Builder, Kind};
//! use fixpoint_io::{Columns, Input, Names, read_edges};
//!
//! let input = Input::from_reader("roads", "Bern Zürich 125\nZürich Chur 120\n".as_bytes());
//! let (mut names, mut builder) = (Names::new(), Builder::<(), f64>::new(Kind::Directed));
//! read_edges(input, &Columns::default(), &mut names, &mut builder)?;
//! let graph = builder.build()?;
//!
//! let (bern, zurich) = (names.find("Bern").unwrap(), names.find("Zürich").unwrap());
//! assert_eq!(graph.view().edge(bern, zurich), Some(&125.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assumption;
#[cfg(feature = "checkpoint")]
pub mod checkpoint;
mod columns;
mod edges;
mod error;
mod fields;
mod format;
#[cfg(feature = "generate")]
pub mod generate;
mod input;
mod lines;
mod literal;
mod named_batch;
mod names;
mod nodes;
mod operation;
mod roles;
mod rows;
mod saved_names;
mod scanner;
mod stamp;
mod table;
#[cfg(feature = "window")]
mod time;
mod twins;
mod update_rows;
mod updates;
mod weight;
#[cfg(feature = "window")]
mod window;

pub use assumption::Assumption;
#[doc(hidden)]
pub use assumption::{Doubt, Findings, Preview};
pub use columns::{Column, Columns};
pub use edges::{Edge, Sink, Summary, read_edges, read_timed_edges};
#[doc(hidden)]
pub use error::printable;
pub use error::{Cause, Error};
pub use format::Format;
pub use input::{Encoding, Input};
#[doc(hidden)]
pub use named_batch::Edit;
pub use named_batch::NamedBatch;
#[doc(hidden)]
pub use names::{Key, Texts};
pub use names::{Name, Names};
pub use nodes::{read_labels, read_nodes};
#[cfg(feature = "columnar")]
#[doc(hidden)]
pub use rows::ParquetRows;
pub use rows::{Cell, RowFormat, RowWriter};
#[cfg(feature = "window")]
pub use time::{Span, TimeFormat};
#[doc(hidden)]
pub use updates::Position;
pub use updates::{Ending, Update, UpdateBatch, UpdateReader};
#[doc(hidden)]
pub use weight::Narrow;
pub use weight::Weight;
#[cfg(feature = "window")]
#[doc(hidden)]
pub use window::{Happening, Replayed};
#[cfg(feature = "window")]
pub use window::{Log, Window};
