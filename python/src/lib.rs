//! The native part of the Python package, `fixpoint._native`. The package's Python code is its only caller, takes turns
//! at each graph, and is what users see.
//!
//! Tables come in as a [`frame::Frame`] and go out as [`rows::Rows`]. All work on graphs is [`fixpoint_live`]'s.

mod algorithms;
mod answers;
mod arrow;
mod building;
mod cell;
mod columns;
mod edits;
mod errors;
mod frame;
mod interrupt;
mod live;
mod names;
mod objects;
mod replay;
mod rows;
mod sketch;
mod tuples;

/// The native part of Fixpoint. Nothing in it is covered by the compatibility promise.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        answers::Answer,
        arrow::Stream,
        building::{build, from_bytes, load, read},
        columns::from_columns,
        edits::Edits,
        frame::Frame,
        interrupt::after_fork,
        live::Live,
        objects::{as_label, as_node},
        replay::Window,
        rows::Rows,
        tuples::from_rows,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
