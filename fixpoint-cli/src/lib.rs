//! Gives an algorithm of your own the whole `fixpoint` command: files, updates, windows, every output, `--why`,
//! `--verify` and checkpoints.
//!
//! ```no_run
//! use fixpoint_cli::{Command, Report};
//! use fixpoint_core::Fixpoint;
//!
//! #[derive(Fixpoint)]
//! #[fixpoint(edge = f64, step = best_first)]
//! struct Reliable {
//!     #[status(start = 0.0, rises, source = 1.0, along = |chance, link| chance * link.data())]
//!     chance: f64,
//! }
//!
//! impl Report for Reliable {}
//!
//! fn main() -> std::process::ExitCode {
//!     Command::<Reliable>::new("reliable").heaviest().main()
//! }
//! ```
//!
//! The columns come from the fields, and [`Report`] can change them. A [`Program`] has several algorithms, as the
//! `fixpoint` command does.

mod alone;
mod arguments;
mod bookmark;
mod call;
#[cfg(feature = "cluster")]
mod cluster;
mod command;
mod diff;
mod failure;
mod feed;
mod files;
mod generate;
mod input;
mod inspect;
mod interrupt;
mod launch;
mod limits;
mod machine;
mod narrow;
mod orders;
mod output;
mod payload;
mod peers;
mod program;
mod progress;
mod report;
mod room;
mod run;
mod seat;
mod shelf;
mod spec;
mod start;
mod stats;
mod stdout;

pub use call::Call;
pub use command::Command;
#[doc(no_inline)]
pub use fixpoint_live::Report;
pub use launch::{Live, Runnable};
pub use program::Program;
pub use spec::Flag;
