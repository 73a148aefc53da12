//! The command's memory and checkpoint, while names pass through a graph of constant size.

use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};

use crate::memory::peak_bytes;
use crate::report::figure;

#[derive(clap::Args)]
pub struct Churn {
    /// A release build of the `fixpoint` command
    binary: PathBuf,
    /// Its algorithms to run
    #[arg(long, value_delimiter = ',', default_value = "sssp,cc,apsp")]
    algorithms: Vec<String>,
    /// The lengths of the streams. Each batch adds a node with two edges, and removes the oldest
    #[arg(long, value_delimiter = ',', default_value = "100000,10000000")]
    batches: Vec<u64>,
    /// How many nodes are there at a time, besides the source
    #[arg(long, default_value_t = 10)]
    nodes: u64,
}

impl Churn {
    pub fn run(&self) -> Result<()> {
        println!("| algorithm | batches | peak MB | checkpoint kB | µs a batch |\n|{}", "---|".repeat(5));
        for algorithm in &self.algorithms {
            for &batches in &self.batches {
                println!(
                    "| {algorithm} | {batches} | {} |",
                    self.measure(algorithm, batches)?.map(figure).join(" | ")
                );
            }
        }
        Ok(())
    }

    fn measure(&self, algorithm: &str, batches: u64) -> Result<[f64; 3]> {
        let scratch = tempfile::tempdir()?;
        let [graph, saved] = ["graph", "saved"].map(|name| scratch.path().join(name));
        std::fs::write(&graph, format!("hub {} 1\n", name(0)))?;
        let mut command = Command::new(&self.binary);
        command.arg(algorithm).arg(graph).args(["--updates", "-", "--emit", "none", "--save"]).arg(&saved);
        if ["sssp", "bfs", "widest", "longest"].contains(&algorithm) {
            command.args(["--source", "hub"]);
        }
        let start = Instant::now();
        let mut child = command.stdin(Stdio::piped()).spawn()?;
        self.feed(BufWriter::new(child.stdin.take().context("no pipe")?), batches)?;
        let peak = peak_bytes(child)?;
        Ok([
            peak / 1e6,
            saved.metadata()?.len() as f64 / 1e3,
            1e6 * start.elapsed().as_secs_f64() / batches as f64,
        ])
    }

    fn feed(&self, mut pipe: impl Write, batches: u64) -> Result<()> {
        for batch in 1..=batches {
            let (new, last) = (name(batch), name(batch - 1));
            writeln!(pipe, "+ hub {new} {}\n+ {last} {new} 1", 1 + batch % 7)?;
            if let Some(oldest) = batch.checked_sub(self.nodes) {
                writeln!(pipe, "- {}", name(oldest))?;
            }
            writeln!(pipe, "commit")?;
        }
        Ok(pipe.flush()?)
    }
}

fn name(node: u64) -> String {
    format!("user-{node:010}")
}
