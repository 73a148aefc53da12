//! A clone of a query goes on as the query does, and a supposed batch leaves no trace.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fixpoint_algorithms::{Cc, Dfs, KCore, Sim, Sssp};
use fixpoint_core::model::Cloneable;
use fixpoint_core::{Batch, Error, Fixpoint, Graph, Kind, NodeId, Options};
use fixpoint_tests::{Stream, Subject, Trial, effort};

fn a_clone_goes_on_alike<A: Subject + Fixpoint<Params: Clone, Count: Cloneable<A>>>() {
    for seed in 0..6 {
        let mut stream = Stream::new(seed, 60, A::weight);
        let mut trial =
            Trial::<A>::new(stream.model(Kind::Directed), 0, A::params(&mut stream), Options::new());
        for _ in 0..40 {
            let (model, graph, before) = (trial.model.clone(), trial.graph.clone(), trial.rows());
            trial.step(&stream.batch(&model));
            let mut undone = Trial { model, graph, query: trial.query.clone() };
            assert!(undone.query.undo() && undone.rows() == before);
            undone.step(&stream.batch(&undone.model));

            let mut copy =
                Trial { model: trial.model.clone(), graph: trial.graph.clone(), query: trial.query.clone() };
            let edits = stream.batch(&trial.model);
            assert_eq!(effort(copy.step(&edits)), effort(trial.step(&edits)));
            assert_eq!(copy.rows(), trial.rows());
        }
    }
}

#[test]
fn clones_under_each_kind_of_rule() {
    a_clone_goes_on_alike::<Sssp<u32>>();
    a_clone_goes_on_alike::<Sim<u8>>();
    a_clone_goes_on_alike::<KCore>();
    a_clone_goes_on_alike::<Dfs>();
}

#[test]
fn what_if_leaves_all_as_it_was_whatever_happens() {
    let mut graph = Graph::<u8, f64>::new(Kind::Directed);
    graph.apply(Batch::new().insert_edge(0, 1, 2.0).insert_edge(1, 2, 3.0)).unwrap();
    let (mut sssp, mut cc) = (Sssp::run(&graph, 0).unwrap(), Cc::run(&graph).unwrap());
    let (mut cut, mut cycle) = (Batch::new(), Batch::new());
    cut.remove_edge(0, 1).insert_node(9);
    cycle.remove_node(2).insert_edge(1, 0, -5.0);

    let both = &mut (&mut cc, &mut sssp);
    let read = graph.what_if(&cut, both, |graph, (cc, sssp)| {
        Ok((sssp.answer(graph)?.distance[2], cc.answer(graph)?.component[2]))
    });
    assert_eq!(read, Ok((f64::INFINITY, NodeId(1))));
    assert!(matches!(graph.what_if(&cycle, both, |_, _| Ok(())), Err(Error::Unbounded { .. })));
    assert_eq!(graph.what_if(&cut, both, |_, _| Err::<(), _>(Error::Cancelled)), Err(Error::Cancelled));
    let panicking = || graph.what_if(&cut, both, |_, _| -> Result<(), _> { panic!("in the reader") });
    assert!(catch_unwind(AssertUnwindSafe(panicking)).is_err());

    assert_eq!((graph.view().node_bound(), graph.view().edge_count()), (3, 2));
    assert_eq!(
        (sssp.answer(&graph).unwrap().distance[2], cc.answer(&graph).unwrap().component[2]),
        (5.0, NodeId(0))
    );
}
