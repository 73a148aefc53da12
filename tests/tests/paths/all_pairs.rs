//! All pairs: which sources an update repairs, giving up, and threads.

use fixpoint_algorithms::Apsp;
use fixpoint_core::{Kind, NodeId, Options, Query, Sources};
use fixpoint_tests::{Edit, Model, Stream, batch, effort};

use crate::start;

/// Each of 20 rings has 10 nodes, so an edit concerns at most 10 of the 200 sources.
#[test]
fn only_affected_sources_are_repaired() {
    let mut trial = start::<Apsp<u32>>((0..200).map(|node| (node, node / 10 * 10 + (node + 1) % 10, 5)));
    for idle in [Edit::Insert(0, 5, 100), Edit::Insert(0, 5, 25), Edit::Remove(0, 5)] {
        let work = trial.step(&[idle]);
        assert_eq!((work.evaluated, work.taken_back, work.changed), (0, 0, 0), "{idle:?}");
        assert!(work.edges_read <= 200);
    }
    for edit in [Edit::Insert(30, 35, 1), Edit::Remove(30, 35), Edit::Insert(31, 32, 9), Edit::Remove(77, 78)]
    {
        let work = trial.step(&[edit]);
        assert!(!work.recomputed && work.changed > 0, "{edit:?}");
        assert!(
            work.evaluated <= 3 * work.changed && effort(work) <= 200 + 10 * work.changed,
            "{edit:?}: {work:?}"
        );
    }
}

/// Node 0 leads to a hub with many leaves, by a short way or a long one. No other source reaches them.
#[test]
fn one_table_gives_up_a_costly_repair_while_another_repairs() {
    const LEAVES: u32 = 1500;
    let ways = [(0, 1, 1), (0, 2, 1), (2, 1, 5), (3, 4, 1), (4, 5, 1)];
    let mut trial = start::<Apsp<u32>>(ways.into_iter().chain((6..LEAVES).map(|leaf| (1, leaf, leaf))));
    let edits = [Edit::Remove(0, 1), Edit::Insert(3, 4, 2)];
    assert!(trial.step_and_undo(&edits).recomputed);
    let work = trial.step(&edits);
    assert!(work.recomputed && work.evaluated < 2 * u64::from(LEAVES), "{work:?}");
    assert!(trial.answer().distance.taken_back().map(|pair| pair.0).eq([NodeId(3); 2]));
    assert!(!trial.step(&[Edit::Remove(1, 9), Edit::Insert(2, 7, 0)]).recomputed);
}

#[test]
fn threads_change_neither_results_nor_counters() {
    let record = |threads| {
        let mut stream = Stream::new(2, 400, |number| if number == 1 { -1 } else { 3 + number as i32 });
        let edges = (0..400).flat_map(|node| [(node, (node + 1) % 400, 9), (node, node * 7 % 400, 20)]);
        let mut model = Model::new(Kind::Directed, edges);
        let (mut graph, mut log, mut refused) = (model.graph(), Vec::new(), 0);
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut query = Query::<Apsp<i32>>::new(&graph, Sources::none(), (), Options::new()).unwrap();
            for round in 0..24 {
                let mut edits = stream.batch_of([200, 1, 3, 10][round % 4], &model);
                edits.extend((round % 8 == 7).then_some(Edit::Insert(300, 300, -1)));
                let error = graph.apply_to(&batch(&edits), &mut [&mut query]).err();
                match error {
                    None => edits.iter().for_each(|&edit| model.edit(edit)),
                    Some(_) => refused += 1,
                }
                let answer = query.answer(&graph).unwrap();
                let (work, distance) = (answer.work(), &answer.distance);
                let changes = distance.changes().map(|it| (it.variable, it.old.copied(), it.new.copied()));
                let counters =
                    (work.evaluated, work.edges_read, work.taken_back, work.changed, work.recomputed);
                log.push((
                    error,
                    counters,
                    Vec::from_iter(changes),
                    Vec::from_iter(distance.witness_changes()),
                ));
            }
            let answer = query.answer(&graph).unwrap();
            assert!(
                answer.distance.iter().count() > 50_000 && (3..12).contains(&refused),
                "{refused} refusals"
            );
            <Apsp<i32> as fixpoint_tests::Subject>::check(answer, &model, &Sources::none(), &());
        });
        log
    };
    assert!(record(1) == record(2), "the runs differ");
}

#[test]
fn a_removed_source_loses_its_witnesses() {
    let mut trial = start::<Apsp<u32>>([(0, 1, 1), (1, 2, 1)]);
    trial.step(&[Edit::RemoveNode(0)]);
    let changes = trial.answer().fields().distance.witness_changes();
    let pair = |source, node| (NodeId(source), NodeId(node));
    assert_eq!(
        Vec::from_iter(changes.map(|change| (change.variable, change.old, change.new))),
        [(pair(0, 1), Some(pair(0, 0)), None), (pair(0, 2), Some(pair(0, 1)), None)]
    );
}
