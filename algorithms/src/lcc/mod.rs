//! Local clustering coefficients.
//!
//! The variables read only the graph, so nothing is taken back. Counting a node's triangles again whenever an edge
//! near it changes would be far too slow at hubs, so the step adds up what each edited edge contributes.

mod count;
mod delta;

use fixpoint_core::Fixpoint;
use fixpoint_core::step::{Interrupt, Scope, Step};
use serde::{Deserialize, Serialize};

/// Each node's degree, triangles and local clustering coefficient, with directions and self-loops ignored.
///
/// **Costs** O(m √m) from scratch. An update intersects the neighbours of each edited edge's ends, so an edge
/// between two hubs is dear. Both use every thread.
#[derive(Debug, Fixpoint)]
pub struct Lcc {
    /// The node's counts.
    #[status(step = TriangleCount)]
    clustering: Clustering,
}

/// The counts behind a node's clustering coefficient.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Clustering {
    /// The number of other nodes that share an edge with it.
    pub degree: u32,
    /// The number of pairs of them that share an edge.
    pub triangles: u64,
}

impl Clustering {
    /// The share of the pairs of neighbours that are neighbours themselves, or 0 below degree 2.
    pub fn coefficient(self) -> f64 {
        let degree = f64::from(self.degree);
        if self.triangles == 0 { 0.0 } else { 2.0 * self.triangles as f64 / (degree * (degree - 1.0)) }
    }
}

/// The step of [`Lcc`]. It keeps only working memory.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TriangleCount {
    #[serde(skip)]
    workers: Vec<delta::Worker>,
}

type Counts<'a, 'b> = &'a mut Scope<'b, Lcc, Clustering>;

impl Step<Lcc, Clustering> for TriangleCount {
    fn resume(&mut self, scope: Counts<'_, '_>) -> Result<(), Interrupt> {
        self.workers.resize_with(rayon::current_num_threads(), Default::default);
        self.workers.iter_mut().for_each(|worker| worker.grow(scope.graph().node_bound()));
        if scope.is_fresh() { count::count_all(scope) } else { delta::add_edits(scope, &mut self.workers) }
    }

    fn undo(&mut self) {
        self.workers.iter_mut().for_each(delta::Worker::discard);
    }
}

/// Shares the jobs `0..count` among the workers, a slab at a time so that the update can be cancelled in between.
/// A job returns the number of edges that it read.
fn share<W: Send>(
    scope: Counts<'_, '_>,
    workers: &mut [W],
    count: usize,
    job: impl Fn(&mut W, usize) -> u64 + Sync,
) -> Result<(), Interrupt> {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use rayon::prelude::*;

    const SLAB: usize = 1 << 13;
    for start in (0..count).step_by(SLAB) {
        let (next, end) = (AtomicUsize::new(start), count.min(start + SLAB));
        let work = |worker: &mut W| -> u64 {
            let claims = std::iter::repeat_with(|| next.fetch_add(8, Ordering::Relaxed))
                .take_while(|&claim| claim < end);
            claims.flat_map(|claim| claim..end.min(claim + 8)).map(|index| job(worker, index)).sum()
        };
        let read = match workers {
            [worker] => work(worker),
            _ => workers.par_iter_mut().map(work).sum(),
        };
        scope.count((end - start) as u64, read)?;
    }
    Ok(())
}
