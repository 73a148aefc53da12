//! What is refused says where and why, and changes nothing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fixpoint_algorithms::{Cc, Pattern, Sssp, Weight};
use fixpoint_core::{Batch, Error, Graph, Kind, NodeId, Options, Place};
use fixpoint_tests::{Edit, Model, Stream, Subject, Trial, batch};

fn short_path<A: Subject<Params = ()>>() -> Trial<A> {
    Trial::new(
        Model::new(Kind::Directed, (0..3).map(|node| (node, node + 1, A::weight(1)))),
        0,
        (),
        Options::new(),
    )
}

#[test]
fn overflow_is_an_error_that_changes_nothing() {
    let mut trial = short_path::<Sssp<u32>>();
    let error = trial.refusal(&[Edit::Insert(0, 1, 3_000_000_000), Edit::Insert(2, 3, 3_000_000_000)]);
    assert_eq!(error.to_string(), "`distance` at node 3: the path's length overflows u32");
    trial.step(&[Edit::Insert(0, 1, 3_000_000_000)]);
    assert_eq!(trial.answer().distance[3], 3_000_000_002);
}

#[test]
fn a_removal_can_overflow_too() {
    let edges = [(0, 1, 3_000_000_000), (1, 2, 3_000_000_000), (0, 2, 1)];
    let model = Model::new(Kind::Directed, edges);
    let mut graph = model.graph();
    let mut sssp = Sssp::<u32>::run(&graph, 0).unwrap();
    let error = graph.apply_to(Batch::new().remove_edge(0, 2), &mut [&mut sssp]).unwrap_err();
    assert!(matches!(error, Error::Value { place: Place::Node(NodeId(2)), .. }), "{error}");
    assert_eq!(sssp.answer(&graph).unwrap().distance[2], 1);
    assert!(model.is_stored_in(&graph));
}

#[test]
fn every_weight_type_reports_overflow_from_scratch() {
    fn overflows<W: Weight>(large: W) {
        let graph = Graph::from_edges(Kind::Directed, [(0, 1, large), (1, 2, large)]).unwrap();
        let error = Sssp::run(&graph, 0).unwrap_err();
        assert!(matches!(error, Error::Value { place: Place::Node(NodeId(2)), .. }), "{error}");
        assert_eq!(Sssp::run(&graph, 1).unwrap().answer(&graph).unwrap().distance[2], large);
    }
    overflows(u32::MAX - 2);
    overflows(u64::MAX - 2);
    overflows(usize::MAX - 2);
    overflows(i32::MAX - 2);
    overflows(i64::MAX - 2);
    overflows(3e38f32);
    overflows(1e308f64);
}

#[test]
fn weights_must_be_finite() {
    let mut trial = short_path::<Sssp<f64>>();
    let causes = [
        (f64::NAN, "NaN is not a finite number"),
        (f64::INFINITY, "inf is not a finite number"),
        (f64::NEG_INFINITY, "-inf is not a finite number"),
    ];
    for (weight, cause) in causes {
        // The second edge is out of the source's reach.
        for (tail, head) in [(1, 2), (7, 8)] {
            let message = format!("edge {tail} -> {head}: the weight {cause}");
            let error = trial.refusal(&[Edit::Remove(2, 3), Edit::Insert(tail, head, weight)]);
            assert_eq!(error.to_string(), message);
            let graph = Graph::from_edges(Kind::Directed, [(0, 1, 1.0), (tail, head, weight)]).unwrap();
            assert_eq!(Sssp::run(&graph, 0).unwrap_err().to_string(), message);
        }
    }
    trial.step(&[Edit::Insert(1, 2, -0.5)]);
    assert_eq!(trial.answer().distance[3], 0.1 - 0.5 + 0.1);
}

