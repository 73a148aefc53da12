//! Memory does not creep up under a long stream. The allocator counts for the whole process, so this is one test.

use std::alloc::System;

use cap::Cap;
use fixpoint_algorithms::Apsp;
use fixpoint_core::{Batch, Fixpoint, Graph, Kind, Options, Query, Reads};
use fixpoint_tests::Stream;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
struct Pushed {
    #[status(start = u32::MAX, falls, source = 0, along = |far, edge| far.saturating_add(*edge.data()))]
    distance: u32,
}

#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
struct PushedPairs {
    #[status(per = source, start = u32::MAX, falls, source = 0, along = |far, edge| far.saturating_add(*edge.data()))]
    distance: u32,
}

#[derive(Fixpoint)]
#[fixpoint(edge = u32, sources)]
struct Pulled {
    #[status(start = u32::MAX, falls, update = |inputs| {
        let own = if inputs.node().is_source() { 0 } else { u32::MAX };
        inputs.edges().map(|(edge, far)| far.saturating_add(*edge.data())).fold(own, u32::min)
    })]
    distance: u32,
}

/// The bytes of a query on a grid, at first and at most, as random edges get new weights.
fn bytes<A: Fixpoint<Node: Reads<()>, Edge: Reads<u32>, Params = ()>>(
    side: u32,
    updates: usize,
    options: Options,
) -> (usize, usize) {
    let mut stream = Stream::new(1, 1, u32::from);
    let across = (0..side * side).filter(|node| node % side > 0).map(|node| (node - 1, node));
    let edges: Vec<_> = across.chain((side..side * side).map(|node| (node - side, node))).collect();
    let weighted = edges.iter().map(|&(tail, head)| (tail, head, 1 + stream.below(100) as u32));
    let mut graph = Graph::from_edges(Kind::Undirected, weighted).unwrap();

    let without = ALLOCATOR.allocated();
    let mut query = Query::<A>::new(&graph, 0, (), options).unwrap();
    let mut after = |batch: &Batch<(), u32>| {
        // Until the next update, the query also holds what it would take to undo this one.
        for batch in [batch, &Batch::new()] {
            graph.apply_to(batch, &mut [&mut query]).unwrap();
        }
        ALLOCATOR.allocated() - without
    };
    let first = after(&Batch::new());
    let later = (0..updates).map(|_| {
        let (tail, head) = edges[stream.below(edges.len())];
        after(Batch::new().insert_edge(tail, head, 1 + stream.below(100) as u32))
    });
    (first, later.max().unwrap())
}

#[test]
fn memory_stays_near_what_the_first_run_took() {
    let needed = 400 * 400 * 20;
    let (first, most) = bytes::<Apsp<u32>>(20, 1500, Options::new().memory_limit(needed as u64));
    assert!(10 * most < 12 * first && 10 * most < 13 * needed, "all pairs: {first} at first, {most} at most");

    // Histories get only what the limit leaves.
    let needed = 225 * 225 * 28;
    let (_, most) = bytes::<PushedPairs>(15, 200, Options::new().memory_limit(needed as u64));
    assert!(10 * most < 13 * needed, "pairs in rounds: {most} at most");

    for (first, most) in
        [bytes::<Pushed>(100, 5000, Options::new()), bytes::<Pulled>(100, 5000, Options::new())]
    {
        assert!(2 * most < 3 * first, "{first} at first, {most} at most");
    }
}
