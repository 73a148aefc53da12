//! The `fixpoint` command: runs an algorithm on a graph file and keeps its answer fresh under updates.

mod algorithms;
mod arguments;
mod blame;
mod changes;
mod dataset;
mod dot;
mod failure;
mod graph_options;
mod limits;
mod output;
mod run;
mod state;
mod stats;
mod verify;
mod why;
mod words;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use arguments::{Arguments, Command, Generate, Model};
use clap::Parser;
use failure::Failure;
use fixpoint_io::generate::{self, Recipe};
use run::run;

fn main() -> ExitCode {
    execute(Arguments::parse()).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn execute(arguments: Arguments) -> Result<(), Failure> {
    start_threads(arguments.threads)?;
    match arguments.command {
        Command::Sssp(call) => run::<algorithms::Sssp>(&call),
        Command::Cc(call) => run::<algorithms::Cc>(&call),
        Command::Sim(call) => run::<algorithms::Sim>(&call),
        Command::Dfs(call) => run::<algorithms::Dfs>(&call),
        Command::Lcc(call) => run::<algorithms::Lcc>(&call),
        Command::Bfs(call) => run::<algorithms::Bfs>(&call),
        Command::Widest(call) => run::<algorithms::Widest>(&call),
        Command::Kcore(call) => run::<algorithms::KCore>(&call),
        Command::Apsp(call) => run::<algorithms::Apsp>(&call),
        Command::Reach(call) => run::<algorithms::Reach>(&call),
        Command::Longest(call) if call.graph.undirected => {
            Err(Failure::Usage("longest cannot take --undirected: an undirected edge is a cycle".into()))
        }
        Command::Longest(call) => run::<algorithms::Longest>(&call),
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