#[test]
fn a_bad_weight_that_is_gone_is_not_refused() {
    let mut trial = short_path::<Sssp<f64>>();
    trial.step(&[Edit::Insert(0, 3, f64::NAN), Edit::Insert(0, 3, -0.0)]);
    trial.graph.apply(Batch::new().insert_edge(3, 1, f64::NAN)).unwrap();
    trial.graph.apply(Batch::new().remove_edge(3, 1)).unwrap();
    assert_eq!(Sssp::run(&trial.graph, 0).unwrap().answer(&trial.graph).unwrap().distance[3], 0.0);
}

#[test]
fn a_query_that_is_out_of_step_is_stale() {
    let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, ())]).unwrap();
    let twin = Graph::from_edges(Kind::Directed, [(0, 1, ())]).unwrap();
    let [mut prompt, mut late] = [(); 2].map(|()| Cc::run(&graph).unwrap());
    assert_eq!(prompt.answer(&twin).err(), Some(Error::Stale));

    let first = graph.apply(Batch::new().insert_edge(1, 2, ())).unwrap();
    assert_eq!(late.answer(&graph).err(), Some(Error::Stale));
    prompt.update(&graph, &first).unwrap();
    assert_eq!(prompt.update(&graph, &first).err(), Some(Error::Stale));

    let second = graph.apply(Batch::new().remove_edge(0, 1)).unwrap();
    assert_eq!(late.update(&graph, &second).err(), Some(Error::Stale));
    assert_eq!(late.update(&graph, &first).err(), Some(Error::Stale));
    assert_eq!(late.set_sources(&graph, 1).err(), Some(Error::Stale));
    assert_eq!(prompt.update(&graph, &second).unwrap().component[2], NodeId(1));

    // Another batch in place of an undone one is not the state that the query has seen.
    graph.undo(second).unwrap();
    graph.apply(Batch::new().remove_edge(1, 2)).unwrap();
    assert_eq!(prompt.answer(&graph).err(), Some(Error::Stale));
}

#[test]
fn a_cancelled_update_changes_nothing() {
    let (mut trial, flag) = (short_path::<Sssp<u32>>(), Arc::new(AtomicBool::new(true)));
    trial.query.set_options(Options::new().cancel_flag(flag.clone()));
    assert_eq!(trial.refusal(&[Edit::Remove(0, 1)]), Error::Cancelled);
    flag.store(false, Ordering::Relaxed);
    trial.step(&[Edit::Remove(0, 1)]);
}

/// A low work limit stops an update at an arbitrary point, and the same batch must then succeed without it.
fn an_interrupted_update_changes_nothing<A: Subject>() {
    let mut interrupted = 0;
    for seed in 0..12 {
        let mut stream = Stream::new(seed, 150, A::weight);
        let (model, params) = (stream.model(Kind::Directed), A::params(&mut stream));
        let mut trial = Trial::<A>::new(model, [0, 1, 2], params, Options::new());
        for _ in 0..10 {
            let (edits, before) = (stream.batch_of(60, &trial.model), trial.rows());
            trial.query.set_options(Options::new().work_limit(1 << stream.below(9)));
            match trial.graph.apply_to(&batch(&edits), &mut [&mut trial.query]) {
                Ok(applied) => assert!(trial.query.undo() && trial.graph.undo(applied).is_ok()),
                Err(Error::NoConvergence { .. }) => interrupted += 1,
                Err(error) => panic!("seed {seed}: {error}"),
            }
            assert_eq!(trial.rows(), before, "seed {seed}");
            trial.query.set_options(Options::new());
            trial.step(&edits);
        }
    }
    assert!(interrupted > 20, "only {interrupted} updates were interrupted");
}
for_all_five!(an_interrupted_update_changes_nothing);

#[test]
fn a_pattern_edge_must_join_pattern_nodes() {
    let error = Pattern::new(['a', 'b'], [(0, 1), (1, 2)]).unwrap_err();
    assert_eq!(error.to_string(), "the pattern has an edge at node 2, but labels for only 2 nodes");
}
