//! Running one query on several workers, each with a share of the graph. This is for `fixpoint-timely`, which
//! requires the same exact version of this crate; it is outside the compatibility promise.
//!
//! Every worker has every node, and the edges that lead inputs to the nodes that it [owns](Share::owns). It evaluates
//! only its own variables, and keeps copies of the others, so that after each call every worker has the whole answer.
//! All workers must make the same calls in the same order, and all get the same outcome.

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use crate::engine::cluster::{Disconnected, Round};
use crate::engine::cluster::{Packet, Peers};
pub use crate::engine::run::Share;
use crate::model::count::for_each_count;
use crate::model::{BestFirst, ByEdge, ByInputs, Count, Fifo, Links, PerKey, PerNode, Status};
use crate::query::settling::Settling;
use crate::{
    Applied, Batch, Direction, Error, Fixpoint, Graph, Kind, NodeId, Options, Query, Reads, Sources,
};

impl Share {
    /// Whether this worker needs an edge for algorithm `A`.
    #[inline]
    pub fn keeps<A: Fixpoint<Count: Partitionable<A>>>(self, kind: Kind, tail: NodeId, head: NodeId) -> bool {
        let both = kind == Kind::Undirected;
        (self.owns(head) && (both || A::Count::reads(Direction::Incoming)))
            || (self.owns(tail) && (both || A::Count::reads(Direction::Outgoing)))
    }

    /// This worker's part of a batch: all that it does to nodes, and the edges that the worker keeps.
    pub fn of_batch<A: Fixpoint<Count: Partitionable<A>>, N: Clone, E: Clone>(
        self,
        graph: &Graph<N, E>,
        batch: &Batch<N, E>,
    ) -> Batch<N, E> {
        batch.with_edges(graph.view(), |tail, head| self.keeps::<A>(graph.view().kind(), tail, head))
    }
}

/// Carries messages between workers, and knows when all are idle.
pub trait Network {
    fn share(&self) -> Share;

    /// Calls `round` once with no messages, and then for each round in which messages arrive or for which it asked.
    /// A round gets all the messages that others sent in the round before, ordered by sender. Returns, on every
    /// worker, when no message is under way and none wants another round.
    fn phase<M: Serialize + DeserializeOwned>(
        &mut self,
        round: &mut dyn FnMut(Vec<M>) -> Round<M>,
    ) -> Result<(), Disconnected>;
}

impl<V: Serialize + DeserializeOwned, T: Network> Peers<V> for T {
    fn share(&self) -> Share {
        Network::share(self)
    }

    fn phase(
        &mut self,
        round: &mut dyn FnMut(Vec<Packet<V>>) -> Round<Packet<V>>,
    ) -> Result<(), Disconnected> {
        Network::phase(self, round)
    }
}

/// [`Query::new`] on this worker's share of a graph.
pub fn run<A: Fixpoint<Node: Reads<N>, Edge: Reads<E>, Count: Partitionable<A>>, N, E>(
    graph: &Graph<N, E>,
    sources: Sources,
    params: A::Params,
    options: Options,
    network: &mut impl Network,
) -> Result<Query<A>, Error> {
    Query::new_by(graph.view().read_as(), sources, params, options, |fields: &mut Settling<'_, A>| {
        A::Count::settle(fields, network)
    })
}

/// [`Query::update`] after this worker's part of a batch.
pub fn update<A: Fixpoint<Node: Reads<N>, Edge: Reads<E>, Count: Partitionable<A>>, N, E>(
    query: &mut Query<A>,
    graph: &Graph<N, E>,
    applied: &Applied<N, E>,
    network: &mut impl Network,
) -> Result<(), Error> {
    query.update_by(graph, applied, |fields: &mut Settling<'_, A>| A::Count::settle(fields, network))
}

/// [`Query::set_sources`] on this worker's share of a graph.
pub fn set_sources<A: Fixpoint<Node: Reads<N>, Edge: Reads<E>, Count: Partitionable<A>>, N, E>(
    query: &mut Query<A>,
    graph: &Graph<N, E>,
    sources: Sources,
    network: &mut impl Network,
) -> Result<(), Error> {
    query.set_sources_by(graph, sources, |fields: &mut Settling<'_, A>| A::Count::settle(fields, network))
}

/// Holds for an algorithm's [`Count`] when all its fields can be partitioned: they are per node or per key, have
/// their inputs along edges, use a best-first or first-in-first-out step, and have values that serde can carry.
pub trait Partitionable<A: Fixpoint>: Sealed<A> {}

use sealed::Sealed;

mod sealed {
    use super::{Direction, Error, Fixpoint, Network, Settling};

    pub trait Sealed<A: Fixpoint> {
        /// Whether any field has inputs across these edges.
        fn reads(direction: Direction) -> bool;
        fn settle(fields: &mut Settling<'_, A>, network: &mut impl Network) -> Result<(), Error>;
    }
}

#[diagnostic::on_unimplemented(
    message = "this algorithm cannot be partitioned: its step needs the whole graph in one place",
    note = "a step of the algorithm's own, such as a depth-first search's, and a topological one follow a single global order, a sum keeps one account of its error, and `links` may join any two nodes; only `best_first` and `fifo` can run on each share apart"
)]
pub trait LocalStep {}

#[diagnostic::do_not_recommend]
impl<O> LocalStep for ByEdge<O, BestFirst> {}
#[diagnostic::do_not_recommend]
impl<O> LocalStep for ByEdge<O, Fifo> {}
#[diagnostic::do_not_recommend]
impl<O> LocalStep for ByInputs<O, BestFirst> {}
#[diagnostic::do_not_recommend]
impl<O> LocalStep for ByInputs<O, Fifo> {}

#[diagnostic::on_unimplemented(
    message = "this algorithm cannot be partitioned: its variables do not belong to single nodes",
    note = "workers own nodes, so each field must be `per = node` or `per = key`"
)]
pub trait AtNodes {}

impl AtNodes for PerNode {}
impl AtNodes for PerKey {}

macro_rules! partitionable {
    ($count:literal: $($index:literal)*) => {
        impl<A: Fixpoint> Partitionable<A> for Count<$count> where Self: Sealed<A> {}

        impl<A: $(Status<$index, Value: Serialize + DeserializeOwned, Method: LocalStep, Shape: AtNodes> +)*> Sealed<A> for Count<$count> {
            #[inline]
            fn reads(direction: Direction) -> bool {
                $(<A as Status<$index>>::FROM.direction() != direction.reversed())||*
            }

            fn settle(fields: &mut Settling<'_, A>, network: &mut impl Network) -> Result<(), Error> {
                const { assert!(!A::DEGREES, "this algorithm cannot be partitioned: no worker knows a node's degree") };
                $(
                    const {
                        let listed = matches!(<A as Status<$index>>::FROM, Links::Listed);
                        assert!(!listed, "this algorithm cannot be partitioned: listed inputs do not lie along edges");
                    }
                    fields.settle::<$index>(Some(network))?;
                )*
                Ok(())
            }
        }
    };
}

for_each_count!(partitionable);
