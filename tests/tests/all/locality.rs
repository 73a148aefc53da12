//! An update's work follows the edit, not the graph.

use fixpoint_core::{Kind, Options};
use fixpoint_tests::{Edit, Stream, Subject, Trial};

const LOCAL: u32 = 40;

/// The counters of each of a series of edits among the first nodes, beside a strip of `rest` others.
fn counters<A: Subject<Weight = u32>>(seed: u64, rest: u32) -> Vec<[u64; 4]> {
    let mut stream = Stream::new(seed, LOCAL, A::weight);
    let mut local = stream.model([Kind::Directed, Kind::Undirected][seed as usize % 2]);
    let mut model = local.clone();
    for node in LOCAL..LOCAL + rest {
        [1, 2, 7].into_iter().for_each(|gap| model.edit(Edit::Insert(node, node + gap, gap)));
    }
    let mut trial = Trial::<A>::new(model, [0, LOCAL], A::params(&mut stream), Options::new());
    let counters = (0..60).map(|_| {
        let edits = stream.batch_of(2, &local);
        edits.iter().for_each(|&edit| local.edit(edit));
        trial.apply(&edits);
        let work = trial.answer().work();
        assert!(!work.recomputed);
        [work.evaluated, work.edges_read, work.taken_back, work.changed]
    });
    let counters = counters.collect();
    trial.check();
    counters
}

fn same_work_beside_a_graph_100_times_larger<A: Subject<Weight = u32>>() {
    let mut total = 0;
    for seed in 0..6 {
        let small = counters::<A>(seed, 200);
        assert_eq!(small, counters::<A>(seed, 100 * (LOCAL + 200)), "seed {seed}");
        total += small.iter().map(|[evaluated, ..]| evaluated).sum::<u64>();
    }
    assert!(total > 100, "the edits caused hardly any work");
}
for_all_five!(same_work_beside_a_graph_100_times_larger);
for_the_others!(same_work_beside_a_graph_100_times_larger in same_work_for_the_others);
