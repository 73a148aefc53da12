//! Bringing an algorithm's fields to their fixpoints, one after the other.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;

use crate::engine::Edits;
use crate::engine::shared::{Peers, agree};
use crate::model::context::Context;
use crate::model::count::{Sealed, Visitor};
use crate::model::{Shape, Status};
use crate::{Effect, Error, Fixpoint, NodeId, Place, Query, View};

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
    edits: Option<Edits<'a, A::Edge>>,
    /// The edited nodes and those where an earlier field changed; empty while there are none of the latter.
    touched: Vec<NodeId>,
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
        edits: Option<Edits<'a, A::Edge>>,
    ) -> Self {
        Self { query, graph, edits, touched: Vec::new() }
    }

    #[inline]
    pub(crate) fn settle<const I: usize>(
        &mut self,
        mut peers: Option<&mut dyn Peers<A::Value>>,
    ) -> Result<(), Error>
    where
        A: Status<I>,
    {
        let Query { fields, params, sources, options, work, .. } = &mut *self.query;
        let mut ready = match &options.cancel {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(Error::Cancelled),
            _ if I == 0 => guard(A::FIELD, || accept_edges::<A>(self.graph, self.edits)),
            _ => Ok(()),
        };
        if let Some(peers) = peers.as_deref_mut() {
            ready = agree(peers, A::FIELD, ready);
        }
        ready?;
        let edits = self.edits.map(|edits| {
            if self.touched.is_empty() { edits } else { Edits { nodes: &self.touched, ..edits } }
        });
        let mut tables = A::column_mut(fields).tables.take().expect("a field is put back after its turn");
        let context = Context { graph: self.graph, params, sources: sources.as_slice(), fields, field: I };
        let outcome = guard(A::FIELD, || tables.settle(&context, edits, options, work, peers));
        let column = A::column_mut(fields);
        column.tables = Some(tables);
        outcome?;

        if let Some(edits) = self.edits.filter(|_| I + 1 < A::Count::COUNT) {
            for change in column.changes() {
                match A::Shape::place(change.variable) {
                    Place::Node(node) | Place::Key(node, _) => self.touched.push(node),
                    Place::Edge(tail, head) => self.touched.extend([tail, head]),
                    Place::Pair(..) => {}
                }
            }
            self.touched.extend(edits.nodes);
            self.touched.sort_unstable();
            self.touched.dedup();
        }
        Ok(())
    }
}

/// Turns a panic in the algorithm's functions into an error. The undo log makes that safe: each variable is
/// logged before it is written.
pub(crate) fn guard<T>(field: &'static str, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text =
            payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        Err(Error::Panic { field, message: text.unwrap_or("no message").to_owned() })
    })
}

fn accept_edges<A: Fixpoint>(
    graph: View<'_, A::Node, A::Edge>,
    edits: Option<Edits<'_, A::Edge>>,
) -> Result<(), Error> {
    let accept = |tail, head, data| A::accept_edge(data).map_err(|reason| Error::Edge { tail, head, reason });
    match edits {
        // One pass over the arena is much faster than one over the lists. It also sees unused entries, so it can
        // clear a graph but not convict it.
        None if graph.stored_data().iter().all(|data| A::accept_edge(data).is_ok()) => Ok(()),
        None => graph.edges().try_for_each(|(tail, head, data)| accept(tail, head, data)),
        Some(edits) => {
            let mut new =
                edits.edges.iter().zip(edits.data).filter(|(edit, _)| edit.effect != Effect::Removed);
            new.try_for_each(|(edit, data)| accept(edit.tail, edit.head, data))
        }
    }
}
