//! An update starts over when that is cheaper, and only then.

use fixpoint_algorithms::{Cc, KCore, Sssp};
use fixpoint_core::Kind;
use fixpoint_tests::{Stream, effort};

use crate::algorithms::{Colouring, Distances, Live, Pareto, PulledDistances, PulledLive, Undeclared};
use crate::{Algorithm, Edges, Edits, Kept, batch, graph, grid, random, same_work};

/// Takes away ever more edges and relabels their ends, and each time brings them back.
fn costs_at_most_one_and_a_half_runs<A: Algorithm>(kind: Kind, edges: Edges) {
    let (mut kept, mut stream) =
        (Kept::<A>::new(graph(kind, edges.iter().copied())), Stream::new(2, 1, u32::from));
    let (mut before, mut restarts) = (effort(kept.work()), 0);
    for count in [1, 8, 64, 256, 1024, edges.len() / 4] {
        // The first edge is at the source, where the most depends on it.
        let chosen = Vec::from_iter((0..count).map(|turn| edges[turn.min(1) * stream.below(edges.len())]));
        let (mut away, mut back) = (Edits::new(), Edits::new());
        for &(tail, head, weight) in &chosen {
            away.remove_edge(tail, head).set_node(head, 1 << stream.below(32));
            back.insert_edge(tail, head, weight).set_node(tail, 1 << stream.below(16));
        }
        for batch in [away, back] {
            let (work, new_run) = (kept.apply(&batch), effort(kept.check()));
            // How much a run takes is known only from the last one, and from how the graph has grown.
            assert!(
                2 * effort(work) <= 2 * new_run + new_run.max(before + batch.len() as u64),
                "{}, {count} edges: {work:?}, {new_run}",
                A::NAME
            );
            before = if work.recomputed { new_run } else { before };
            restarts += usize::from(work.recomputed);
        }
    }
    assert!((1..12).contains(&restarts), "{} started over {restarts} times", A::NAME);
}

#[test]
fn no_field_costs_more_than_one_and_a_half_new_runs() {
    fn on_both<A: Algorithm>() {
        costs_at_most_one_and_a_half_runs::<A>(Kind::Directed, random(10_000));
        costs_at_most_one_and_a_half_runs::<A>(Kind::Undirected, grid(0, 100, 100));
    }
    on_both::<Distances>();
    on_both::<PulledDistances>();
    on_both::<Live>();
    on_both::<PulledLive>();
    on_both::<Colouring>();
    on_both::<Undeclared>();
    on_both::<KCore>();
    on_both::<Sssp<u32>>();
    costs_at_most_one_and_a_half_runs::<Pareto>(Kind::Undirected, grid(0, 30, 30));
}

#[test]
fn starting_over_is_dear_among_many_absent_nodes() {
    let path =
        |bound| graph(Kind::Directed, (1..2000).map(|node| (node - 1, node, 1)).chain([(bound, bound, 1)]));
    let batches = [batch(|it| it.remove_edge(0, 1)), batch(|it| it.insert_edge(0, 1, 1))];
    for costs in [
        same_work::<Sssp<u32>>(400_000, path, &batches),
        same_work::<Cc>(400_000, path, &batches),
        same_work::<Distances>(400_000, path, &batches),
    ] {
        assert!(costs.iter().all(|&(work, changed)| work < 30_000 && changed == 1999), "{costs:?}");
    }
    let mut dense = Kept::<Sssp<u32>>::new(path(2000));
    assert!(dense.apply(&batches[0]).recomputed);
}

#[test]
fn a_repair_that_is_far_behind_its_pace_is_given_up_early() {
    let edges = grid(0, 300, 300);
    let (mut kept, mut cuts) = (Kept::<Sssp<u32>>::new(graph(Kind::Undirected, edges.clone())), Edits::new());
    edges.iter().step_by(47).for_each(|&(tail, head, _)| _ = cuts.remove_edge(tail, head));
    let (work, new_run) = (kept.apply(&cuts), kept.check());
    assert!(work.recomputed && work.evaluated < new_run.evaluated * 105 / 100, "{work:?}, {new_run:?}");
}
