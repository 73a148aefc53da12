//! The command line. The doc comments here are the text of `--help`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use clap_complete::Shell;
use fixpoint_io::{Column, Encoding, Span, TimeFormat};

use crate::input::{GraphOptions, Pick, Reading};
use crate::limits::parse_size;
use crate::seat::ClusterOptions;

#[derive(Args)]
pub struct Globals {
    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N", global = true)]
    pub threads: Option<NonZeroUsize>,
    /// The encoding of files without a byte-order mark, such as windows-1251 [default: UTF-8, or else Windows-1252]
    #[arg(long, value_name = "LABEL", global = true)]
    pub encoding: Option<Encoding>,
}

/// The subcommands that are no algorithm.
#[derive(Subcommand)]
pub enum Tool {
    /// Go on from a checkpoint that --save wrote
    Resume(Box<Resume>),
    /// Show how a graph's file is read, and the options for other readings
    Inspect(Inspect),
    /// Print the batch of updates that turns one graph into another
    Diff(Diff),
    /// Print a script that makes a shell complete this command's options
    Completions { shell: Shell },
    /// Write a seeded graph with labels, a pattern, a source and streams of updates
    Generate(Generate),
}

impl Tool {
    pub const EXAMPLES: [(&str, &str); 5] = [
        ("resume", "cores.checkpoint --updates more.txt --save cores.checkpoint"),
        ("inspect", "flights.csv"),
        ("diff", "monday.txt tuesday.txt > edits.txt"),
        ("completions", "bash > ~/.local/share/bash-completion/completions/fixpoint"),
        ("generate", "rmat 16 workload --seed 7"),
    ];
}

/// The options that every algorithm has.
#[derive(Args)]
pub struct Afresh {
    /// Refuse a batch that looks at more than N values and edges; for pairs, from one source [default: 4 million, plus
    /// 1024 for each value and edge]
    #[arg(long, value_name = "N")]
    pub work_limit: Option<u64>,
    #[command(flatten)]
    pub graph: GraphOptions,
    #[command(flatten)]
    pub time: TimeOptions,
    #[command(flatten)]
    pub run: RunOptions,
}

#[derive(Args)]
pub struct Resume {
    /// The file that --save wrote
    pub checkpoint: PathBuf,
    /// Add the column of parents, if the algorithm has them and the saved run did not
    #[arg(long)]
    pub parents: bool,
    /// For values of pairs: let --why explain only the one from this node
    #[arg(long, value_name = "NODE", requires = "why", allow_negative_numbers = true)]
    pub from: Option<String>,
    /// Replace the saved limit on the values and edges that a batch looks at
    #[arg(long, value_name = "N")]
    pub work_limit: Option<u64>,
    /// Replace the saved limit on the table's size, with one such as 8G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory_limit: Option<u64>,
    #[command(flatten)]
    pub run: RunOptions,
}

/// The options of any run, new or resumed.
#[derive(Args)]
pub struct RunOptions {
    #[command(flatten)]
    pub updates: UpdateOptions,
    #[command(flatten)]
    pub output: OutputOptions,
    #[command(flatten)]
    pub checkpoints: CheckpointOptions,
    #[command(flatten)]
    pub cluster: ClusterOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Time")]
pub struct TimeOptions {
    /// Replay GRAPH as a log, with numbers or dates in this column, by header name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "every", conflicts_with_all = ["updates", "batch_size"])]
    time_column: Option<Column>,
    #[arg(long = "time-format", id = "input.time_format", value_name = "FORMAT", requires = "time_column", help = TIME_FORMAT)]
    time_format: Option<TimeFormat>,
    /// The time that a batch covers: a number, or one with a unit as in 90s, 15m, 12h, 7d and 2w
    #[arg(long, value_name = "SPAN", requires = "time_column", conflicts_with_all = ["updates", "batch_size"])]
    every: Option<Span>,
    /// Delete an edge once its latest event is older than this
    #[arg(long, value_name = "SPAN", requires = "time_column", conflicts_with_all = ["updates", "batch_size"])]
    window: Option<Span>,
    /// Remove a node with its last edge, unless --nodes or --labels has it
    #[arg(long, requires = "window")]
    drop_nodes: bool,
}

/// How a log is cut into batches.
pub struct Timing<'a> {
    pub column: &'a Column,
    pub format: Option<TimeFormat>,
    pub every: Span,
    pub window: Option<Span>,
    pub drops_nodes: bool,
}

