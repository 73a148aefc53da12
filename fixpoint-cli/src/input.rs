//! The options that say where the graph is and how to read it.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::OnceLock;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fixpoint_core::Kind;
use fixpoint_io::{Cause, Column, Columns, Encoding, Error, Format, Input};
use fixpoint_live::GraphFiles;

use crate::failure::{say, shown};

#[derive(Args)]
#[command(next_help_heading = "Graph")]
pub struct GraphOptions {
    /// An edge list (`tail head [weight]` a line), or a file in any format of --input-format, which may be compressed
    /// or in an archive; - for standard input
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
#[derive(Args, Clone)]
pub struct FormatOptions {
    /// The graph's format [default: found from its content]
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = PossibleValuesParser::new(Format::names()).try_map(|name| name.parse::<Format>()))]
    input_format: Option<Format>,
    /// Whether the graph's table has a header [default: found from its content]
    #[arg(long, value_name = "WHETHER", value_parser = whether())]
    header: Option<bool>,
    /// The file of an archive, or the sheet of a workbook, that has the graph
    #[arg(long = "member", id = "input.member", value_name = "NAME")]
    member: Option<String>,
    /// Call the nodes by this attribute, such as label, or by their id
    #[arg(long = "node-names", id = "input.node_names", value_name = "ATTRIBUTE")]
    node_names: Option<String>,
    /// Whether a row may start with a name such as #rust, which otherwise makes it a comment
    #[arg(long = "hashtags", id = "input.hashtags", value_name = "WHETHER", value_parser = whether())]
    hashtags: Option<bool>,
    /// The column that says whether a row adds or deletes its edge, or none [default: found from its content]
    #[arg(long = "op-column", id = "input.op_column", value_name = "COLUMN")]
    op_column: Option<Pick>,
    /// Skip and count the edges that lack an end, a weight or a time, instead of stopping
    #[arg(long = "skip-incomplete", id = "input.skip_incomplete")]
    skips_incomplete: bool,
    /// Round whole weights that a 64-bit float cannot hold, instead of stopping
    #[arg(long = "round-weights", id = "input.round_weights")]
    rounds_weights: bool,
}

fn whether() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["yes", "no"]).map(|answer| answer == "yes")
}

/// A column, or the word `none`.
#[derive(Clone)]
pub struct Pick(pub Option<Column>);

impl FromStr for Pick {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        (text != "none").then(|| text.parse()).transpose().map(Self)
    }
}

/// How the subcommands that run no algorithm read a graph.
#[derive(Args)]
pub struct Reading {
    /// Let every edge lead both ways
    #[arg(long)]
    pub undirected: bool,
    /// The columns of tail, head and weight, by header name or by number from 1
    #[arg(long, value_name = "A,B[,C]")]
    pub columns: Option<Columns>,
    #[command(flatten)]
    format: FormatOptions,
}

impl Reading {
    pub fn of(&self, file: &Path) -> GraphOptions {
        let (undirected, columns, format) = (self.undirected, self.columns.clone(), self.format.clone());
        GraphOptions { graph: file.to_owned(), undirected, columns, format, nodes: None, labels: None }
    }
}

impl GraphOptions {
    /// Opens the graph's own file.
    pub fn open(&self) -> Result<Input, Error> {
        let FormatOptions { input_format, header, member, node_names, hashtags, op_column, .. } =
            self.format.clone();
        let input = open(&self.graph)?.with_format(input_format).with_header(header).with_hashtags(hashtags);
        let input = member.into_iter().fold(input, Input::with_member);
        let input = node_names.into_iter().fold(input, Input::with_node_names);
        let input = op_column.into_iter().fold(input, |input, Pick(column)| input.with_op_column(column));
        Ok(input.skip_incomplete(self.format.skips_incomplete).round_weights(self.format.rounds_weights))
    }

    /// Lets updates be read as the graph is.
    pub fn extend_to(&self, updates: Input) -> Input {
        updates
            .__graph_columns(self.columns.clone().unwrap_or_default())
            .round_weights(self.format.rounds_weights)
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
