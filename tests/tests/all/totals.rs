//! Totals against adding up the whole field.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fixpoint_algorithms::Sssp;
use fixpoint_core::{Batch, Graph, Kind, NodeId, Options, Sources, Total};
use fixpoint_tests::{Stream, Trial};

fn measure(&distance: &u32) -> f64 {
    if distance == u32::MAX { f64::NAN } else { f64::from(distance / 2) - 3.0 }
}

#[test]
fn a_total_holds_through_updates_undos_new_sources_and_gaps() {
    for seed in 0..30 {
        let mut stream = Stream::new(seed, 30, u32::from);
        let mut trial = Trial::<Sssp<u32>>::new(stream.model(Kind::Directed), 0, (), Options::new());
        let mut total = Total::<Sssp<u32>>::new(|it| &it.distance, measure);
        let mut check = |trial: &Trial<Sssp<u32>>| {
            let rows = trial.rows().into_iter().map(|(node, distance)| (node, measure(&distance)));
            let mut rows = Vec::from_iter(rows.filter(|row| !row.1.is_nan()));
            rows.sort_by_key(|&(node, measure)| (-measure as i64, node));
            let mut counts = BTreeMap::new();
            rows.iter().for_each(|row| *counts.entry(row.1 as i64).or_insert(0) += 1);
            total.follow(trial.answer());
            assert_eq!((total.count(), total.sum()), (rows.len(), rows.iter().map(|row| row.1).sum()));
            assert!(total.histogram().eq(counts.into_iter().map(|(measure, count)| (measure as f64, count))));
            assert!(total.ranking().eq(rows));
        };
        for _ in 0..200 {
            let (edits, model) = (stream.batch(&trial.model), trial.model.clone());
            let applied = trial.apply(&edits);
            if !stream.once_in(4) {
                check(&trial);
            }
            if stream.once_in(3) {
                assert!(trial.query.undo() && trial.graph.undo(applied).is_ok());
                trial.model = model;
            } else if stream.once_in(5) {
                trial.set_sources(Sources::from(stream.node()));
            }
            if stream.once_in(2) {
                check(&trial);
            }
        }
    }
}

#[test]
fn a_total_measures_only_what_changed() {
    let mut graph = Graph::from_edges(Kind::Directed, (1..1000).map(|leaf| (0, leaf, 4u32))).unwrap();
    let (mut sssp, calls) = (Sssp::run(&graph, 0).unwrap(), Arc::new(AtomicU64::new(0)));
    let counter = Arc::clone(&calls);
    let mut total = Total::<Sssp<u32>>::new(
        |it| &it.distance,
        move |&distance| {
            counter.fetch_add(1, Ordering::Relaxed);
            distance.into()
        },
    );
    total.follow(sssp.answer(&graph).unwrap());
    for leaf in [7, 8] {
        let farthest = graph.what_if(Batch::new().insert_edge(0, leaf, 9), &mut sssp, |graph, sssp| {
            Ok(total.follow(sssp.answer(graph)?).ranking().next())
        });
        assert_eq!(farthest, Ok(Some((NodeId(leaf), 9.0))));
    }
    assert_eq!(total.follow(sssp.answer(&graph).unwrap()).sum(), 4.0 * 999.0);
    assert_eq!(calls.load(Ordering::Relaxed), 1000 + 2 * 2);
}
