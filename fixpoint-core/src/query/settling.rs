//! Bringing an algorithm's fields to their fixpoints, one after the other.

use super::Query;
use super::news::{Lists, News};
use crate::engine::team::Team;
use crate::guard::guard;
use crate::model::context::Context;
use crate::model::count::{Sealed, Visitor};
use crate::model::sight::Observer;
use crate::model::{Shape, Status};
use crate::{Error, Fixpoint, View};

/// Settles each field in order: [`alone`], or together with other workers.
pub(crate) trait Drive<A: Fixpoint>: FnOnce(&mut Settling<'_, A>) -> Result<(), Error> {}

impl<A: Fixpoint, F: FnOnce(&mut Settling<'_, A>) -> Result<(), Error>> Drive<A> for F {}

pub(crate) fn alone<A: Fixpoint>(fields: &mut Settling<'_, A>) -> Result<(), Error> {
    A::Count::each(fields)
}

/// One run or update of a query, from field to field.
pub struct Settling<'a, A: Fixpoint> {
    query: &'a mut Query<A>,
    graph: View<'a, A::Node, A::Edge>,
    /// `None` for a run from scratch.
    news: Option<News<'a, A::Edge>>,
}

impl<A: Fixpoint> Visitor<A> for Settling<'_, A> {
    type Error = Error;

    fn visit<const I: usize>(&mut self) -> Result<(), Error>
    where
        A: Status<I>,
    {
        self.settle::<I>(None)
    }
}

impl<'a, A: Fixpoint> Settling<'a, A> {
    pub(crate) fn new(
        query: &'a mut Query<A>,
        graph: View<'a, A::Node, A::Edge>,
        news: Option<News<'a, A::Edge>>,
    ) -> Self {
        Self { query, graph, news }
    }

    #[inline(never)]
    pub(crate) fn settle<const I: usize>(
        &mut self,
        mut peers: Option<&mut dyn Team<A, I>>,
    ) -> Result<(), Error>
    where
        A: Status<I>,
    {
        let Query { fields, engines, params, sources, options, work, .. } = &mut *self.query;
        let mut ready = match &options.cancel {
            Some(cancel) if cancel.is_set() => Err(Error::Cancelled),
            _ if I == 0 => guard(A::FIELD, || accept_edges::<A>(self.graph, self.news.as_ref())),
            _ => Ok(()),
        };
        if let Some(peers) = peers.as_deref_mut() {
            ready = peers.agree(ready);
        }
        ready?;
        let (engine, mut lists) = (engines.get_mut::<A, I>(), Lists::default());
        let edits = self.news.as_ref().map(|news| news.edits::<A, I>(engine.sight, &mut lists));
        let mut tables = A::column_mut(fields).tables.take().expect("a field is put back after its turn");
        let (sources, observer) = (sources.as_slice(), &Observer::new(engine.sight));
        let context = Context { graph: self.graph, params, sources, fields, field: I, observer };
        let outcome = engine.settle(&mut tables, &context, edits, options, work, peers);
        let column = A::column_mut(fields);
        column.tables = Some(tables);
        outcome?;

        if const { I + 1 < A::Count::COUNT }
            && let Some(news) = &mut self.news
        {
            column.changes().for_each(|change| news.facts.add_change(I, A::Shape::place(change.variable)));
        }
        Ok(())
    }
}

fn accept_edges<'a, A: Fixpoint>(
    graph: View<'a, A::Node, A::Edge>,
    news: Option<&News<'a, A::Edge>>,
) -> Result<(), Error> {
    match news {
        // One pass over the arena is much faster than one over the lists. It also sees unused entries, so it can
        // clear a graph but not convict it.
        None if graph.stored_data().iter().all(|data| A::accept_edge(data).is_ok()) => Ok(()),
        None => first_refusal(graph, A::accept_edge),
        Some(news) => news.refusal(graph, A::accept_edge),
    }
}

#[inline(never)]
fn first_refusal<N, E>(graph: View<'_, N, E>, accept: fn(&E) -> Result<(), String>) -> Result<(), Error> {
    graph
        .edges()
        .try_for_each(|(tail, head, data)| accept(data).map_err(|reason| Error::Edge { tail, head, reason }))
}
