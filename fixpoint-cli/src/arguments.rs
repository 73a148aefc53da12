//! The command line. The doc comments here are the text of `--help`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use fixpoint_io::{Column, Columns, Encoding, Span};

use crate::algorithms::{ApspOptions, CcOptions, NoOptions, PathOptions, RankOptions, SimOptions};
use crate::graph_options::{FormatOptions, GraphOptions};
use crate::limits::MemoryLimit;

/// Runs a graph algorithm, then keeps its answer fresh under batches of updates
#[derive(Parser)]
#[command(name = "fixpoint", version, after_help = example("sssp roads.txt --source Bern --updates closures.txt"))]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N", global = true)]
    pub threads: Option<NonZeroUsize>,
    /// The encoding of files without a byte-order mark, such as windows-1251 [default: UTF-8, or else Windows-1252]
    #[arg(long, value_name = "LABEL", global = true)]
    pub encoding: Option<Encoding>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Shortest distances from a source
    #[command(after_help = example("sssp roads.txt --source Bern --parents --updates closures.txt --emit changes"))]
    Sssp(Call<PathOptions>),
    /// Connected components, ignoring directions
    #[command(after_help = example("cc messages.txt --stable --time-column time --every 1d --window 30d --emit changes"))]
    Cc(Call<CcOptions>),
    /// The nodes that match each node of a pattern, by graph simulation
    #[command(mut_arg("labels", |labels| labels.required(true)))]
    #[command(after_help = example("sim follows.txt --labels jobs.txt --pattern team.txt --pattern-labels team-jobs.txt"))]
    Sim(Call<SimOptions>),
    /// A depth-first forest
    #[command(after_help = example("dfs calls.txt --updates edits.txt --verify"))]
    Dfs(Call<NoOptions>),
    /// Triangles and local clustering coefficients, ignoring directions
    #[command(after_help = example("lcc friends.txt --updates - --emit changes --format jsonl"))]
    Lcc(Call<NoOptions>),
    /// The fewest edges from a source
    #[command(after_help = example("bfs links.txt --source home --why contact"))]
    Bfs(Call<PathOptions>),
    /// The best bottlenecks from a source
    #[command(after_help = example("widest network.txt --undirected --source gateway --parents"))]
    Widest(Call<PathOptions>),
    /// Core numbers, ignoring directions
    #[command(after_help = example("kcore friends.txt --updates edits.txt --save cores.checkpoint --save-every 100"))]
    Kcore(Call<NoOptions>),
    /// Shortest distances between all pairs of nodes
    #[command(after_help = example("apsp flights.txt --columns from,to,km --memory-limit 8G"))]
    Apsp(Call<ApspOptions>),
    /// The pairs of nodes with a path from the one to the other
    #[command(after_help = example("reach imports.txt --updates edits.txt --emit changes"))]
    Reach(Call<MemoryLimit>),
    /// Longest distances from a source, in a graph without cycles
    #[command(mut_arg("undirected", |undirected| undirected.hide(true)))]
    #[command(after_help = example("longest tasks.txt --source start --parents"))]
    Longest(Call<PathOptions>),
    /// Strongly connected components
    #[command(after_help = example("scc imports.txt --updates edits.txt --emit changes"))]
    Scc(Call<NoOptions>),
    /// PageRank, to a tolerance
    #[command(after_help = example("pagerank links.txt --tolerance 0.001 --updates - --emit changes"))]
    Pagerank(Call<RankOptions>),
    /// Go on from a checkpoint that --save wrote
    #[command(after_help = example("resume cores.checkpoint --updates more.txt --save cores.checkpoint"))]
    Resume(Resume),
    /// Print the batch of updates that turns one graph into another
    #[command(after_help = example("diff monday.txt tuesday.txt | fixpoint cc monday.txt --updates - --emit changes"))]
    Diff(Diff),
    /// Print a script that makes a shell complete this command's options
    #[command(after_help = example("completions bash > ~/.local/share/bash-completion/completions/fixpoint"))]
    Completions { shell: Shell },
    /// Write a seeded graph with labels, a pattern, a source and streams of updates
    #[command(after_help = example("generate rmat 16 workload --seed 7"))]
    Generate(Generate),
}

