//! Widest paths.

use fixpoint_core::Fixpoint;

use crate::weight::{Weight, not_negative};

/// The best bottleneck from a source to every node. `width.path(node)` gives a path that has it.
///
/// **Needs** weights that are not negative.
///
/// **Costs** O(m + n log n) from scratch. An update reads the edges of the nodes whose path it cuts or widens, so
/// an edit to a bottleneck that many nodes share is dear.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = W, accept_edge = not_negative, step = best_first)]
pub struct Widest<W: Weight> {
    /// The greatest least weight of a path: [`Weight::INFINITY`] at a source, and zero without a path.
    #[status(start = W::ZERO, rises, source = W::INFINITY, along = |width, edge| width.meet(edge.data()))]
    width: W,
}
