//! A query without its type.

use std::any::Any;

use fixpoint_core::{AnyQuery, Fixpoint, Graph, Options, Query, Reads, Sources};
use fixpoint_io::Cause;
use fixpoint_io::checkpoint::__to_bytes;

use crate::data::{EdgeData, NodeData};
use crate::report::{Report, Subject};

pub(crate) trait Kept<N, E>: Any + Send + Sync {
    fn query(&mut self) -> &mut dyn AnyQuery<N, E>;
    fn subject<'a>(&'a self, graph: &'a Graph<N, E>) -> Box<dyn Subject<'a> + 'a>;
    fn accept(&self, data: &E) -> Result<(), String>;
    fn sources(&self) -> &Sources;
    fn undo(&mut self);
    fn set_options(&mut self, options: Options);
    /// Its [`question`], and then all of it.
    fn to_bytes(&self) -> Result<[Vec<u8>; 2], Cause>;
}

impl<N: NodeData, E: EdgeData, A: Report<Node: Reads<N>, Edge: Reads<E>>> Kept<N, E> for Query<A> {
    fn query(&mut self) -> &mut dyn AnyQuery<N, E> {
        self
    }

    fn subject<'a>(&'a self, graph: &'a Graph<N, E>) -> Box<dyn Subject<'a> + 'a> {
        Box::new(self.answer(graph).expect("a batch reaches both the graph and its queries, or neither"))
    }

    fn accept(&self, data: &E) -> Result<(), String> {
        accept::<A, E>(data)
    }

    fn sources(&self) -> &Sources {
        Query::sources(self)
    }

    fn undo(&mut self) {
        Query::undo(self);
    }

    fn set_options(&mut self, options: Options) {
        Query::set_options(self, options);
    }

    fn to_bytes(&self) -> Result<[Vec<u8>; 2], Cause> {
        Ok([question::<A>(Query::sources(self), self.params())?, __to_bytes(self)?])
    }
}

/// What is the same for queries with the same answers.
pub(crate) fn question<A: Report>(sources: &Sources, params: &A::Params) -> Result<Vec<u8>, Cause> {
    __to_bytes(&(A::NAME, sources, params))
}

/// Whether an algorithm can run with an edge of this data.
#[inline]
pub fn accept<A: Fixpoint<Edge: Reads<E>>, E>(data: &E) -> Result<(), String> {
    A::accept_edge(&A::Edge::read(std::slice::from_ref(data))[0])
}
