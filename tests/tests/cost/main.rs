//! What updates cost for algorithms as users derive them: it follows the change, and never far exceeds a new run.

mod algorithms;
mod budget;
mod equals;
mod histories;
mod reads;

use std::fmt::Debug;

use fixpoint_core::{Batch, Fixpoint, Graph, Kind, Options, Query, Reads, Work};
use fixpoint_tests::{Stream, effort};

type Edges = Vec<(u32, u32, u32)>;
type Roads = Graph<u32, u32>;
type Edits = Batch<u32, u32>;

trait Algorithm: Fixpoint<Node: Reads<u32>, Edge: Reads<u32>, Params = (), Fields: Debug> {}

impl<A: Fixpoint<Node: Reads<u32>, Edge: Reads<u32>, Params = (), Fields: Debug>> Algorithm for A {}

fn batch(edit: impl FnOnce(&mut Edits) -> &mut Edits) -> Edits {
    let mut batch = Batch::new();
    edit(&mut batch);
    batch
}

fn graph(kind: Kind, edges: impl IntoIterator<Item = (u32, u32, u32)>) -> Roads {
    let (mut graph, mut batch) = (Graph::new(kind), Batch::new());
    edges.into_iter().for_each(|(tail, head, weight)| _ = batch.insert_edge(tail, head, weight));
    graph.apply(&batch).unwrap();
    graph
}

/// Four edges out of each node, with weights from 1 to 100.
fn random(nodes: u32) -> Edges {
    let mut stream = Stream::new(1, nodes, u32::from);
    (0..4 * nodes)
        .map(|arc| (arc / 4, stream.below(nodes as usize) as u32, 1 + stream.below(100) as u32))
        .collect()
}

/// A grid with weights from 1 to 100, whose nodes are numbered from `first`.
fn grid(first: u32, rows: u32, columns: u32) -> Edges {
    let mut stream = Stream::new(1, 1, u32::from);
    let ends = (0..rows * columns).flat_map(|node| {
        let left = (node % columns > 0).then(|| node - 1);
        left.into_iter().chain(node.checked_sub(columns)).map(move |other| (first + other, first + node))
    });
    ends.map(|(tail, head)| (tail, head, 1 + stream.below(100) as u32)).collect()
}

/// Node 0, with edges to and from each of the others.
fn star(nodes: u32) -> Edges {
    (1..nodes).flat_map(|leaf| [(0, leaf, 5), (leaf, 0, 5)]).collect()
}

/// A query from node 0, with its graph.
struct Kept<A: Algorithm> {
    graph: Roads,
    query: Query<A>,
}

impl<A: Algorithm> Kept<A> {
    fn new(graph: Roads) -> Self {
        Self { query: Query::new(&graph, 0, (), Options::new()).unwrap(), graph }
    }

    fn work(&self) -> Work {
        self.query.answer(&self.graph).unwrap().work()
    }

    fn apply(&mut self, batch: &Edits) -> Work {
        self.graph.apply_to(batch, &mut [&mut self.query]).unwrap();
        self.work()
    }

    /// Holds the answer against a new run, and returns that run's work.
    #[track_caller]
    fn check(&self) -> Work {
        let fresh = Query::<A>::new(&self.graph, self.query.sources().clone(), (), Options::new()).unwrap();
        let [kept, fresh] = [&self.query, &fresh].map(|query| query.answer(&self.graph).unwrap());
        assert!(format!("{kept:?}") == format!("{fresh:?}"), "{} differs from a new run", A::NAME);
        fresh.work()
    }
}

/// Applies the batches to a graph of some size and to one ten times larger. Each must take the same work in both,
/// without starting over. Returns that work with the number of values changed.
#[track_caller]
fn same_work<A: Algorithm>(size: u32, graph: impl Fn(u32) -> Roads, batches: &[Edits]) -> Vec<(u64, u64)> {
    let [small, large] = [size, 10 * size].map(|size| {
        let mut kept = Kept::<A>::new(graph(size));
        let costs = Vec::from_iter(batches.iter().map(|batch| {
            let work = kept.apply(batch);
            assert!(!work.recomputed, "{} started over on {batch:?}", A::NAME);
            (effort(work), work.changed)
        }));
        kept.check();
        costs
    });
    assert_eq!(small, large, "{}", A::NAME);
    small
}
