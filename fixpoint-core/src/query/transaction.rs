//! One batch for a graph and all its queries, whole or not at all.

use crate::{Applied, Batch, Data, Error, Fixpoint, Graph, Query, Reads};

/// From this many edits on, queries are updated side by side.
const PARALLEL: usize = 256;

mod sealed {
    use super::{Applied, Error, Graph};

    pub trait Sealed<N, E> {
        fn follow(&mut self, graph: &Graph<N, E>, applied: &Applied<N, E>) -> Result<(), Error>;
        fn retreat(&mut self);
    }
}

/// A [`Query`] of any algorithm that runs on a `Graph<N, E>`.
pub trait AnyQuery<N, E>: sealed::Sealed<N, E> + Send {}

impl<N, E, A: Fixpoint<Node: Reads<N>, Edge: Reads<E>>> AnyQuery<N, E> for Query<A> {}

impl<N, E, A: Fixpoint<Node: Reads<N>, Edge: Reads<E>>> sealed::Sealed<N, E> for Query<A> {
    fn follow(&mut self, graph: &Graph<N, E>, applied: &Applied<N, E>) -> Result<(), Error> {
        self.update(graph, applied).map(drop)
    }

    fn retreat(&mut self) {
        self.undo();
    }
}

impl<N: Data + Default, E: Data> Graph<N, E> {
    /// Edits the graph and updates these queries with it, on several threads if the batch is large.
    ///
    /// # Errors
    ///
    /// The first error of [`apply`](Self::apply) or of a query's [`update`](Query::update). The graph and every
    /// query then have the values that they had before.
    pub fn apply_to(
        &mut self,
        batch: &Batch<N, E>,
        queries: &mut [&mut dyn AnyQuery<N, E>],
    ) -> Result<Applied<N, E>, Error> {
        let applied = self.apply(batch)?;
        let mut outcomes = vec![Ok(()); queries.len()];
        let jobs = queries.iter_mut().zip(&mut outcomes);
        let follow = |(query, outcome): (&mut &mut dyn AnyQuery<N, E>, &mut _)| {
            *outcome = query.follow(self, &applied)
        };
        if batch.len() >= PARALLEL {
            crate::threads::each(jobs, follow)
        } else {
            jobs.for_each(follow)
        }

        let Some(error) = outcomes.iter().find_map(|outcome| outcome.clone().err()) else {
            return Ok(applied);
        };
        queries
            .iter_mut()
            .zip(&outcomes)
            .filter(|(_, outcome)| outcome.is_ok())
            .for_each(|(query, _)| query.retreat());
        self.undo(applied)?;
        Err(error)
    }
}
