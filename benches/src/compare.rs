//! Every system on the same streams, with their answers checked against each other.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use crate::measure::{Algorithm, Row, Theirs, on_threads};
use crate::ours::{self, Check};
use crate::streams::{Size, Streams};
use crate::workload::Workload;
use crate::{chart, dndtree, petgraph, report};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Peer {
    Petgraph,
    Dndtree,
    #[cfg(feature = "differential")]
    Differential,
}

#[derive(clap::Args)]
pub struct Compare {
    /// `rmat:SCALE`, `road:SCALE`, a folder from `fixpoint generate`, or an edge list
    #[arg(default_value = "rmat:20")]
    workload: String,
    /// The algorithms to run
    #[arg(long, value_delimiter = ',', default_value = "sssp,cc,sim,dfs,lcc")]
    algorithms: Vec<Algorithm>,
    /// Batch sizes in percent of the edges; `unit` is one update
    #[arg(long, value_delimiter = ',', default_value = "unit,0.01,0.1,1,4,16,32")]
    sizes: Vec<Size>,
    #[command(flatten)]
    streams: Streams,
    /// The thread counts to run on
    #[arg(long, value_delimiter = ',', default_value = "1,2")]
    threads: Vec<usize>,
    /// The peers to run [default: all]
    #[arg(long, value_delimiter = ',')]
    peers: Option<Vec<Peer>>,
    /// Runs no peer, and checks the answers against fresh runs
    #[arg(long, conflicts_with = "peers")]
    alone: bool,
    /// Draws the speed-up against the batch size, on the last of the thread counts
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[cfg(feature = "differential")]
    #[command(flatten)]
    differential: crate::differential::Differential,
}

/// Petgraph's runs after each stream. It has one thread, so they serve every thread count.
type Recomputed = Vec<(Size, Algorithm, Theirs)>;

impl Compare {
    pub fn run(&self) -> Result<()> {
        ensure!(!self.threads.contains(&0), "--threads must be at least 1");
        for (at, size) in self.sizes.iter().enumerate() {
            ensure!(!self.sizes[..at].contains(size), "--sizes has {size} twice");
        }
        let workload = Arc::new(Workload::open(&self.workload, &self.sizes, self.streams)?);
        println!("# {}: {} nodes, {} edges", self.workload, workload.labels.len(), workload.edges.len());
        let (recomputed, mut lines) = (self.petgraph(&workload)?, Vec::new());
        for &algorithm in &self.algorithms {
            let mut rows = Vec::new();
            for chain in 0..workload.chains.len() {
                rows.append(&mut self.measure(algorithm, &workload, chain, &recomputed)?);
            }
            rows.sort_by_key(|row| (row.threads, self.sizes.iter().position(|&size| size == row.size)));
            report::print(algorithm, &rows);
            let drawn = rows.iter().filter(|row| Some(&row.threads) == self.threads.last());
            lines.push((algorithm, drawn.map(|row| (row.size, row.ours.speed_up())).collect()));
        }
        if let (Some(file), Some(&threads)) = (&self.svg, self.threads.last()) {
            let name = self.workload.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
            let svg = chart::draw(name, workload.edges.len(), threads, &lines)?;
            std::fs::write(file, svg).with_context(|| format!("cannot write {}", file.display()))?;
        }
        Ok(())
    }

    fn runs(&self, peer: Peer) -> bool {
        !self.alone && self.peers.as_ref().is_none_or(|peers| peers.contains(&peer))
    }

    fn petgraph(&self, workload: &Workload) -> Result<Recomputed> {
        let mut recomputed = Vec::new();
        for chain in workload.chains.iter().filter(|_| self.runs(Peer::Petgraph)) {
            for (streams, stream) in (1..).zip(&chain.streams) {
                let edges = || workload.after(chain, streams);
                let runs = petgraph::run(&self.algorithms, workload.labels.len(), workload.source, edges)?;
                recomputed.extend(runs.into_iter().map(|(algorithm, run)| (stream.size, algorithm, run)));
            }
        }
        Ok(recomputed)
    }

    /// The rows of one chain, on every thread count.
    fn measure(
        &self,
        algorithm: Algorithm,
        workload: &Arc<Workload>,
        chain: usize,
        recomputed: &Recomputed,
    ) -> Result<Vec<Row>> {
        let (streams, mut rows) = (&workload.chains[chain].streams, Vec::<Row>::new());
        let petgraph =
            |size| recomputed.iter().find(|run| (run.0, run.1) == (size, algorithm)).map(|run| &run.2);
        let is_connectivity = matches!(algorithm, Algorithm::Cc | Algorithm::StableCc);
        let dndtree = if is_connectivity && self.runs(Peer::Dndtree) {
            dndtree::run(workload, &workload.chains[chain])?
        } else {
            Vec::new()
        };
        for &threads in &self.threads {
            // Differential goes first, so that our answer can be read wherever it stopped.
            let differential: Vec<Option<Theirs>> = match () {
                #[cfg(feature = "differential")]
                () if self.runs(Peer::Differential) && workload.kind == fixpoint_core::Kind::Directed => {
                    self.differential.run(algorithm, workload, chain, threads)?
                }
                () => vec![None; streams.len()],
            };
            let checks: Vec<_> = (streams.iter().zip(&differential))
                .map(|(stream, theirs)| {
                    let stop = theirs.as_ref().map(|theirs| theirs.times.0.len());
                    let checked = petgraph(stream.size).is_some() || stop == Some(stream.batches.len());
                    Check { fresh: rows.is_empty() && !checked, stop }
                })
                .collect();
            let ours =
                on_threads(threads, || ours::run(algorithm, workload, &workload.chains[chain], &checks))?;
            for (index, ((stream, ours), differential)) in
                streams.iter().zip(ours).zip(differential).enumerate()
            {
                let dndtree = dndtree.get(index).cloned();
                let (size, petgraph) = (stream.size, petgraph(stream.size).cloned());
                let earlier = rows.iter().find(|row| row.size == size);
                for (name, theirs, ours) in [
                    ("petgraph's", petgraph.as_ref().map(|run| run.answer), Some(ours.answer)),
                    ("dndtree's", dndtree.as_ref().map(|run| run.answer), Some(ours.answer)),
                    ("differential's", differential.as_ref().map(|run| run.answer), ours.answer_at_stop),
                    ("ours on other threads", earlier.map(|row| row.ours.answer), Some(ours.answer)),
                ] {
                    ensure!(
                        theirs.is_none() || theirs == ours,
                        "{algorithm} on {threads} threads differs from {name} in the {size} stream"
                    );
                }
                rows.push(Row { threads, size, ours, petgraph, dndtree, differential });
            }
        }
        Ok(rows)
    }
}
