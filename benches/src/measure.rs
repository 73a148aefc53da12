//! What is measured.

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::time::Instant;

use crate::streams::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Algorithm {
    Sssp,
    Cc,
    Sim,
    Dfs,
    Lcc,
    Kcore,
    StableCc,
    Scc,
    /// To a tolerance of 0.0001
    Pagerank,
    /// Widest path, derived in this crate
    Widest,
}

impl Algorithm {
    /// The speed-up over a batch run that Fan et al. (2021) report for batches of 1%.
    pub fn published(self) -> Option<f64> {
        match self {
            Self::Sssp => Some(20.1),
            Self::Cc => Some(7.7),
            Self::Sim => Some(39.6),
            Self::Dfs => Some(3.1),
            Self::Lcc => Some(18.7),
            Self::Kcore | Self::StableCc | Self::Scc | Self::Pagerank | Self::Widest => None,
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Sssp => "SSSP",
            Self::Cc => "CC",
            Self::Sim => "Sim",
            Self::Dfs => "DFS",
            Self::Lcc => "LCC",
            Self::Kcore => "k-core",
            Self::StableCc => "Stable CC",
            Self::Scc => "SCC",
            Self::Pagerank => "PageRank",
            Self::Widest => "Widest path",
        })
    }
}

/// A checksum of an answer, in a form that all systems can give: the sum of the hashes of its facts.
///
/// A fact is a node with its finite distance, the least node of its component, a pattern node that it matches, its
/// triangles if it has any, its core number, or its width. A search and PageRank have one for each node, with 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digest(pub u64);

impl Digest {
    /// Adds a fact `times` times, or takes it away if that is negative.
    pub fn add(&mut self, fact: (u32, u64), times: i32) {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(fact);
        self.0 = self.0.wrapping_add(hash.wrapping_mul(i64::from(times).cast_unsigned()));
    }
}

impl FromIterator<(u32, u64)> for Digest {
    fn from_iter<I: IntoIterator<Item = (u32, u64)>>(facts: I) -> Self {
        let mut digest = Self::default();
        facts.into_iter().for_each(|fact| digest.add(fact, 1));
        digest
    }
}

/// The digest of components under any names, given for the nodes in ascending order.
pub fn by_least(names: impl Iterator<Item = (u32, impl Hash + Eq)>) -> Digest {
    let mut least = HashMap::new();
    names.map(|(node, name)| (node, *least.entry(name).or_insert(node.into()))).collect()
}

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
    /// The seconds of a run from scratch at the end of the stream's chain.
    pub batch_run: f64,
    /// How many batches started over.
    pub recomputed: usize,
    /// How many values changed in all.
    pub changed: u64,
    /// The most bytes up to the stream's end, building the graph included.
    pub peak: Option<f64>,
    /// The answer after the last batch.
    pub answer: Digest,
    /// The answer after the batch at which a peer stopped.
    pub answer_at_stop: Option<Digest>,
}

impl Ours {
    /// How many times faster a batch is than a run from scratch, graph edit included.
    pub fn speed_up(&self) -> f64 {
        self.batch_run / self.batches.mean()
    }
}

/// Another system on one stream.
#[derive(Clone, Debug)]
pub struct Theirs {
    /// The batches that it finished, or its one run from scratch if it is not incremental.
    pub times: Times,
    /// The most bytes up to then, its graph included.
    pub peak: Option<f64>,
    /// Its answer then.
    pub answer: Digest,
}

/// One algorithm on one stream and one number of threads.
pub struct Row {
    pub threads: usize,
    pub size: Size,
    pub ours: Ours,
    pub petgraph: Option<Theirs>,
    pub dndtree: Option<Theirs>,
    pub differential: Option<Theirs>,
}

/// Runs `work` on a pool of this many threads.
pub fn on_threads<T: Send>(
    threads: usize,
    work: impl FnOnce() -> anyhow::Result<T> + Send,
) -> anyhow::Result<T> {
    anyhow::ensure!(threads > 0, "--threads must be at least 1");
    rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work)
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
