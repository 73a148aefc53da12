//! Links, sums and fields with one solution go on from a checkpoint as if nothing had happened.

use fastrand::Rng;
use fixpoint_core::{Batch, Fixpoint, Graph, Kind, NodeId, Query};

use crate::Place;

#[derive(Fixpoint)]
#[fixpoint(edge = bool)]
struct Kinds {
    #[status(start = 0, rises, seed = |node| node.id().0 % 9, along = |&most, edge| if *edge.data() { most / 2 } else { 0 })]
    #[status(links = |&most, edge| (0..most / 3).map(move |other| (NodeId(other), edge.to().id())))]
    most: u32,
    #[status(unique, update = |inputs| inputs.nodes().all(|(node, &is_in)| !is_in || node.id() >= inputs.node().id()))]
    is_in: bool,
    #[status(seed = |node| (1 + node.get(|it| &it.most)).into(), weight = |_| 0.05, tolerance = |_| 1e-3)]
    sum: f64,
}

type Kept = (Graph<(), bool>, Query<Kinds>);

/// Applies a batch that follows from the seed, and returns the answer and the work.
fn edit((graph, query): &mut Kept, seed: u64) -> String {
    let (mut rng, mut batch) = (Rng::with_seed(seed), Batch::new());
    for (tail, head) in Vec::from_iter((0..4).map(|_| (rng.u32(..14), rng.u32(..14)))) {
        match rng.u32(..20) {
            0 => batch.remove_node(tail),
            1..6 => batch.insert_edge(tail, head, rng.bool()),
            _ => batch.remove_edge(tail, head),
        };
    }
    graph.apply_to(&batch, &mut [query]).unwrap();
    let answer = query.answer(graph).unwrap();
    format!("{answer:?} {}", answer.work().evaluated)
}

fn empty() -> Kept {
    let graph = Graph::new(Kind::Directed);
    let query = Kinds::run(&graph).unwrap();
    (graph, query)
}

#[test]
fn restoring_changes_nothing() {
    let (place, mut steady, mut restored) = (Place::new(), empty(), empty());
    for seed in 0..400 {
        if seed % 7 == 0 {
            restored = place.pass(&restored).unwrap();
        }
        assert_eq!(edit(&mut restored, seed), edit(&mut steady, seed), "batch {seed}");
    }
}

/// The file was saved after the first 100 batches. Every later release must open it.
#[test]
fn a_version_2_file_goes_on() {
    let mut kept: Kept =
        Place::new().load(&std::fs::read("tests/checkpoint/kinds.checkpoint").unwrap()).unwrap();
    for seed in 100..200 {
        edit(&mut kept, seed);
        let fresh = Kinds::run(&kept.0).unwrap();
        let [kept, fresh] = [&kept.1, &fresh].map(|query| query.answer(&kept.0).unwrap());
        assert!(kept.most.iter().eq(fresh.most.iter()) && kept.is_in.iter().eq(fresh.is_in.iter()));
        assert!(kept.sum.iter().all(|(node, sum)| (sum / fresh.sum[node] - 1.0).abs() < 2e-3));
    }
}
