//! A field over strong components goes on from a checkpoint as if nothing had happened.

use fastrand::Rng;
use fixpoint_algorithms::{ByComponent, Summary};
use fixpoint_core::{Batch, Fixpoint, Graph, Kind, Node, Query};

use crate::Place;

#[derive(Fixpoint)]
struct Tour {
    #[status(step = ByComponent)]
    visited: usize,
}

impl Summary for Tour {
    fn summarize(members: &[Node<Self>], inputs: &[&usize]) -> usize {
        members.len() + inputs.iter().map(|&&visited| visited).max().unwrap_or(0)
    }
}

/// Applies a batch that follows from the seed, and holds the answer against a new run.
fn edit((graph, query): &mut (Graph, Query<Tour>), seed: u64) {
    let (mut rng, mut batch) = (Rng::with_seed(seed), Batch::new());
    let (tail, head) = (rng.u32(..12), rng.u32(..12));
    if rng.u32(..6) == 0 {
        batch.insert_edge(tail, head, ())
    } else {
        batch.remove_edge(tail, head)
    };
    graph.apply_to(&batch, &mut [query]).unwrap();
    let fresh = Tour::run(graph).unwrap();
    let [kept, fresh] = [&*query, &fresh].map(|query| query.answer(graph).unwrap());
    assert!(kept.visited.iter().eq(fresh.visited.iter()) && !kept.work().recomputed, "batch {seed}");
}

#[test]
fn restoring_changes_nothing() {
    let (place, graph) = (Place::new(), Graph::new(Kind::Directed));
    let query = Tour::run(&graph).unwrap();
    let mut kept = (graph, query);
    for seed in 0..1000 {
        if seed % 50 == 0 {
            kept = place.pass(&kept).unwrap();
        }
        edit(&mut kept, seed);
    }
}

/// The file was saved after the first 500 batches. Every later release must open it.
#[test]
fn a_version_2_file_goes_on() {
    let mut kept =
        Place::new().load(&std::fs::read("tests/checkpoint/summaries.checkpoint").unwrap()).unwrap();
    (500..1000).for_each(|seed| edit(&mut kept, seed));
}
