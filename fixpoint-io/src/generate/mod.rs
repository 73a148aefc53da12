//! Seeded graphs with labels, a pattern, a source and streams of updates, for benchmarks.
//!
//! ```
//! use fixpoint_core::{Graph, Kind};
//! use fixpoint_io::generate::{Model, Recipe};
//!
//! let workload = Recipe::new(Model::Rmat, 10).seed(7).generate()?;
//! let graph = Graph::from_edges(Kind::Directed, workload.edges())?;
//! assert!(graph.view().contains(workload.source()));
//! for batch in workload.updates(workload.batch_size(0.01)).take(5) {
//!     assert_eq!(batch.len(), 2 * (graph.view().edge_count() / 200));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod files;
mod models;

use std::fmt;

use fastrand::Rng;
use models::ends;
use rayon::prelude::*;

/// The edges of a cyclic pattern for simulation, on the nodes of [`PATTERN_LABELS`].
pub const PATTERN: [(u32, u32); 6] = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 1), (2, 3)];
/// The label of each node of [`PATTERN`].
pub const PATTERN_LABELS: [char; 4] = ['a', 'b', 'c', 'd'];

/// The shape of a directed graph. No edge repeats, and there are no self-loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Like a social network: 2<sup>scale</sup> ids and 16 edge draws for each, with Graph500's quadrants.
    Rmat,
    /// A square grid of about 2<sup>scale</sup> nodes, with an arc each way between neighbours.
    Road,
}

/// The scale is above 31, or its edges do not fit in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a graph of scale {scale} does not fit in memory")]
pub struct TooLarge {
    scale: u32,
}

/// Decides a [`Workload`]. The same recipe gives the same workload on any number of threads.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    model: Model,
    scale: u32,
    seed: u64,
    spare: f64,
}

impl Recipe {
    /// A recipe with seed 1 that keeps a tenth of the edges spare.
    pub fn new(model: Model, scale: u32) -> Self {
        Self { model, scale, seed: 1, spare: 0.1 }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the share of the model's edges, at most a half, that are left out of the graph for updates to insert.
    #[must_use]
    pub fn spare(self, share: f64) -> Self {
        Self { spare: share.clamp(0.0, 0.5), ..self }
    }

    /// Draws the workload on rayon's current pool. It takes about 10 bytes an edge.
    ///
    /// # Errors
    ///
    /// If the scale is too large.
    pub fn generate(self) -> Result<Workload, TooLarge> {
        let mut rng = Rng::with_seed(self.seed);
        let mut edges = match self.model {
            _ if self.scale > 31 => Err(TooLarge { scale: self.scale }),
            Model::Rmat => models::rmat(self.scale, &mut rng),
            Model::Road => models::road(self.scale),
        }?;
        let mut present = vec![false; 1 << self.scale];
        edges
            .iter()
            .flat_map(|&key| <[u32; 2]>::from(ends(key)))
            .for_each(|end| present[end as usize] = true);
        let nodes = (0..).zip(present).filter_map(|(node, present)| present.then_some(node)).collect();

        let spare = (edges.len() as f64 * self.spare) as usize;
        let mut draw = || (0..spare).map(|_| edges.swap_remove(rng.usize(..edges.len()))).collect::<Vec<_>>();
        let (insertions, deletions) = (draw(), draw());
        edges.extend(&deletions);
        edges.par_sort_unstable();
        let rows = edges.chunk_by(|&a, &b| ends(a).0 == ends(b).0);
        let source = rows.rev().max_by_key(|row| row.len()).map_or(0, |row| ends(row[0]).0);
        Ok(Workload { edges, insertions, deletions, nodes, source, salt: rng.u64(..) })
    }
}

/// One update of a [`Workload`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// Inserts an edge that is absent: tail, head and weight.
    Insert(u32, u32, u8),
    /// Deletes an edge that is there: tail and head.
    Delete(u32, u32),
}

/// A graph and updates to it, drawn from a [`Recipe`].
#[derive(Clone)]
pub struct Workload {
    edges: Vec<u64>,
    insertions: Vec<u64>,
    deletions: Vec<u64>,
    nodes: Vec<u32>,
    source: u32,
    /// Weights and labels are not stored: each is drawn from this and its edge or node.
    salt: u64,
}

impl Workload {
    /// The graph's edges as tail, head and a weight from 1 to 255, ascending by tail and head.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (u32, u32, u8)> + Clone {
        self.edges.iter().map(|&key| self.edge(key))
    }

    /// Each node that the graph or an update mentions, ascending, with its label from `a` to `e`.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = (u32, char)> + Clone {
        self.nodes
            .iter()
            .map(|&node| (node, Rng::with_seed(!self.salt ^ u64::from(node)).u8(b'a'..=b'e').into()))
    }

    /// The node with the most outgoing edges.
    pub fn source(&self) -> u32 {
        self.source
    }

    /// The size of a batch that edits this share of the edges: an even number, and at least 2.
    pub fn batch_size(&self, share: f64) -> usize {
        ((share * self.edges.len() as f64 / 2.0) as usize).max(1).saturating_mul(2)
    }

    /// Batches of `size` updates, to apply in turn to the graph of [`edges`](Self::edges). Insertions and deletions
    /// alternate, and no edge is edited twice. The stream ends, perhaps with a short batch, when the
    /// [spare](Recipe::spare) edges run out.
    pub fn updates(&self, size: usize) -> impl Iterator<Item = Vec<Edit>> {
        let mut edits = self.insertions.iter().zip(&self.deletions).flat_map(|(&new, &old)| {
            let ((tail, head, weight), old) = (self.edge(new), ends(old));
            [Edit::Insert(tail, head, weight), Edit::Delete(old.0, old.1)]
        });
        std::iter::repeat_with(move || edits.by_ref().take(size).collect::<Vec<_>>())
            .take_while(|batch| !batch.is_empty())
    }

    fn edge(&self, key: u64) -> (u32, u32, u8) {
        let (tail, head) = ends(key);
        (tail, head, Rng::with_seed(self.salt ^ key).u8(1..))
    }
}

impl fmt::Debug for Workload {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "workload of {} nodes and {} edges", self.nodes.len(), self.edges.len())
    }
}
