//! Fixpoint measured beside its peers. docs/performance.md gives the method.

mod apsp;
mod measure;
mod ours;
mod petgraph;
mod report;
mod widest;
mod workload;

use anyhow::{Result, ensure};
use clap::Parser;

use crate::measure::{Algorithm, Row};
use crate::workload::Workload;

/// Runs Fixpoint and its peers on one workload, checks that their answers agree, and prints the times.
#[derive(Parser)]
struct Arguments {
    /// `rmat:SCALE`, `road:SCALE`, a folder from `fixpoint generate`, an edge list, or `apsp`
    #[arg(default_value = "rmat:20")]
    workload: String,
    /// The algorithms to run
    #[arg(long, value_delimiter = ',', default_value = "sssp,cc,sim,dfs,lcc")]
    algorithms: Vec<Algorithm>,
    /// Batch sizes in percent of the edges; `unit` is one update
    #[arg(long, value_delimiter = ',', default_value = "unit,0.01,0.1,1,4,16,32")]
    sizes: Vec<workload::Size>,
    /// The thread counts to run on
    #[arg(long, value_delimiter = ',', default_value = "1,2")]
    threads: Vec<usize>,
    /// Skips the peers, and with them the check of the answers
    #[arg(long)]
    alone: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if arguments.workload == "apsp" {
        return apsp::run(&arguments.threads);
    }
    let workload = Workload::open(&arguments.workload, &arguments.sizes)?;
    println!("# {}: {} nodes, {} edges", arguments.workload, workload.labels.len(), workload.edges.len());
    for &algorithm in &arguments.algorithms {
        let mut rows = Vec::new();
        for &threads in &arguments.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
            for stream in &workload.streams {
                let (ours, answer) = pool.install(|| ours::run(algorithm, &workload, stream))?;
                let mut row = Row { threads, size: stream.size, ours, petgraph: None };
                if !arguments.alone
                    && let Some((time, theirs)) = petgraph::run(algorithm, &workload, stream)?
                {
                    ensure!(
                        theirs == answer,
                        "{algorithm:?} differs from petgraph's after the {} stream",
                        stream.size
                    );
                    row.petgraph = Some(time);
                }
                rows.push(row);
            }
        }
        report::print(algorithm, &rows);
    }
    Ok(())
}
