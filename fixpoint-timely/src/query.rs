//! A query that the processes of a cluster keep together.

use std::fmt;

use fixpoint_core::partition::{self, Partitionable};
use fixpoint_core::{Answer, Applied, Batch, Data, Fixpoint, Graph, Options, Query, Reads, Sources};
use serde::{Deserialize, Serialize};

use crate::{Cluster, Error};

/// One process's part of a [`Query`]. It has its own graph, with the edges that [`Cluster::keeps`] names.
///
/// Each process evaluates the variables of its own nodes and keeps copies of the others, so each has the whole answer
/// and the whole change list. Its work counters are its own, and [`Answer::why`] is complete only for its own nodes.
///
/// It is saved with serde like a `Query`, each process with its graph, and restored into the same place in a cluster.
#[derive(Serialize, Deserialize)]
#[serde(bound(serialize = "Query<A>: Serialize", deserialize = "Query<A>: Deserialize<'de>"))]
pub struct SharedQuery<A: Fixpoint> {
    process: usize,
    processes: usize,
    /// How many batches and changes of sources it has seen.
    steps: u64,
    query: Query<A>,
}

impl<A: Fixpoint<Count: Partitionable<A>>> SharedQuery<A> {
    /// Edits this process's graph with its part of the batch, and updates the query. Every process passes the same
    /// whole batch. The result is what that did to this process's graph.
    ///
    /// # Errors
    ///
    /// As for [`Graph::apply_to`], on every process alike; or if the processes are out of step, or one fails. This
    /// process's graph and query are then as before.
    pub fn apply<N: Data + Default, E: Data>(
        &mut self,
        cluster: &mut Cluster,
        graph: &mut Graph<N, E>,
        batch: &Batch<N, E>,
    ) -> Result<Applied<N, E>, Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        let fits = self.fits(cluster, graph);
        let applied = graph.apply(&cluster.link.share.of_batch::<A, N, E>(graph, batch));
        let agreed = compare(cluster, graph, (self.steps, batch.len(), fits.is_ok(), applied.is_ok()));
        let applied = applied?;
        let outcome = fits.and(agreed).and_then(|()| {
            let outcome = partition::update(&mut self.query, graph, &applied, &mut cluster.link);
            conclude(cluster, outcome)
        });
        if let Err(error) = outcome {
            graph.undo(applied)?;
            return Err(error);
        }
        self.steps += 1;
        Ok(applied)
    }

    /// Changes the query's sources. Every process passes the same.
    ///
    /// # Errors
    ///
    /// As for [`apply`](Self::apply).
    pub fn set_sources<N, E>(
        &mut self,
        cluster: &mut Cluster,
        graph: &Graph<N, E>,
        sources: impl Into<Sources>,
    ) -> Result<(), Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        let (sources, fits) = (sources.into(), self.fits(cluster, graph));
        let agreed = compare(cluster, graph, (self.steps, sources.clone(), fits.is_ok()));
        fits.and(agreed)?;
        let outcome = partition::set_sources(&mut self.query, graph, sources, &mut cluster.link);
        conclude(cluster, outcome).map(|()| self.steps += 1)
    }
}

impl<A: Fixpoint> SharedQuery<A> {
    /// Runs the batch algorithm. Every process passes the same sources and parameters.
    ///
    /// # Errors
    ///
    /// As for [`Query::new`], on every process alike; or if the processes' nodes differ, or one fails.
    pub fn new<N, E>(
        cluster: &mut Cluster,
        graph: &Graph<N, E>,
        sources: impl Into<Sources>,
        params: A::Params,
        options: Options,
    ) -> Result<Self, Error>
    where
        // On the impl, the compiler would not give the reason why this fails.
        A::Count: Partitionable<A>,
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        let sources = sources.into();
        compare(cluster, graph, (A::NAME.to_owned(), sources.clone()))?;
        let outcome = partition::run(graph, sources, params, options, &mut cluster.link);
        let query = conclude(cluster, outcome)?;
        Ok(Self { process: cluster.process(), processes: cluster.processes(), steps: 0, query })
    }

    /// The values, and what the last update did.
    ///
    /// # Errors
    ///
    /// As for [`Query::answer`].
    pub fn answer<'a, N, E>(&'a self, graph: &'a Graph<N, E>) -> Result<Answer<'a, A>, fixpoint_core::Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        self.query.answer(graph)
    }

    /// This process's part, for code that reads any [`Query`]. A copy of it must not be updated alone.
    pub fn local(&self) -> &Query<A> {
        &self.query
    }

    /// The query's sources.
    pub fn sources(&self) -> &Sources {
        self.query.sources()
    }

    /// The query's parameters.
    pub fn params(&self) -> &A::Params {
        self.query.params()
    }

    /// [`Query::undo`]. Every process must call it, and undo the batch in its graph.
    #[doc(hidden)]
    pub fn __undo(&mut self) {
        self.steps -= u64::from(self.query.undo());
    }

    /// Replaces this process's limits for later updates.
    pub fn set_options(&mut self, options: Options) {
        self.query.set_options(options);
    }

    fn fits<N, E>(&self, cluster: &Cluster, graph: &Graph<N, E>) -> Result<(), Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        let Self { process, processes, .. } = *self;
        if (process, processes) != (cluster.process(), cluster.processes()) {
            return Err(Error::Mismatch(format!("this query belongs to process {process} of {processes}")));
        }
        Ok(self.answer(graph).map(drop)?)
    }
}

/// Checks that every process has the same nodes, as far as counting tells, and makes the same call.
fn compare<N, E, T>(cluster: &mut Cluster, graph: &Graph<N, E>, call: T) -> Result<(), Error>
where
    T: Serialize + serde::de::DeserializeOwned + PartialEq,
{
    let view = graph.view();
    let all = cluster.gather((call, (view.kind(), view.node_count(), view.node_bound())))?;
    let Some(other) = all.iter().position(|theirs| *theirs != all[0]) else { return Ok(()) };
    let what =
        if all[other].0 == all[0].0 { "has other nodes" } else { "has another query, batch or history" };
    Err(Error::Mismatch(format!("process {other} {what} than process 0")))
}

/// To the engine, a failed process looks like a cancellation.
fn conclude<T>(cluster: &Cluster, outcome: Result<T, fixpoint_core::Error>) -> Result<T, Error> {
    outcome.map_err(|error| cluster.link.watch.check().err().unwrap_or(error.into()))
}

impl<A: Fixpoint> fmt::Debug for SharedQuery<A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "SharedQuery({}, process {} of {})", A::NAME, self.process, self.processes)
    }
}
