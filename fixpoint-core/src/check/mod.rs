//! Testing an algorithm against the laws that it declares, with one call in a test of your own.
//!
//! ```
//! use fixpoint_core::Fixpoint;
//! use fixpoint_core::check::{Checker, Law};
//!
//! #[derive(Fixpoint)]
//! #[fixpoint(edge = f64, step = best_first)]
//! struct Reliable {
//!     #[status(start = 0.0, rises, source = 1.0, along = |chance, edge| chance * edge.data())]
//!     chance: f64,
//! }
//!
//! Checker::<Reliable>::new().edges([0.0, 0.5, 1.0]).run().unwrap();
//!
//! // An edge that improves the chance breaks the promise of `best_first`.
//! let failure = Checker::<Reliable>::new().edges([0.5, 2.0]).run().unwrap_err();
//! assert_eq!((failure.law(), failure.edge_count()), (Some(Law::BestFirst), 1));
//! ```

mod again;
mod case;
mod compare;
mod failure;
mod lattice;
mod laws;
mod naive;
mod quiet;
mod sample;
mod search;
mod shrink;
mod sum;
mod system;
mod trial;
mod words;

use std::any::Any;
use std::fmt;

#[doc(hidden)]
pub use again::__differs_from_new_run;
pub use failure::{Failure, Law};
pub use sample::Sample;

use crate::model::Status;
use crate::{Column, Fixpoint, Kind, Options};

/// The default for the most nodes in a graph.
const SIZE: u32 = 6;

/// Looks for a small graph on which algorithm `A` breaks a [`Law`].
///
/// Each case is a random graph of up to [six nodes](Self::size), followed by batches of every kind of edit and by changes
/// of sources. After each, the updated query and its list of changes must agree with a run from scratch, and with
/// applying the algorithm's functions until nothing changes. The declared laws are tested on the values that turn
/// up, and those of each value's type also on merges of the values of all cases. A batch that the algorithm refuses must be refused in all three ways, and is then skipped.
///
/// The same settings give the same cases. Passing is evidence, not proof: it covers only the samples given.
#[must_use = "nothing is checked until `run` is called"]
pub struct Checker<A: Fixpoint> {
    nodes: Vec<A::Node>,
    edges: Vec<A::Edge>,
    /// Sample values, each with the index of its field.
    values: Vec<(usize, Box<dyn Any>)>,
    params: Option<Box<dyn Fn() -> A::Params>>,
    kind: Kind,
    seed: u64,
    cases: usize,
    size: u32,
    work_limit: Option<u64>,
    unique: bool,
}

impl<A: Fixpoint> Checker<A> {
    /// A checker with the default settings, and no samples.
    pub fn new() -> Self {
        let (nodes, edges, values, params) = Default::default();
        Self {
            nodes,
            edges,
            values,
            params,
            kind: Kind::Directed,
            seed: 0,
            cases: 200,
            size: SIZE,
            work_limit: None,
            unique: true,
        }
    }

    /// The data to put on edges, which an algorithm with `edge = ...` needs. Include the awkward values, such as
    /// zero. A failure is shown with the earliest samples that cause it.
    pub fn edges(mut self, samples: impl IntoIterator<Item = A::Edge>) -> Self {
        self.edges = samples.into_iter().collect();
        self
    }

    /// The data to put on nodes, which an algorithm with `node = ...` needs. It may refer to the nodes below the [size](Self::size), any
    /// of which may be absent. No node gets the default data unless that is a sample.
    pub fn nodes(mut self, samples: impl IntoIterator<Item = A::Node>) -> Self {
        self.nodes = samples.into_iter().collect();
        self
    }

    /// Values of a field that rises or falls, to test the laws of its type on: `.values(|it| &it.front, [...])`. They
    /// are tested among themselves and with those that runs reach. Give ones that small graphs do not produce.
    pub fn values<const I: usize>(
        mut self,
        _field: impl FnOnce(&A::Fields) -> &Column<A, I>,
        samples: impl IntoIterator<Item = A::Value>,
    ) -> Self
    where
        A: Status<I>,
    {
        self.values.extend(samples.into_iter().map(|value| (I, Box::new(value) as _)));
        self
    }

    /// The most nodes in a graph, which are numbered from 0. The default is 6, and less than 2 counts as 2. Larger
    /// graphs reach larger values, and take longer to check.
    pub fn size(mut self, nodes: u32) -> Self {
        self.size = nodes.max(2);
        self
    }

    /// The query's parameters, which an algorithm with `params = ...` needs.
    pub fn params(mut self, params: A::Params) -> Self
    where
        A::Params: Clone,
    {
        self.params = Some(Box::new(move || params.clone()));
        self
    }

    /// The kind of the graphs. The default is [`Kind::Directed`].
    pub fn kind(mut self, kind: Kind) -> Self {
        self.kind = kind;
        self
    }

    /// Chooses other cases. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The number of cases. The default is 200.
    pub fn cases(mut self, cases: usize) -> Self {
        self.cases = cases;
        self
    }

    /// The [work](Options::work_limit) after which a field counts as not converging. The default is 20,000,
    /// and grows with the square of a [size](Self::size) above 6.
    pub fn work_limit(mut self, limit: u64) -> Self {
        self.work_limit = Some(limit);
        self
    }

    /// Whether a field with [its own step](crate::step) has only one right answer. The default is `true`.
    ///
    /// Say `false` for one like a depth-first forest. Its values are then taken on trust, so test them yourself.
    /// Its list of changes, and the fields that read it, are still checked.
    pub fn unique(mut self, unique: bool) -> Self {
        self.unique = unique;
        self
    }

    /// Runs the check.
    ///
    /// The first call wraps the process's panic hook, so that a panic in the algorithm is reported once, in the
    /// failure. Other panics reach the hook as before.
    ///
    /// # Errors
    ///
    /// The first broken law, on a case made as small as possible. It is also a failure if samples or parameters are
    /// missing, or if the cases did not exercise the algorithm.
    pub fn run(&self) -> Result<(), Failure>
    where
        A::Node: Sample<Stored: Default>,
        A::Edge: Sample,
    {
        let missing = |what: &str, call: &str| {
            Failure::unchecked(A::NAME, format!("It reads {what}, and the checker has none."), call)
        };
        let nodes = sample::stored(&self.nodes)
            .ok_or_else(|| missing("node data", "Give a few samples with `.nodes([...])`."))?;
        let edges = sample::stored(&self.edges)
            .ok_or_else(|| missing("edge data", "Give a few samples with `.edges([...])`."))?;
        if self.params.is_none() && sample::unit::<A::Params>().is_none() {
            return Err(missing("parameters", "Give them with `.params(...)`."));
        }
        quiet::quietly(|| search::search(&trial::Trial { checker: self, nodes, edges }))
    }

    fn fresh_params(&self) -> A::Params {
        self.params.as_ref().map(|params| params()).or_else(sample::unit).expect("`run` has looked for them")
    }

    fn limit(&self) -> u64 {
        let growth = u64::from(self.size.div_ceil(SIZE));
        self.work_limit.unwrap_or((growth * growth).saturating_mul(20_000))
    }

    fn options(&self) -> Options {
        Options::new().work_limit(self.limit()).recompute(false)
    }
}

impl<A: Fixpoint> Default for Checker<A> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: Fixpoint> fmt::Debug for Checker<A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Checker");
        fields.field("algorithm", &A::NAME).field("seed", &self.seed).finish_non_exhaustive()
    }
}
