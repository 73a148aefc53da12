//! The command line. The doc comments here are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::algorithms::{ApspOptions, NoOptions, PathOptions, SimOptions};
use crate::failure::Failure;
use crate::graph_options::GraphOptions;
use crate::limits::MemoryLimit;

/// Runs a graph algorithm, then keeps its answer fresh under batches of updates
#[derive(Parser)]
#[command(name = "fixpoint", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N", global = true)]
    pub threads: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Shortest distances from a source
    Sssp(Call<PathOptions>),
    /// Connected components, ignoring directions
    Cc(Call<NoOptions>),
    /// The nodes that match each node of a pattern, by graph simulation
    #[command(mut_arg("labels", |labels| labels.required(true)))]
    Sim(Call<SimOptions>),
    /// A depth-first forest
    Dfs(Call<NoOptions>),
    /// Triangles and local clustering coefficients, ignoring directions
    Lcc(Call<NoOptions>),
    /// The fewest edges from a source
    Bfs(Call<PathOptions>),
    /// The best bottlenecks from a source
    Widest(Call<PathOptions>),
    /// Core numbers, ignoring directions
    Kcore(Call<NoOptions>),
    /// Shortest distances between all pairs of nodes
    Apsp(Call<ApspOptions>),
    /// The pairs of nodes with a path from the one to the other
    Reach(Call<MemoryLimit>),
    /// Longest distances from a source, in a graph without cycles
    #[command(mut_arg("undirected", |undirected| undirected.hide(true)))]
    Longest(Call<PathOptions>),
    /// Write a seeded graph with labels, a pattern, a source and streams of updates
    Generate(Generate),
}

/// The options that only one algorithm has.
pub trait OwnOptions: Args {
    /// The files that they name.
    fn inputs(&self) -> Vec<&Path> {
        Vec::new()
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
    pub updates: UpdateOptions,
    #[command(flatten)]
    pub output: OutputOptions,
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

impl<O: OwnOptions> Call<O> {
    /// Refuses a call whose files get in each other's way.
    pub fn check_files(&self) -> Result<(), Failure> {
        let optional = [&self.graph.nodes, &self.graph.labels, &self.updates.updates];
        let mut inputs = self.own.inputs();
        inputs.extend(optional.into_iter().flatten().chain([&self.graph.graph]).map(PathBuf::as_path));
        let dash = Path::new("-");
        if inputs.iter().filter(|&&input| input == dash).count() > 1 {
            return Err(Failure::Usage("only one file can be read from standard input".into()));
        }
        let mut written = None;
        for (option, output) in [("--stats", &self.output.stats), ("--dot", &self.output.dot)] {
            let Some(output) = output else { continue };
            if output == dash {
                return Err(Failure::Usage(format!("{option} needs a file: standard output is for results")));
            }
            let Some(target) = regular_file(output) else { continue };
            if inputs.iter().any(|input| regular_file(input).as_ref() == Some(&target)) {
                return Err(Failure::Usage(format!(
                    "{option} would overwrite the input {}",
                    output.display()
                )));
            }
            if let Some((other, _)) =
                written.replace((option, target.clone())).filter(|(_, file)| *file == target)
            {
                return Err(Failure::Usage(format!("{other} and {option} both name {}", output.display())));
            }
        }
        Ok(())
    }
}

/// The full path of the regular file that is at `path`, or that writing there would create.
fn regular_file(path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return path.canonicalize().ok().filter(|file| file.is_file());
    }
    Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
}
