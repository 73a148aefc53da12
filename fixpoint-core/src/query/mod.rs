//! An algorithm's answer on one graph, kept exact as the graph changes.

mod clone;
pub(crate) mod engines;
mod news;
pub(crate) mod settling;
mod total;
mod transaction;
mod what_if;
mod why;

use std::convert::Infallible;
use std::fmt;
use std::ops::Deref;
use std::time::Instant;

use engines::Engines;
use news::{Declared, News};
use settling::{Drive, Settling, alone};
pub use total::Total;
pub use transaction::AnyQuery;

use crate::graph::Version;
use crate::model::Status;
use crate::model::count::{Sealed, Visitor};
use crate::{Applied, Error, Fixpoint, Graph, NodeId, Options, Reads, Sources, View, Work};

/// Algorithm `A` at its fixpoint on one graph.
///
/// After each batch, [`update`](Self::update) it; or let [`Graph::apply_to`] edit the graph and update all its
/// queries as one transaction. A query that is out of step with its graph gives [`Error::Stale`], not an answer.
pub struct Query<A: Fixpoint> {
    pub(crate) fields: A::Fields,
    pub(crate) engines: Engines,
    pub(crate) params: A::Params,
    pub(crate) sources: Sources,
    pub(crate) options: Options,
    pub(crate) version: Version,
    pub(crate) work: Work,
    /// Names its values. No other values of any query have the same.
    pub(crate) revision: Version,
    pub(crate) previous: Option<Previous>,
}

/// What the last update replaced, besides variables.
#[derive(Clone)]
pub(crate) struct Previous {
    version: Version,
    revision: Version,
    sources: Option<Sources>,
}

impl<A: Fixpoint> Query<A> {
    /// Runs the batch algorithm. The derive's `A::run` is this with default options.
    ///
    /// # Errors
    ///
    /// If the algorithm refuses the graph, does not converge, panics or is cancelled.
    pub fn new<N, E>(
        graph: &Graph<N, E>,
        sources: impl Into<Sources>,
        params: A::Params,
        options: Options,
    ) -> Result<Self, Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        Self::new_by(graph.view().read_as(), sources.into(), params, options, alone)
    }

    pub(crate) fn new_by(
        graph: View<'_, A::Node, A::Edge>,
        sources: Sources,
        params: A::Params,
        options: Options,
        drive: impl Drive<A>,
    ) -> Result<Self, Error> {
        let ((fields, engines, work), version) = (Default::default(), graph.topology.version);
        let (revision, previous) = (Version::fresh(), None);
        let mut query = Self { fields, engines, params, sources, options, version, work, revision, previous };
        query.settle(graph, None, drive)?;
        Ok(query)
    }

    /// Catches up with the batch that was last applied to the graph, at a cost that follows what it changes.
    ///
    /// # Errors
    ///
    /// [`Error::Stale`] unless this is the one batch that the query has not seen; otherwise as for
    /// [`new`](Self::new). The query's values are then as before, so [`Graph::undo`] brings the two back in step.
    pub fn update<'a, N, E>(
        &'a mut self,
        graph: &'a Graph<N, E>,
        applied: &Applied<N, E>,
    ) -> Result<Answer<'a, A>, Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        self.update_by(graph, applied, alone)?;
        self.answer(graph)
    }

    pub(crate) fn update_by<N, E>(
        &mut self,
        graph: &Graph<N, E>,
        applied: &Applied<N, E>,
        drive: impl Drive<A>,
    ) -> Result<(), Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        if applied.before != self.version || applied.after != graph.topology.version {
            return Err(Error::Stale);
        }
        self.settle(graph.view().read_as(), Some(News::of_batch(applied, Declared::of::<A>())), drive)?;
        self.move_on(applied.after, None);
        Ok(())
    }

    /// Records an update that has succeeded, and the sources that it replaced.
    #[inline]
    fn move_on(&mut self, version: Version, sources: Option<Sources>) {
        self.previous = Some(Previous { version: self.version, revision: self.revision, sources });
        (self.version, self.revision) = (version, Version::fresh());
    }

    /// Changes the query's sources, at a cost that follows what that changes.
    ///
    /// # Errors
    ///
    /// As for [`update`](Self::update).
    pub fn set_sources<'a, N, E>(
        &'a mut self,
        graph: &'a Graph<N, E>,
        sources: impl Into<Sources>,
    ) -> Result<Answer<'a, A>, Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        self.set_sources_by(graph, sources.into(), alone)?;
        self.answer(graph)
    }

    pub(crate) fn set_sources_by<N, E>(
        &mut self,
        graph: &Graph<N, E>,
        sources: Sources,
        drive: impl Drive<A>,
    ) -> Result<(), Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        self.answer(graph)?;
        let old = std::mem::replace(&mut self.sources, sources);
        let both = [old.as_slice(), self.sources.as_slice()];
        let differs = |node: &NodeId| both.iter().any(|sources| sources.binary_search(node).is_err());
        let mut nodes = both.concat();
        nodes.retain(|node| differs(node) && graph.view().contains(*node));
        if let Err(error) = self.settle(graph.view().read_as(), Some(News::of_sources(nodes)), drive) {
            self.sources = old;
            return Err(error);
        }
        self.move_on(self.version, Some(old));
        Ok(())
    }

    /// Takes back the last update or change of sources, and says whether there was one to take back. Only the
    /// last can be, and not once another has been tried.
    pub fn undo(&mut self) -> bool {
        let Some(Previous { version, revision, sources }) = self.previous.take() else { return false };
        self.close(Close::Undo);
        (self.version, self.revision) = (version, revision);
        if let Some(sources) = sources {
            self.sources = sources;
        }
        true
    }

    /// The values, and what the last update did.
    ///
    /// # Errors
    ///
    /// [`Error::Stale`] if the query has missed a batch of this graph, or belongs to another.
    pub fn answer<'a, N, E>(&'a self, graph: &'a Graph<N, E>) -> Result<Answer<'a, A>, Error>
    where
        A::Node: Reads<N>,
        A::Edge: Reads<E>,
    {
        let in_step = self.version == graph.topology.version;
        in_step.then(|| Answer { query: self, graph: graph.view().read_as() }).ok_or(Error::Stale)
    }

    /// The query's sources.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The query's parameters.
    pub fn params(&self) -> &A::Params {
        &self.params
    }

    /// Replaces the limits for later updates.
    pub fn set_options(&mut self, options: Options) {
        self.options = options;
    }

    #[inline(never)]
    fn close(&mut self, how: Close) {
        let Ok(()) =
            A::Count::each(&mut Closing::<A> { fields: &mut self.fields, engines: &mut self.engines, how });
        (self.work, self.previous) = (Work::default(), None);
    }

    /// Brings every field to its fixpoint, or leaves all as they were.
    fn settle(
        &mut self,
        graph: View<'_, A::Node, A::Edge>,
        news: Option<News<'_, A::Edge>>,
        drive: impl Drive<A>,
    ) -> Result<(), Error> {
        let began = Instant::now();
        self.close(Close::Commit);
        let outcome = drive(&mut Settling::new(self, graph, news));
        if outcome.is_err() {
            self.close(Close::Undo);
        }
        self.work.step_time = began.elapsed().saturating_sub(self.work.scope_time);
        outcome
    }
}

