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

mod case;
mod compare;
mod failure;
mod laws;
mod naive;
mod quiet;
mod sample;
mod search;
mod shrink;
mod system;
mod trial;

use std::fmt;

pub use failure::{Failure, Law};
pub use sample::Sample;

use crate::{Fixpoint, Kind, Options};

/// Looks for a small graph on which algorithm `A` breaks a [`Law`].
///
/// Each case is a random graph on some of the nodes 0 to 5, followed by batches of every kind of edit and by changes
/// of sources. After each, the updated query and its list of changes must agree with a run from scratch, and with
/// applying the algorithm's functions until nothing changes. The declared laws are tested on the values that turn
/// up. A batch that the algorithm refuses must be refused in all three ways, and is then skipped.
///
/// The same settings give the same cases. Passing is evidence, not proof: it covers only the samples given.
#[must_use = "nothing is checked until `run` is called"]
pub struct Checker<A: Fixpoint> {
    nodes: Vec<A::Node>,
    edges: Vec<A::Edge>,
    params: Option<Box<dyn Fn() -> A::Params>>,
    kind: Kind,
    seed: u64,
    cases: usize,
    work_limit: u64,
    unique: bool,
}

impl<A: Fixpoint> Checker<A> {
    /// A checker with the default settings, and no samples.
    pub fn new() -> Self {
        let (nodes, edges, params) = Default::default();
        Self {
            nodes,
            edges,
            params,
            kind: Kind::Directed,
            seed: 0,
            cases: 200,
            work_limit: 20_000,
            unique: true,
        }
    }

    /// The data to put on edges, which an algorithm with `edge = ...` needs. Include the awkward values, such as
    /// zero. A failure is shown with the earliest samples that cause it.
    pub fn edges(mut self, samples: impl IntoIterator<Item = A::Edge>) -> Self {
        self.edges = samples.into_iter().collect();
        self
    }

    /// The data to put on nodes, which an algorithm with `node = ...` needs. It may refer to the nodes 0 to 5, any
    /// of which may be absent. No node gets the default data unless that is a sample.
    pub fn nodes(mut self, samples: impl IntoIterator<Item = A::Node>) -> Self {
        self.nodes = samples.into_iter().collect();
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

    /// The [work](Options::work_limit) after which a field counts as not converging. The default is 20,000.
    pub fn work_limit(mut self, limit: u64) -> Self {
        self.work_limit = limit;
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

    fn options(&self) -> Options {
        Options::new().work_limit(self.work_limit).recompute(false)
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
