//! Tables that are too large, lengths that overflow and semirings that do not fit are refused, and change nothing.

use fixpoint_algorithms::{Apsp, Longest, Paths, Reach, Sssp};
use fixpoint_core::{Batch, Builder, Error, Graph, Kind, NodeId, Options, Place, Query, Sources};
use fixpoint_tests::paths::Count;
use fixpoint_tests::{Edit, Subject};

use crate::start;

/// `bytes` gives the size of the table for a number of nodes.
fn keeps_to_its_memory<A: Subject<Weight = u32, Params = ()>>(bytes: fn(u64) -> u64) {
    let path = |nodes| (1..nodes).map(|node| (node - 1, node, 1));
    let size = |error| match error {
        Error::TooLarge { needed, limit, .. } => (needed, limit),
        error => panic!("{error}"),
    };
    let mut trial = start::<A>(path(64));
    let run = |graph, options| Query::<A>::new(graph, Sources::none(), (), options).map(drop);
    let exact = Options::new().memory_limit(bytes(64));
    assert_eq!(run(&trial.graph, exact.clone()), Ok(()));
    let error = run(&trial.graph, Options::new().memory_limit(bytes(64) - 1)).unwrap_err();
    assert_eq!(size(error), (bytes(64), bytes(64) - 1));
    let mut huge = Builder::new(Kind::Directed);
    path(300_001).for_each(|(tail, head, weight)| _ = huge.insert_edge(tail, head, weight));
    let huge = huge.build().unwrap();
    assert_eq!(size(run(&huge, Options::new()).unwrap_err()), (bytes(300_001), 4 << 30));

    trial.query.set_options(exact);
    let growth = [Edit::Remove(3, 4), Edit::Insert(63, 64, 1)];
    assert_eq!(size(trial.refusal(&growth)), (bytes(65), bytes(64)));
    trial.step(&[Edit::Remove(9, 10), Edit::Insert(63, 0, 1)]);
    trial.query.set_options(Options::new().memory_limit(bytes(65)));
    trial.step(&growth);
}

#[test]
fn all_pairs_keep_to_their_memory() {
    keeps_to_its_memory::<Apsp<u32>>(|nodes| nodes * nodes * (16 + 4));
    // Numbers without a node have no table, or this would need 8 GB.
    let sparse = Graph::from_edges(Kind::Directed, [(0, 1, 1u32), (1, 20_000, 1)]).unwrap();
    assert_eq!(Apsp::<u32>::run(&sparse).map(drop), Ok(()));
}

/// Beside its bits, a set has a vector's head and the engine's bookkeeping.
#[test]
fn the_closure_keeps_to_its_memory() {
    keeps_to_its_memory::<Reach>(|nodes| {
        nodes * (8 * nodes.div_ceil(64) + size_of::<Vec<u64>>() as u64 + 24)
    });
}

fn refuses_overflow<A: Subject<Weight = i32, Params = ()>>(place: Place) {
    for large in [2_000_000_000, -2_000_000_000] {
        let mut trial = start::<A>([(0, 1, 1), (1, 2, 1), (2, 3, 0)]);
        let error =
            trial.refusal(&[Edit::Insert(0, 1, large), Edit::Insert(1, 2, large), Edit::Remove(2, 3)]);
        assert_eq!(error.to_string(), format!("`distance` at {place}: the path's length overflows i32"));
        // The sum would be back in range at the end of the path, but it is not on the way.
        let there_and_back =
            [Edit::Insert(0, 1, large), Edit::Insert(1, 2, large), Edit::Insert(2, 3, -large)];
        assert!(matches!(trial.refusal(&there_and_back), Error::Value { .. }));
        trial.step(&[Edit::Insert(0, 1, large), Edit::Insert(1, 2, -large)]);
    }
}

#[test]
fn overflow_either_way_changes_nothing() {
    refuses_overflow::<Sssp<i32>>(Place::Node(NodeId(2)));
    refuses_overflow::<Longest<i32>>(Place::Node(NodeId(2)));
    refuses_overflow::<Apsp<i32>>(Place::Pair(NodeId(0), NodeId(2)));
}

#[test]
fn a_semiring_that_counts_is_refused_where_cycles_are_allowed() {
    let reason = "edge 0 -> 1: one plus one is not one in this semiring, so it needs `AcyclicPaths`";
    let graph = Graph::from_edges(Kind::Directed, [(0, 1, Count(1))]).unwrap();
    assert_eq!(Paths::run(&graph, 0).unwrap_err().to_string(), reason);

    let mut graph = Graph::<(), Count>::new(Kind::Directed);
    let mut query = Paths::run(&graph, 0).unwrap();
    let error = graph.apply_to(Batch::new().insert_edge(0, 1, Count(1)), &mut [&mut query]).unwrap_err();
    assert_eq!(error.to_string(), reason);
    assert_eq!((graph.view().nodes().count(), query.answer(&graph).unwrap().sum.iter().count()), (0, 0));
    graph.apply_to(Batch::new().insert_node(0), &mut [&mut query]).unwrap();
    assert_eq!(query.answer(&graph).unwrap().sum[0].0, Count(1));
}
