//! Fixpoint measured beside its peers. docs/performance.md gives the method.

mod apsp;
mod chart;
mod churn;
mod cluster;
mod compare;
mod derived;
#[cfg(feature = "differential")]
mod differential;
mod dndtree;
mod files;
mod forest;
mod generated;
mod measure;
mod memory;
mod ours;
mod petgraph;
mod pointers;
mod report;
mod scale;
mod soak;
mod streams;
mod widest;
mod workload;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// Runs Fixpoint and its peers on one workload, checks that their answers agree, and prints times and memory.
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    mode: Option<Mode>,
    #[command(flatten)]
    compare: compare::Compare,
}

#[derive(Subcommand)]
enum Mode {
    /// Compares the start and the end of a long stream that keeps the graph's size
    Soak(soak::Soak),
    /// Gives the command's memory and checkpoint after short and long streams of changing names
    Churn(churn::Churn),
    /// Compares memory per edge and time per update on a small and a large R-MAT graph
    Scale(scale::Scale),
    /// Compares loading a file with counting its words, and resuming a checkpoint with starting afresh
    Files(files::Files),
    /// Runs the command on one process and on several, for time, traffic and peak memory
    Cluster(cluster::Cluster),
    /// Gives what one update costs, as a share of a new run, for algorithms as users derive them
    Derived(derived::Derived),
    /// Times a points-to analysis as single facts come and go, beside a new run of the `ascent` crate
    Pointers(pointers::Pointers),
    /// Times single updates to all-pairs distances
    Apsp {
        /// The thread counts to run on
        #[arg(long, value_delimiter = ',', default_value = "1,2")]
        threads: Vec<usize>,
    },
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    match arguments.mode {
        None => arguments.compare.run(),
        Some(Mode::Soak(soak)) => soak.run(),
        Some(Mode::Churn(churn)) => churn.run(),
        Some(Mode::Scale(scale)) => scale.run(),
        Some(Mode::Files(files)) => files.run(),
        Some(Mode::Cluster(cluster)) => cluster.run(),
        Some(Mode::Derived(derived)) => derived.run(),
        Some(Mode::Pointers(pointers)) => pointers.run(),
        Some(Mode::Apsp { threads }) => apsp::run(&threads),
    }
}
