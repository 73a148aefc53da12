//! One batch for a graph and all its queries, whole or not at all.

use std::convert::Infallible;
use std::sync::{Mutex, PoisonError};

use crate::model::Status;
use crate::model::count::{Sealed as _, Visitor};
use crate::shape::Per;
use crate::{Applied, Batch, Data, Error, Fixpoint, Graph, NodeId, Query, Reads};

/// From this many edits on, queries are updated side by side.
const PARALLEL: usize = 256;

mod sealed {
    use super::{Applied, Error, Graph, NodeId};

    pub trait Sealed<N, E> {
        /// Starts loading the variables at the ends of an edge that is about to be edited.
        fn expect(&self, ends: [NodeId; 2]);
        fn follow(&mut self, graph: &Graph<N, E>, applied: &Applied<N, E>) -> Result<(), Error>;
        fn retreat(&mut self);
    }
}

/// A [`Query`] of any algorithm that runs on a `Graph<N, E>`, or a tuple of two to four `&mut` ones.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a query on this graph",
    note = "`apply_to` takes `&mut [&mut one, &mut other]`, and `what_if` takes `&mut one` or `&mut (&mut one, &mut other)`"
)]
pub trait AnyQuery<N, E>: sealed::Sealed<N, E> + Send {}

impl<N, E, A: Fixpoint<Node: Reads<N>, Edge: Reads<E>>> AnyQuery<N, E> for Query<A> {}

impl<N, E, A: Fixpoint<Node: Reads<N>, Edge: Reads<E>>> sealed::Sealed<N, E> for Query<A> {
    fn expect(&self, ends: [NodeId; 2]) {
        let Ok(()) = A::Count::each(&mut Expecting::<A> { fields: &self.fields, ends });
    }

    fn follow(&mut self, graph: &Graph<N, E>, applied: &Applied<N, E>) -> Result<(), Error> {
        self.update(graph, applied).map(drop)
    }

    fn retreat(&mut self) {
        self.undo();
    }
}

macro_rules! tuples {
    ($(($($query:ident $index:tt),*))*) => {$(
        impl<N: Data, E: Data, $($query: AnyQuery<N, E>),*> AnyQuery<N, E> for ($(&mut $query,)*) {}

        impl<N: Data, E: Data, $($query: AnyQuery<N, E>),*> sealed::Sealed<N, E> for ($(&mut $query,)*) {
            fn expect(&self, ends: [NodeId; 2]) {
                $(self.$index.expect(ends);)*
            }

            fn follow(&mut self, graph: &Graph<N, E>, applied: &Applied<N, E>) -> Result<(), Error> {
                follow_all(graph, applied, &mut [$(self.$index),*])
            }

            fn retreat(&mut self) {
                $(self.$index.retreat();)*
            }
        }
    )*};
}

tuples!((P 0, Q 1) (P 0, Q 1, R 2) (P 0, Q 1, R 2, S 3));

struct Expecting<'a, A: Fixpoint> {
    fields: &'a A::Fields,
    ends: [NodeId; 2],
}

impl<A: Fixpoint> Visitor<A> for Expecting<'_, A> {
    type Error = Infallible;

    #[inline]
    fn visit<const I: usize>(&mut self) -> Result<(), Infallible>
    where
        A: Status<I>,
    {
        let tables = A::column(self.fields).tables();
        if let (Per::Node | Per::Key, [table]) = (tables.layout.per, &tables.tables[..]) {
            self.ends.iter().for_each(|end| table.store.cells.prefetch(end.index() * tables.layout.keys));
        }
        Ok(())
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
        if let Some(ends) = batch.only_edge() {
            // Their cache misses then overlap with the graph's.
            queries.iter().for_each(|query| query.expect(ends));
        }
        let applied = self.apply(batch)?;
        match follow_all(self, &applied, queries) {
            Ok(()) => Ok(applied),
            Err(error) => self.undo(applied).and(Err(error)),
        }
    }
}

/// Updates all the queries, or none.
#[inline]
fn follow_all<N: Data, E: Data>(
    graph: &Graph<N, E>,
    applied: &Applied<N, E>,
    queries: &mut [&mut dyn AnyQuery<N, E>],
) -> Result<(), Error> {
    let failures = Mutex::new(Vec::new());
    let follow = |(index, query): (usize, &mut &mut dyn AnyQuery<N, E>)| {
        if let Err(error) = query.follow(graph, applied) {
            failures.lock().unwrap_or_else(PoisonError::into_inner).push((index, error));
        }
    };
    let jobs = queries.iter_mut().enumerate();
    if applied.edges().len() + applied.nodes().len() >= PARALLEL {
        crate::threads::each(jobs, follow)
    } else {
        jobs.for_each(follow)
    }

    let failures = failures.into_inner().unwrap_or_else(PoisonError::into_inner);
    let Some((_, error)) = failures.iter().min_by_key(|(index, _)| index) else { return Ok(()) };
    for (index, query) in queries.iter_mut().enumerate() {
        if failures.iter().all(|(failed, _)| *failed != index) {
            query.retreat();
        }
    }
    Err(error.clone())
}
