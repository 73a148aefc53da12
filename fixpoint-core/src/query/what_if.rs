//! Reading the answers after a batch, and taking it back.

use super::AnyQuery;
use crate::{Applied, Batch, Data, Error, Graph};

/// Takes a batch back when it is dropped, and so also after a panic.
struct Supposed<'a, N: Data + Default, E: Data, Q: AnyQuery<N, E>> {
    graph: &'a mut Graph<N, E>,
    queries: &'a mut Q,
    applied: Option<Applied<N, E>>,
}

impl<N: Data + Default, E: Data, Q: AnyQuery<N, E>> Drop for Supposed<'_, N, E, Q> {
    fn drop(&mut self) {
        self.queries.retreat();
        if let Some(applied) = self.applied.take() {
            self.graph.undo(applied).expect("the graph was only read");
        }
    }
}

impl<N: Data + Default, E: Data> Graph<N, E> {
    /// Calls `read` on the graph and the queries as they would be after a batch, and then takes the batch back. That
    /// costs about two updates. For several queries, pass a tuple of `&mut` ones.
    ///
    /// Afterwards the queries have their old values, list no changes, and have nothing to undo. So do not undo an
    /// earlier batch in the graph either: the queries could not follow.
    ///
    /// ```
    /// # use fixpoint_core::{Batch, Fixpoint, Graph, Kind};
    /// # #[derive(Fixpoint)]
    /// # struct Reach {
    /// #     #[status(start = false, rises, source = true, along = |reached, _| *reached)]
    /// #     reached: bool,
    /// # }
    /// let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, ()), (1, 2, ())])?;
    /// let mut reach = Reach::run(&graph, 0)?;
    /// let cut_off = graph.what_if(Batch::new().remove_edge(0, 1), &mut reach, |graph, reach| {
    ///     Ok(reach.answer(graph)?.reached.changes().count())
    /// })?;
    /// assert_eq!((cut_off, reach.answer(&graph)?.reached[2]), (2, true));
    /// # Ok::<(), fixpoint_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`apply_to`](Self::apply_to), or of `read`.
    pub fn what_if<Q: AnyQuery<N, E>, T>(
        &mut self,
        batch: &Batch<N, E>,
        queries: &mut Q,
        read: impl FnOnce(&Self, &Q) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let applied = Some(self.apply_to(batch, &mut [queries])?);
        let supposed = Supposed { graph: self, queries, applied };
        read(supposed.graph, supposed.queries)
    }
}
