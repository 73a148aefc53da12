//! A restored graph and its queries go on as if nothing had happened.

use fastrand::Rng;
use fixpoint_algorithms::Sssp;
use fixpoint_core::{Builder, Direction, Error, Graph, Kind, NodeId};

use crate::Place;
use crate::forge::VERSION_1;
use crate::world::World;

/// Takes both through the same batch, and says how many of its parts were refused.
#[track_caller]
fn step(steady: &mut World, restored: &mut World, seed: u64, nodes: u32) -> usize {
    let outcomes = steady.edit(seed, nodes);
    assert_eq!(restored.edit(seed, nodes), outcomes, "batch {seed}");
    assert_eq!(restored.read().unwrap(), steady.read().unwrap(), "batch {seed}");
    outcomes.iter().filter(|outcome| outcome.is_err()).count()
}

fn restoring_changes_nothing(seeds: std::ops::Range<u64>, restore: impl Fn(&World) -> World) {
    for seed in seeds {
        let (mut rng, kind) = (Rng::with_seed(seed), [Kind::Directed, Kind::Undirected][seed as usize % 2]);
        let (mut steady, mut restored) = (World::new(kind).unwrap(), World::new(kind).unwrap());
        let (mut refused, mut restores) = (0, 0);
        for batch in 0..300 {
            if batch == 0 || rng.u32(..5) == 0 {
                (restored, restores) = (restore(&restored), restores + 1);
                let reading = restored.read().unwrap();
                assert_eq!(reading.values, steady.read().unwrap().values, "seed {seed}, batch {batch}");
                assert!(
                    reading.changes.is_empty() && reading.work.iter().all(|&work| work == (0, 0, 0, false))
                );
            }
            refused += step(&mut steady, &mut restored, 1000 * seed + batch, 6 + batch as u32 / 10);
        }
        assert!((1..100).contains(&refused) && restores > 30, "seed {seed}: {refused}, {restores}");
    }
}

#[test]
fn through_files() {
    let place = Place::new();
    restoring_changes_nothing(0..4, |world| place.pass(world).unwrap());
}

#[test]
fn through_json() {
    restoring_changes_nothing(4..6, |world| {
        serde_json::from_str(&serde_json::to_string(world).unwrap()).unwrap()
    });
}

#[test]
fn version_1_stays_readable() {
    let mut world: World = Place::new().load(VERSION_1).unwrap();
    let edges: Vec<_> =
        world.graph.view().edges().map(|(tail, head, &weight)| (tail.0, head.0, weight)).collect();
    assert_eq!(
        edges,
        [(0, 6, -1), (0, 7, -4), (4, 0, 4), (4, 1, 3), (4, 6, 4), (6, 5, 2), (7, 0, 5), (7, 3, 5), (7, 6, 3)]
    );
    assert_eq!(world.names.find("Zürich"), Some(NodeId(2)));
    for seed in 0..60 {
        let fresh = Sssp::<i32>::run(&world.graph, [0, 3]).unwrap();
        let [kept, fresh] = [&world.sssp, &fresh].map(|query| query.answer(&world.graph).unwrap());
        assert!(kept.distance.iter().eq(fresh.distance.iter()), "batch {seed}");
        for outcome in world.edit(seed, 10) {
            assert!(
                matches!(outcome, Ok(()) | Err(Error::Unbounded { .. } | Error::Cycle { .. })),
                "{outcome:?}"
            );
        }
    }
}

#[test]
fn large_graphs_keep_their_hubs_and_gaps() {
    for kind in [Kind::Directed, Kind::Undirected] {
        let (mut rng, mut builder) = (Rng::with_seed(1), Builder::<u8, i32>::new(kind));
        for _ in 0..70_000 {
            let limit = 1 << rng.u32(..14);
            builder.insert_edge(2 * rng.u32(..limit), 2 * rng.u32(..9000), rng.i32(..));
        }
        builder.set_node(30_001, 7);
        let graph = builder.build().unwrap();
        let restored: Graph<u8, i32> = Place::new().pass(&graph).unwrap();
        let (old, new) = (graph.view(), restored.view());
        assert!(new.kind() == kind && new.nodes().eq(old.nodes()) && new.edges().eq(old.edges()));
        for node in old.nodes() {
            assert_eq!(new.node(node), old.node(node));
            assert!(new.adjacent(node, Direction::Incoming).eq(old.adjacent(node, Direction::Incoming)));
        }
    }
}