impl TimeOptions {
    /// `None` unless the graph is a log.
    pub fn timing(&self) -> Option<Timing<'_>> {
        Some(Timing {
            column: self.time_column.as_ref()?,
            format: self.time_format.clone(),
            every: self.every?,
            window: self.window,
            drops_nodes: self.drop_nodes,
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Checkpoints")]
pub struct CheckpointOptions {
    /// Write a checkpoint when the run ends, also after a refused batch or Ctrl-C
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Also write it after batches 0, N, 2N and so on
    #[arg(long, value_name = "N", requires = "save")]
    pub save_every: Option<NonZeroU64>,
    /// If it exists, go on from it, past the input that it has applied; so the same call can be made again at any time
    #[arg(long, requires = "save")]
    pub resume: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Updates")]
pub struct UpdateOptions {
    /// Lines of `+ tail head [weight]`, `- tail head`, `+ node`, `- node`, `label node value` and `commit [N]`; - for
    /// standard input
    #[arg(long, value_name = "FILE")]
    pub updates: Option<PathBuf>,
    /// The column with the weights of updates that have a header, or none [default: found from the header]
    #[arg(long = "update-weights", id = "input.update_weights", value_name = "COLUMN", requires = "updates")]
    pub weights: Option<Pick>,
    /// Also end a batch when it has N updates
    #[arg(long, value_name = "N")]
    pub batch_size: Option<NonZeroUsize>,
    /// Skip a refused batch instead of stopping; the exit status is still 1
    #[arg(long)]
    pub keep_going: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// What to print
    #[arg(long, value_enum, default_value_t = Emit::Final)]
    pub emit: Emit,
    /// How to print it
    #[arg(long, value_enum, default_value_t = Format::Tsv)]
    pub format: Format,
    /// Write each batch's times and work to this file, as a line of JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Check each batch's result by a plain method that reads the whole graph
    #[arg(long)]
    pub verify: bool,
    /// After the last batch, explain this node's value on standard error
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub why: Option<String>,
    /// Draw what the last batch affected in this file, for Graphviz
    #[arg(long, value_name = "FILE")]
    pub dot: Option<PathBuf>,
    /// Show no progress, even on a terminal
    #[arg(long)]
    pub no_progress: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// The result after the last batch
    Final,
    /// The result after each batch
    Every,
    /// The rows that left (-1) and arrived (1) in each batch
    Changes,
    /// Nothing
    None,
}

impl Emit {
    /// Whether each batch prints rows.
    pub fn is_feed(self) -> bool {
        matches!(self, Self::Every | Self::Changes)
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Tsv,
    Csv,
    Jsonl,
    #[cfg(feature = "formats")]
    Parquet,
}

#[derive(Args)]
pub struct Diff {
    /// The graph that the updates apply to; - for standard input
    pub old: PathBuf,
    /// The graph that they lead to
    pub new: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// Keep the heaviest of parallel edges, as widest and longest do, instead of the lightest
    #[arg(long)]
    pub heaviest: bool,
}

#[derive(Args)]
pub struct Inspect {
    /// The graph's file; - for standard input
    pub graph: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// Read it as a log, with numbers or dates in this column
    #[arg(long, value_name = "COLUMN")]
    pub time_column: Option<Column>,
    #[arg(long, value_name = "FORMAT", requires = "time_column", help = TIME_FORMAT)]
    pub time_format: Option<TimeFormat>,
}

const TIME_FORMAT: &str = "How times are written: s, ms, us, ns, days (as in a spreadsheet), mdy, dmy, ymd, or a pattern such as \
                           '%d.%m.%Y %H:%M' [default: found from the times]";

#[derive(Args)]
pub struct Generate {
    /// The graph's shape
    pub model: Model,
    /// The graph has about 2^SCALE nodes
    #[arg(value_parser = clap::value_parser!(u32).range(2..=31))]
    pub scale: u32,
    /// Where the files go
    pub folder: PathBuf,
    /// The same seed gives the same files
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Model {
    /// Like a social network, with 16 edge draws for each node
    Rmat,
    /// A grid of two-way streets
    Road,
}
