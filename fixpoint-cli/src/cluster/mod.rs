//! `--hosts` and `--process`: one run on several processes, each with a share of the edges.
//!
//! Process 0 does what a single machine does, and orders the others to take part in each batch and each checkpoint.

mod absent;
mod member;
mod options;
mod peers;
mod shelf;
mod start;

pub use options::ClusterOptions;
use start::afresh;

use crate::algorithms::{Bfs, Cc, KCore, Sim, Sssp, StableCc, Widest};
use crate::arguments::{Command, RunOptions};
use crate::failure::Failure;

/// Carries out the command if it is for a cluster.
pub fn execute(command: &Command) -> Option<Result<(), Failure>> {
    let refuse = |run: &RunOptions, name: &str, reason: &str| {
        run.cluster.seat().map(|_| Err(Failure::Usage(format!("{name} cannot run on a cluster: {reason}"))))
    };
    match command {
        Command::Sssp(call) => Some(afresh::<Sssp>(call, call.run.cluster.seat()?)),
        Command::Bfs(call) => Some(afresh::<Bfs>(call, call.run.cluster.seat()?)),
        Command::Widest(call) => Some(afresh::<Widest>(call, call.run.cluster.seat()?)),
        Command::Cc(call) if call.own.stable => Some(afresh::<StableCc>(call, call.run.cluster.seat()?)),
        Command::Cc(call) => Some(afresh::<Cc>(call, call.run.cluster.seat()?)),
        Command::Sim(call) => Some(afresh::<Sim>(call, call.run.cluster.seat()?)),
        Command::Kcore(call) => Some(afresh::<KCore>(call, call.run.cluster.seat()?)),
        Command::Resume(call) => Some(start::resume(call, call.run.cluster.seat()?)),
        Command::Dfs(call) => {
            refuse(&call.run, "dfs", "its search follows one order through the whole graph")
        }
        Command::Longest(call) => {
            refuse(&call.run, "longest", "it follows one topological order of the whole graph")
        }
        Command::Scc(call) => refuse(&call.run, "scc", "it keeps one order of all the components"),
        Command::Pagerank(call) => {
            refuse(&call.run, "pagerank", "it keeps one account of all the ranks' error")
        }
        Command::Lcc(call) => refuse(
            &call.run,
            "lcc",
            "it reads the edges between a node's neighbours, which other processes hold",
        ),
        Command::Apsp(call) => {
            refuse(&call.run, "apsp", "its values belong to pairs of nodes, and processes own single nodes")
        }
        Command::Reach(call) => refuse(
            &call.run,
            "reach",
            "each node's value is a set of all nodes, and every process would hold the whole table",
        ),
        _ => None,
    }
}
