//! What is measured.

use std::time::Instant;

use crate::workload::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Algorithm {
    Sssp,
    Cc,
    Sim,
    Dfs,
    Lcc,
    /// Widest path, derived in this crate
    Widest,
}

/// An answer in a form that all systems can give, with one number for each node: its distance (`u64::MAX` without
/// a path), the least node of its component, the set of pattern nodes that it matches, 1 if the search reached it,
/// its triangles, or its width.
pub type Digest = Vec<u64>;

/// The seconds that each batch of a stream took.
#[derive(Clone, Debug, Default)]
pub struct Times(pub Vec<f64>);

impl Times {
    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    pub fn percentile(&self, percent: usize) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        sorted[(sorted.len() * percent / 100).min(sorted.len() - 1)]
    }
}

/// Fixpoint on one stream.
#[derive(Clone, Debug, Default)]
pub struct Ours {
    /// The graph edit, the update, and reading the change list.
    pub batches: Times,
    /// The graph edit alone.
    pub edits: Times,
    /// The seconds of a run from scratch after the last batch.
    pub batch_run: f64,
    /// How many batches started over.
    pub recomputed: usize,
}

/// One algorithm on one stream and one number of threads.
pub struct Row {
    pub threads: usize,
    pub size: Size,
    pub ours: Ours,
    /// The seconds of petgraph's run from scratch after the last batch, on a `Csr` that is built already.
    pub petgraph: Option<f64>,
}

/// Runs `work` three times, or once if that takes long, and returns the median seconds with the last result.
pub fn median<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let mut times = Times::default();
    loop {
        let began = Instant::now();
        let result = work();
        times.0.push(began.elapsed().as_secs_f64());
        if times.0.len() == 3 || times.0[0] > 0.5 {
            return (times.percentile(50), result);
        }
    }
}
