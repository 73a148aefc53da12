//! The options that say where the graph is and how to read it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fixpoint_core::Kind;
use fixpoint_io::{Columns, Encoding, Error, Format, Input};
use fixpoint_live::GraphFiles;

use crate::failure::{say, shown};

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
    #[command(flatten)]
    pub format: FormatOptions,
    /// Add the nodes in this file's first column
    #[arg(long, value_name = "FILE")]
    pub nodes: Option<PathBuf>,
    /// Add and label nodes, `node label` a line
    #[arg(long, value_name = "FILE")]
    pub labels: Option<PathBuf>,
}

/// What overrules the detection of a graph file's format.
#[derive(Args, Clone, Copy)]
pub struct FormatOptions {
    /// The graph's format [default: found from its content]
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = PossibleValuesParser::new(Format::names()).try_map(|name| name.parse::<Format>()))]
    input_format: Option<Format>,
    /// Whether the graph's table has a header [default: found from its content]
    #[arg(long, value_name = "WHETHER")]
    #[arg(value_parser = PossibleValuesParser::new(["yes", "no"]).map(|answer| answer == "yes"))]
    header: Option<bool>,
}

impl GraphOptions {
    /// Opens the graph's own file.
    pub fn open(&self) -> Result<Input, Error> {
        Ok(open(&self.graph)?.with_format(self.format.input_format).with_header(self.format.header))
    }

    /// What messages call that file.
    pub fn name(&self) -> String {
        if self.graph == Path::new("-") { "standard input".into() } else { shown(&self.graph) }
    }

    pub fn kind(&self) -> Kind {
        if self.undirected { Kind::Undirected } else { Kind::Directed }
    }

    /// Opens all the graph's files. Of a `log`, whose kind is then given, the edges come later.
    pub fn files(&self, log: Option<Kind>) -> Result<GraphFiles, Error> {
        let files = if log.is_some() {
            GraphFiles::__without_edges(&self.name())
        } else {
            GraphFiles::new(self.open()?)
        };
        let files = files.kind(log.unwrap_or(self.kind())).columns(self.columns.clone().unwrap_or_default());
        Ok(files
            .nodes(self.nodes.as_ref().map(open).transpose()?)
            .labels(self.labels.as_ref().map(open).transpose()?))
    }
}

/// `--encoding`, which holds for every file of a run.
static ENCODING: OnceLock<Encoding> = OnceLock::new();

pub fn set_encoding(encoding: Encoding) {
    ENCODING.get_or_init(|| encoding);
}

/// Opens a file of text, with a warning for whatever has to be assumed about it.
pub fn open(path: impl AsRef<Path>) -> Result<Input, Error> {
    Input::open(path).map(prepare)
}

/// Makes an input behave as those of [`open`] do.
pub fn prepare(input: Input) -> Input {
    input
        .with_encoding(ENCODING.get().copied())
        .on_assumption(|assumption| say(format_args!("warning: {assumption}")))
}
