//! Path problems over any semiring (Ramalingam and Reps 1991, section 4).

use fixpoint_core::lattice::{Join, Value};
use fixpoint_core::{Fixpoint, Inputs};
use serde::{Deserialize, Serialize};

/// The values of edges and of paths: a path is the product of its edges, and a node is the sum of its paths.
///
/// `plus` is associative and commutative with identity `zero`. `times` is associative with identity `one`,
/// distributes over `plus`, and gives `zero` for `zero`.
pub trait Semiring: Value {
    /// The sum of no paths.
    fn zero() -> Self;

    /// The path of no edges.
    fn one() -> Self;

    /// Combines alternative paths.
    #[must_use]
    fn plus(&self, other: &Self) -> Self;

    /// Extends a path by an edge.
    #[must_use]
    fn times(&self, edge: &Self) -> Self;
}

/// A value of an idempotent semiring, which rises by [`plus`](Semiring::plus).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Sum<S>(pub S);

impl<S: Semiring> Join for Sum<S> {
    fn join(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0))
    }
}

/// The sum of all paths from a source to every node, in a graph that may have cycles.
///
/// **Needs** an idempotent semiring, where `one` plus `one` is `one`, and cycles that stop adding anything after
/// some trips. For a semiring that counts, use [`AcyclicPaths`].
///
/// **Costs** O(m) for each time that a sum can grow, from scratch. An update reads the nodes whose sums grow, or
/// grew through an edited edge. If `plus` always picks one of its arguments, deriving the algorithm with
/// `step = best_first` is faster.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = S, accept_edge = is_idempotent)]
pub struct Paths<S: Semiring> {
    /// The sum of the paths that end at the node.
    #[status(start = Sum(S::zero()), rises, source = Sum(S::one()))]
    #[status(along = |sum, edge| Sum(sum.0.times(edge.data())))]
    sum: Sum<S>,
}

fn is_idempotent<S: Semiring>(_: &S) -> Result<(), &'static str> {
    let holds = S::one().plus(&S::one()) == S::one();
    if holds { Ok(()) } else { Err("one plus one is not one in this semiring, so it needs `AcyclicPaths`") }
}

/// The sum of all paths from a source to every node, over any semiring: their number, say, or their probability.
///
/// **Needs** a directed graph without any cycle.
///
/// **Costs** as [`Longest`](crate::Longest) does.
#[derive(Debug, Fixpoint)]
#[fixpoint(edge = S, sources, step = topological)]
pub struct AcyclicPaths<S: Semiring> {
    /// The sum of the paths that end at the node.
    #[status(start = S::zero(), update = sum_of_paths)]
    sum: S,
}

fn sum_of_paths<S: Semiring>(inputs: Inputs<'_, AcyclicPaths<S>, S>) -> S {
    let empty = if inputs.node().is_source() { S::one() } else { S::zero() };
    inputs.edges().fold(empty, |sum, (edge, before)| sum.plus(&before.times(edge.data())))
}