fn example(call: &str) -> String {
    format!("Example:\n  fixpoint {call}")
}

/// The options that only one algorithm has.
pub trait OwnOptions: Args {
    /// The files that they name.
    fn inputs(&self) -> Vec<&Path> {
        Vec::new()
    }

    /// The name after `--source`.
    fn source(&self) -> Option<&str> {
        None
    }

    /// The bytes of `--memory-limit`.
    fn memory_limit(&self) -> Option<u64> {
        None
    }
}

#[derive(Args)]
pub struct Call<O: OwnOptions> {
    #[command(flatten)]
    pub own: O,
    /// Refuse a batch that looks at more than N values and edges; for apsp, from one source [default: 4 million, plus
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
#[command(mut_arg("memory_limit", |limit| limit.help("Replace the saved limit on the table's size, with one such as 8G")))]
pub struct Resume {
    /// The file that --save wrote
    pub checkpoint: PathBuf,
    /// For sssp, bfs, widest and longest: add the column of parents, if the saved run did not have it
    #[arg(long)]
    pub parents: bool,
    /// For apsp: let --why explain only the distance from this node
    #[arg(long, value_name = "NODE", requires = "why", allow_negative_numbers = true)]
    pub from: Option<String>,
    /// Replace the saved limit on the values and edges that a batch looks at
    #[arg(long, value_name = "N")]
    pub work_limit: Option<u64>,
    #[command(flatten)]
    pub memory: MemoryLimit,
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
    #[cfg(feature = "cluster")]
    #[command(flatten)]
    pub cluster: crate::cluster::ClusterOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Time")]
pub struct TimeOptions {
    /// Replay GRAPH as a log, with numbers or ISO dates in this column, by header name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "every", conflicts_with_all = ["updates", "batch_size"])]
    time_column: Option<Column>,
    /// The time that a batch covers: a number, or one with a unit as in 90s, 15m, 12h, 7d and 2w
    #[arg(long, value_name = "SPAN", requires = "time_column", conflicts_with_all = ["updates", "batch_size"])]
    every: Option<Span>,
    /// Delete an edge once its latest event is older than this
    #[arg(long, value_name = "SPAN", requires = "time_column", conflicts_with_all = ["updates", "batch_size"])]
    window: Option<Span>,
}

/// How a log is cut into batches.
pub struct Timing<'a> {
    pub column: &'a Column,
    pub every: Span,
    pub window: Option<Span>,
}

impl TimeOptions {
    /// `None` unless the graph is a log.
    pub fn timing(&self) -> Option<Timing<'_>> {
        Some(Timing { column: self.time_column.as_ref()?, every: self.every?, window: self.window })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Checkpoints")]
pub struct CheckpointOptions {
    /// Write a checkpoint for `fixpoint resume` when the run ends, also after a refused batch or Ctrl-C
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Also write it after batches 0, N, 2N and so on
    #[arg(long, value_name = "N", requires = "save")]
    pub save_every: Option<NonZeroU64>,
}

#[derive(Args)]
#[command(next_help_heading = "Updates")]
pub struct UpdateOptions {
    /// Lines of `+ tail head [weight]`, `- tail head`, `+ node`, `- node`, `label node value` and `commit`; - for
    /// standard input
    #[arg(long, value_name = "FILE")]
    pub updates: Option<PathBuf>,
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

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Tsv,
    Csv,
    Jsonl,
}

#[derive(Args)]
pub struct Diff {
    /// The graph that the updates apply to; - for standard input
    pub old: PathBuf,
    /// The graph that they lead to
    pub new: PathBuf,
    /// Let every edge of both graphs lead both ways
    #[arg(long)]
    pub undirected: bool,
    /// The columns of tail, head and weight in both files, by header name or by number from 1
    #[arg(long, value_name = "A,B[,C]")]
    pub columns: Option<Columns>,
    #[command(flatten)]
    pub format: FormatOptions,
    /// Keep the heaviest of parallel edges, as widest and longest do, instead of the lightest
    #[arg(long)]
    pub heaviest: bool,
}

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
