//! The `fixpoint` command: runs an algorithm on a graph file and keeps its answer fresh under updates.

mod algorithms;
mod arguments;
mod blame;
mod changes;
#[cfg(feature = "cluster")]
mod cluster;
mod dataset;
mod diff;
mod dot;
mod failure;
mod feed;
mod files;
mod graph_options;
mod interrupt;
mod limits;
mod narrow;
mod output;
mod payload;
mod progress;
mod report;
mod run;
mod session;
mod start;
mod state;
mod stats;
mod verify;
mod why;
mod words;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use arguments::{Arguments, Command, Generate, Model};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use failure::Failure;
use fixpoint_io::generate::{self, Recipe};
use start::afresh;

fn main() -> ExitCode {
    execute(Arguments::parse()).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn execute(arguments: Arguments) -> Result<(), Failure> {
    start_threads(arguments.threads)?;
    if let Some(encoding) = arguments.encoding {
        graph_options::set_encoding(encoding);
    }
    #[cfg(feature = "cluster")]
    if let Some(outcome) = cluster::execute(&arguments.command) {
        return outcome;
    }
    match arguments.command {
        Command::Sssp(call) => start::shortest_paths(&call),
        Command::Cc(call) if call.own.stable => afresh::<algorithms::StableCc>(&call),
        Command::Cc(call) => afresh::<algorithms::Cc>(&call),
        Command::Sim(call) => afresh::<algorithms::Sim>(&call),
        Command::Dfs(call) => afresh::<algorithms::Dfs>(&call),
        Command::Lcc(call) => afresh::<algorithms::Lcc>(&call),
        Command::Bfs(call) => afresh::<algorithms::Bfs>(&call),
        Command::Widest(call) => afresh::<algorithms::Widest>(&call),
        Command::Kcore(call) => afresh::<algorithms::KCore>(&call),
        Command::Apsp(call) => afresh::<algorithms::Apsp>(&call),
        Command::Reach(call) => afresh::<algorithms::Reach>(&call),
        Command::Longest(call) if call.graph.undirected => {
            Err(Failure::Usage("longest cannot take --undirected: an undirected edge is a cycle".into()))
        }
        Command::Longest(call) => afresh::<algorithms::Longest>(&call),
        Command::Scc(call) => afresh::<algorithms::Scc>(&call),
        Command::Pagerank(call) if call.own.weighted => afresh::<algorithms::WeightedPageRank>(&call),
        Command::Pagerank(call) => afresh::<algorithms::PageRank>(&call),
        Command::Resume(call) => start::resume(&call),
        Command::Diff(call) => diff::diff(&call),
        Command::Completions { shell } => print_completions(shell),
        Command::Generate(call) => write_workload(&call),
    }
}

/// This thread joins the pool, so that the cap counts it and small batches never change threads.
fn start_threads(cap: Option<NonZeroUsize>) -> Result<(), Failure> {
    let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cap.map_or(0, |cap| cap.min(cores).get()));
    pool.use_current_thread()
        .build_global()
        .map_err(|error| Failure::Other(format!("cannot start threads: {error}")))
}

fn print_completions(shell: Shell) -> Result<(), Failure> {
    // The generator panics if its writer fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "fixpoint", &mut script);
    io::stdout().write_all(&script).map_err(Failure::Output)
}

fn write_workload(call: &Generate) -> Result<(), Failure> {
    let model = match call.model {
        Model::Rmat => generate::Model::Rmat,
        Model::Road => generate::Model::Road,
    };
    let workload = Recipe::new(model, call.scale).seed(call.seed).generate();
    let workload = workload.map_err(|error| Failure::Other(error.to_string()))?;
    workload.write(&call.folder)?;
    let (nodes, edges) = (workload.labels().len(), workload.edges().len());
    failure::say(format_args!("{}: {nodes} nodes, {edges} edges", call.folder.display()));
    Ok(())
}
