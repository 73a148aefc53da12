//! The shipped algorithms against their oracles, after every batch.

use fixpoint_algorithms::Sssp;
use fixpoint_core::{Kind, Options, Sources};
use fixpoint_tests::{Edit, Model, Stream, Subject, Trial, holds_on_streams};

const CASES: u32 = 400;

fn repair_alone<A: Subject>() {
    holds_on_streams::<A>(CASES, false);
}
for_all_five!(repair_alone);

fn free_to_start_over<A: Subject>() {
    holds_on_streams::<A>(CASES / 2, true);
}
for_all_five!(free_to_start_over);

fn with_and_without_starting_over<A: Subject>() {
    holds_on_streams::<A>(CASES / 4, false);
    holds_on_streams::<A>(CASES / 8, true);
}
for_the_others!(with_and_without_starting_over in with_and_without_starting_over);

#[test]
fn float_distances() {
    repair_alone::<Sssp<f64>>();
    free_to_start_over::<Sssp<f64>>();
}

/// A run from scratch replaces every table, so it is mixed with undos and with repairs that build on it.
fn starting_over_gives_exact_changes<A: Subject<Weight = u32>>() {
    const SIZE: u32 = 6000;
    let mut recomputed = [0, 0];
    for seed in 0..4 {
        let mut stream = Stream::new(seed, SIZE, A::weight);
        let kind = if seed == 3 { Kind::Undirected } else { Kind::Directed };
        let ring = Model::new(kind, (0..SIZE).map(|node| (node, (node + 1) % SIZE, 1)));
        let mut trial = Trial::<A>::new(ring, Sources::from(0), A::params(&mut stream), Options::new());
        for round in 0..6 {
            let mut edits: Vec<_> =
                trial.model.edges.keys().step_by(2).map(|&(a, b)| Edit::Remove(a, b)).collect();
            edits.extend(stream.batch_of(2 * SIZE as usize, &trial.model));
            let work = if round % 2 == 0 { trial.step_and_undo(&edits) } else { trial.step(&edits) };
            recomputed[round % 2] += u32::from(work.recomputed);
            trial.step(&stream.batch_of(20, &trial.model));
        }
    }
    assert!(recomputed[0] > 0 && recomputed[1] > 0, "too few batches started over: {recomputed:?}");
}
for_all_five!(starting_over_gives_exact_changes);
for_the_others!(starting_over_gives_exact_changes in the_others_start_over);