#[derive(Clone, Copy)]
enum Close {
    Commit,
    Undo,
}

struct Closing<'a, A: Fixpoint> {
    fields: &'a mut A::Fields,
    engines: &'a mut Engines,
    how: Close,
}

impl<A: Fixpoint> Visitor<A> for Closing<'_, A> {
    type Error = Infallible;

    #[inline]
    fn visit<const I: usize>(&mut self) -> Result<(), Infallible>
    where
        A: Status<I>,
    {
        let engine = self.engines.get_mut::<A, I>();
        match (&mut A::column_mut(self.fields).tables, self.how) {
            (Some(tables), Close::Commit) => engine.commit(tables),
            (Some(tables), Close::Undo) => engine.undo(tables),
            (None, _) => {}
        }
        Ok(())
    }
}

impl<A: Fixpoint> fmt::Debug for Query<A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Query")
            .field("algorithm", &A::NAME)
            .field("sources", &self.sources)
            .finish_non_exhaustive()
    }
}

/// A query that is known to be in step with its graph.
///
/// It dereferences to the algorithm's fields, each a [`Column`](crate::Column) under the name that the
/// algorithm's struct gives it: `answer.distance[node]`, `answer.distance.changes()`.
pub struct Answer<'a, A: Fixpoint> {
    pub(crate) query: &'a Query<A>,
    pub(crate) graph: View<'a, A::Node, A::Edge>,
}

impl<'a, A: Fixpoint> Answer<'a, A> {
    /// The fields, for as long as the query is borrowed.
    pub fn fields(self) -> &'a A::Fields {
        &self.query.fields
    }

    /// What the last run or update cost.
    pub fn work(self) -> Work {
        self.query.work
    }

    /// The graph, as the algorithm sees it. Call it as `Answer::graph(answer)`, so that it hides no method of the fields.
    pub fn graph(answer: Self) -> View<'a, A::Node, A::Edge> {
        answer.graph
    }

    /// The query, for its sources and parameters.
    pub fn query(answer: Self) -> &'a Query<A> {
        answer.query
    }
}

impl<A: Fixpoint> Deref for Answer<'_, A> {
    type Target = A::Fields;

    fn deref(&self) -> &A::Fields {
        &self.query.fields
    }
}

impl<A: Fixpoint> Clone for Answer<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Fixpoint> Copy for Answer<'_, A> {}

impl<A: Fixpoint<Fields: fmt::Debug>> fmt::Debug for Answer<'_, A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.query.fields.fmt(formatter)
    }
}
