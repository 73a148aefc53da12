//! The options that say where the graph is and how to read it.

use std::path::{Path, PathBuf};

use clap::Args;
use fixpoint_io::{Columns, Error, Input};

use crate::failure::say;

#[derive(Args)]
#[command(next_help_heading = "Graph")]
pub struct GraphOptions {
    /// An edge list (`tail head [weight]` a line), CSV, TSV, Matrix Market, METIS, DIMACS or GraphML file, which may
    /// be compressed; - for standard input
    pub graph: PathBuf,
    /// Let every edge lead both ways
    #[arg(long)]
    pub undirected: bool,
    /// The columns of tail, head and weight, by header name or by number from 1
    #[arg(long, value_name = "A,B[,C]")]
    pub columns: Option<Columns>,
    /// Add the nodes in this file's first column
    #[arg(long, value_name = "FILE")]
    pub nodes: Option<PathBuf>,
    /// Add and label nodes, `node label` a line
    #[arg(long, value_name = "FILE")]
    pub labels: Option<PathBuf>,
}

/// Opens a file of text, with a warning for whatever has to be assumed about it.
pub fn open(path: impl AsRef<Path>) -> Result<Input, Error> {
    Input::open(path).map(prepare)
}

/// Makes an input behave as those of [`open`] do.
pub fn prepare(input: Input) -> Input {
    input.on_assumption(|assumption| say(format_args!("warning: {assumption}")))
}
