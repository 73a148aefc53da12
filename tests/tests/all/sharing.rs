//! One graph with many queries.

use fixpoint_algorithms::{Cc, Dfs, Lcc, Sim, Sssp};
use fixpoint_core::{Error, Graph, Kind, NodeId, Options, Query};
use fixpoint_tests::{Edit, Label, Model, Stream, Subject, Trial, batch};

/// Checks a query, and returns all that it holds.
fn state<A: Subject>(query: &Query<A>, graph: &Graph<Label, A::Weight>, model: &Model<A::Weight>) -> String {
    let answer = query.answer(graph).unwrap();
    A::check(answer, model, query.sources(), query.params());
    format!("{:?} {}", A::column(answer.fields()), A::details(answer))
}

#[test]
fn a_batch_reaches_every_query_or_none() {
    for seed in 0..4 {
        let mut stream = Stream::new(seed, 200, u32::from);
        let mut model = stream.model([Kind::Directed, Kind::Undirected][seed as usize % 2]);
        let mut graph = model.graph();
        let [mut sssp, mut other] = [0, 100].map(|source| Sssp::run(&graph, source).unwrap());
        let mut sim = Sim::run(&graph, Sim::params(&mut stream)).unwrap();
        let (mut cc, mut dfs) = (Cc::run(&graph).unwrap(), Dfs::run(&graph).unwrap());
        let (mut lcc, mut before) = (Lcc::run(&graph).unwrap(), None);
        for round in 0..24 {
            // From 256 lines on, the queries run side by side.
            let mut edits = stream.batch_of([5, 400][round % 2], &model);
            let is_refused = round % 3 == 2;
            if is_refused {
                // This overflows from source 100 at least, and leads to a node that is new to every query.
                edits.push(Edit::Insert(100, 300, u32::MAX));
            }
            let outcome = graph.apply_to(
                &batch(&edits),
                &mut [&mut cc, &mut sssp, &mut dfs, &mut other, &mut sim, &mut lcc],
            );
            if !is_refused {
                edits.iter().for_each(|&edit| model.edit(edit));
            }
            assert!(model.is_stored_in(&graph));
            let after = Some([
                state(&sssp, &graph, &model),
                state(&other, &graph, &model),
                state(&cc, &graph, &model),
                state(&sim, &graph, &model),
                state(&dfs, &graph, &model),
                state(&lcc, &graph, &model),
            ]);
            if is_refused {
                assert!(matches!(outcome, Err(Error::Value { field: "distance", .. })));
                assert_eq!(after, before);
            } else {
                outcome.unwrap();
            }
            before = after;
        }
    }
}

#[test]
fn one_stale_query_refuses_the_batch_for_all() {
    let mut graph = Model::new(Kind::Directed, [(0, 1, 4u32)]).graph();
    let mut stale = Cc::run(&graph).unwrap();
    graph.apply(&batch(&[Edit::Insert(1, 2, 3)])).unwrap();
    let mut sssp = Sssp::run(&graph, 0).unwrap();
    let outcome = graph.apply_to(&batch(&[Edit::Remove(0, 1)]), &mut [&mut sssp, &mut stale]);
    assert_eq!(outcome.err(), Some(Error::Stale));
    assert_eq!(graph.view().edge(0, 1), Some(&4));
    assert_eq!(sssp.answer(&graph).unwrap().distance[2], 7);
}

#[test]
fn node_ids_survive_removals() {
    let model = Model::new(Kind::Directed, [(0, 1, 1), (1, 2, 1), (0, 3, 5), (3, 4, 2)]);
    let mut trial = Trial::<Sssp<u32>>::new(model, 0, (), Options::new());
    trial.step(&[Edit::RemoveNode(1)]);
    assert_eq!(
        trial.rows(),
        [(0, 0), (2, u32::MAX), (3, 5), (4, 7)].map(|(node, value)| (NodeId(node), value))
    );
    assert_eq!(trial.answer().distance.get(1), None);

    trial.step(&[Edit::RemoveNode(0)]);
    assert_eq!(trial.answer().distance[4], u32::MAX);
    trial.step(&[Edit::Insert(0, 1, 2), Edit::Insert(1, 3, 2)]);
    assert_eq!(trial.answer().distance.path(4).unwrap(), [0, 1, 3, 4].map(NodeId));
    assert_eq!(trial.answer().distance[2], u32::MAX, "a node returns without its edges");
}
