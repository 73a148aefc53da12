//! A long stream that keeps the graph's size, to show whether time or memory decays.

use std::num::NonZeroUsize;

use anyhow::{Result, ensure};

use crate::measure::{Algorithm, on_threads};
use crate::memory::Meter;
use crate::ours;
use crate::report::{figure, growth, header, line, megabytes};
use crate::streams::{Edge, Edit, Size, Streams};
use crate::workload::Workload;

#[derive(clap::Args)]
pub struct Soak {
    /// `rmat:SCALE`, `road:SCALE`, a folder from `fixpoint generate`, or an edge list
    #[arg(default_value = "rmat:20")]
    workload: String,
    /// The algorithms to run, each on a graph of its own
    #[arg(long, value_delimiter = ',', default_value = "sssp,cc")]
    algorithms: Vec<Algorithm>,
    /// The updates in the stream
    #[arg(long, default_value_t = 10_000_000)]
    updates: usize,
    /// The updates in a batch
    #[arg(long, default_value = "1")]
    batch: NonZeroUsize,
    /// The threads to run on
    #[arg(long, default_value_t = 2)]
    threads: usize,
}

/// Deletes a random edge and inserts a random spare one, in turn. The deleted edge becomes spare, so the graph is
/// always an even sample of the same edges.
struct Churn {
    present: Vec<Edge>,
    spare: Vec<Edge>,
    due: Option<Edge>,
    random: fastrand::Rng,
}

impl Churn {
    fn edit(&mut self) -> Edit {
        if let Some(edge) = self.due.take() {
            return Edit::Insert(edge);
        }
        let (old, new) = (self.random.usize(..self.present.len()), self.random.usize(..self.spare.len()));
        std::mem::swap(&mut self.present[old], &mut self.spare[new]);
        self.due = Some(self.present[old]);
        Edit::Delete(self.spare[new].0, self.spare[new].1)
    }
}

impl Soak {
    pub fn run(&self) -> Result<()> {
        let batches = self.updates / self.batch / 10;
        ensure!(batches > 0, "--updates must be at least ten times --batch");
        // The edges that this stream would insert are the spare ones.
        let workload = Workload::open(&self.workload, &[Size::Percent(16.0)], Streams::default())?;
        println!(
            "# soak on {}: {} edges, {} updates in batches of {}, threads: {}\n",
            self.workload,
            workload.before(&workload.chains[0]).count(),
            10 * batches * self.batch.get(),
            self.batch,
            self.threads
        );
        header(
            "algorithm | first tenth µs | last tenth µs | time ratio | first tenth MB | last tenth MB \
             | memory ratio | started over | µs in each tenth",
        );
        let mut algorithms = self.algorithms.iter();
        algorithms.try_for_each(|&algorithm| {
            on_threads(self.threads, || self.measure(algorithm, &workload, batches))
        })
    }

    /// Runs ten times `batches` batches. Times are for one update, and memory is read at the end of each tenth.
    fn measure(&self, algorithm: Algorithm, workload: &Workload, batches: usize) -> Result<()> {
        let chain = &workload.chains[0];
        let inserted = |edit| if let Edit::Insert(edge) = edit { Some(edge) } else { None };
        let mut churn = Churn {
            present: workload.before(chain).collect(),
            spare: chain.edits(1).filter_map(inserted).collect(),
            due: None,
            random: fastrand::Rng::with_seed(1),
        };
        ensure!(!churn.spare.is_empty(), "{} has no edges to insert", self.workload);
        let meter = Meter::start();
        let mut graph = ours::build(workload.kind, &workload.labels, churn.present.iter().copied())?;
        let mut query = ours::start(algorithm, &graph, workload.source)?;
        // What building left behind would hide later growth.
        crate::memory::trim();

        let (mut micros, mut bytes, mut recomputed, mut edits) = ([0.0; 10], [None; 10], 0, Vec::new());
        for (micros, bytes) in micros.iter_mut().zip(&mut bytes) {
            for _ in 0..batches {
                edits.clear();
                edits.resize_with(self.batch.get(), || churn.edit());
                let cost = query.apply(&mut graph, &edits)?;
                *micros += 1e6 * cost.total / (batches * edits.len()) as f64;
                recomputed += usize::from(cost.recomputed);
            }
            *bytes = meter.resident();
        }
        let edges = graph.view().edge_count() + usize::from(churn.due.is_some());
        ensure!(edges == churn.present.len(), "the graph has {edges} edges, not {}", churn.present.len());
        ours::verify(algorithm, &graph, workload.source, query.digest(&graph)?)?;
        line(&[
            algorithm.to_string(),
            figure(micros[0]),
            figure(micros[9]),
            growth(Some(micros[0]), Some(micros[9])),
            megabytes(bytes[0]),
            megabytes(bytes[9]),
            growth(bytes[0], bytes[9]),
            format!("{recomputed}/{}", 10 * batches),
            micros.map(figure).join(" "),
        ]);
        Ok(())
    }
}
