//! Among many equal values, an update finds a detour or counts, and does not take back what lies behind it.

use std::collections::VecDeque;

use fixpoint_algorithms::{Cc, KCore, StableCc, Widest};
use fixpoint_core::Kind;
use fixpoint_tests::{Stream, effort};

use crate::algorithms::PulledWidest;
use crate::{Algorithm, Kept, Roads, batch, graph, grid, same_work, star};

#[test]
fn a_cut_beside_a_short_cycle_spares_what_hangs_behind_it() {
    // A ring of ten through the source, and a long path from its fourth node.
    let lollipop = |size| {
        graph(
            Kind::Undirected,
            (0..10)
                .map(|node| (node, (node + 1) % 10, 7))
                .chain((10..size).map(|node| (if node == 10 { 3 } else { node - 1 }, node, 7))),
        )
    };
    let batches = [
        batch(|it| it.remove_edge(1, 2)),
        batch(|it| it.insert_edge(1, 2, 7).remove_edge(8, 9)),
        batch(|it| it.insert_edge(8, 9, 7).remove_edge(2, 3)),
    ];
    for (costs, most) in [
        (same_work::<Cc>(5000, lollipop, &batches), 60),
        (same_work::<Widest<u32>>(5000, lollipop, &batches), 60),
        (same_work::<PulledWidest>(5000, lollipop, &batches), 200),
    ] {
        assert!(costs.iter().all(|&(work, changed)| work < most && changed == 0), "{costs:?}");
    }
}

#[test]
fn a_function_over_all_inputs_keeps_finding_detours() {
    let edges = Vec::from_iter(grid(0, 60, 60).into_iter().map(|(tail, head, _)| (tail, head, 7)));
    let mut kept = Kept::<PulledWidest>::new(graph(Kind::Undirected, edges.iter().copied()));
    let (mut stream, mut away, mut work) = (Stream::new(3, 1, u32::from), VecDeque::new(), Vec::new());
    for turn in 0..20_000 {
        let (tail, head, _) = edges[stream.below(edges.len())];
        let mut edits = batch(|it| it.remove_edge(tail, head));
        away.push_back((tail, head));
        if let Some((tail, head)) = (away.len() > 1500).then(|| away.pop_front()).flatten() {
            edits.insert_edge(tail, head, 7);
        }
        work.push(effort(kept.apply(&edits)));
        if turn % 500 == 0 {
            kept.check();
        }
    }
    let mean = work[10_000..].iter().sum::<u64>() / 10_000;
    assert!(mean < 70, "{mean}");
}

#[test]
fn a_search_that_finds_no_detour_is_not_repeated() {
    // A ring of 2,000 hangs on one edge, beside enough other nodes that starting over is dear.
    let ring = (1..=2000).map(|node| (node, node % 2000 + 1, 1));
    let rest = (3000..100_000).map(|node| (node, node + 1, 1));
    let graph = graph(Kind::Undirected, ring.chain([(0, 1, 1)]).chain(rest));
    fn cut<A: Algorithm>(graph: Roads, most: u64) {
        let mut kept = Kept::<A>::new(graph);
        let work = kept.apply(&batch(|it| it.remove_edge(0, 1)));
        assert!(!work.recomputed && work.changed == 2000 && effort(work) < most * 2000, "{work:?}");
        kept.check();
    }
    cut::<Cc>(graph.clone(), 20);
    cut::<PulledWidest>(graph, 20);
}

#[test]
fn a_hub_is_not_read_for_each_of_its_neighbours() {
    let wheel = |size| graph(Kind::Directed, star(size).into_iter().chain([(1, 2, 1), (2, 3, 1), (3, 1, 1)]));
    let batches = [
        batch(|it| it.remove_edge(0, 9)),
        batch(|it| it.remove_edge(9, 0)),
        batch(|it| it.insert_edge(9, 0, 1)),
        batch(|it| it.insert_edge(7, 8, 1)),
        batch(|it| it.remove_node(7)),
    ];
    let costs = same_work::<KCore>(2000, wheel, &batches);
    assert!(costs.iter().all(|&(work, _)| work < 30), "{costs:?}");
    assert_eq!(Vec::from_iter(costs.iter().map(|&(_, changed)| changed)), [0, 1, 1, 2, 2]);
}

#[test]
fn core_numbers_take_a_few_passes_from_scratch() {
    let edges = crate::random(5000).into_iter().chain(star(5000));
    let kept = Kept::<KCore>::new(graph(Kind::Directed, edges));
    assert_eq!(kept.work().evaluated, 5000);
    assert!(kept.work().edges_read <= 4 * kept.graph.view().edge_count() as u64, "{:?}", kept.work());
}

#[test]
fn stable_names_outlast_the_oldest_nodes() {
    /// The values that change as a window of 500 nodes slides along a path.
    fn renamed<A: Algorithm>() -> u64 {
        let mut kept = Kept::<A>::new(graph(Kind::Undirected, (0..500).map(|node| (node, node + 1, 1))));
        let slide = |node: u32| {
            kept.apply(&batch(|it| it.remove_node(node).insert_edge(node + 500, node + 501, 1))).changed
        };
        (0..2000).map(slide).sum()
    }
    assert!(renamed::<Cc>() > 2000 * 500);
    assert!(renamed::<StableCc>() < 2000 * 10);
}
