//! The property that every algorithm must have.

use fixpoint_core::{Kind, Options, Sources};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::{Stream, Subject, Trial};

/// Leads the algorithm through `cases` long streams on tiny graphs and a quarter as many on graphs with hubs, with
/// undos and new sources at random points, and checks it after every batch.
///
/// # Panics
///
/// With the smallest failing case that was found.
pub fn holds_on_streams<A: Subject>(cases: u32, recompute: bool) {
    for (sizes, cases) in [(4..24u32, cases), (24..A::LARGEST, cases / 4)] {
        let rng_seed = RngSeed::Fixed(u64::from(recompute));
        let config = ProptestConfig { cases, rng_seed, failure_persistence: None, ..Default::default() };
        let kinds = prop::sample::select(&[Kind::Directed, Kind::Directed, Kind::Undirected][..]);
        let streams = (any::<u64>().no_shrink(), kinds, sizes, 1..120usize);
        let outcome = TestRunner::new(config).run(&streams, |(seed, kind, size, batches)| {
            follow::<A>(Stream::new(seed, size, A::weight), kind, batches, recompute);
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("(seed, kind, size, batches): {failure}"));
    }
}

fn follow<A: Subject>(mut stream: Stream<A::Weight>, kind: Kind, batches: usize, recompute: bool) {
    let sources =
        |stream: &mut Stream<_>| (0..=stream.below(3) / 2).map(|_| stream.node()).collect::<Sources>();
    let (model, params) = (stream.model(kind), A::params(&mut stream));
    let mut trial = Trial::<A>::new(model, sources(&mut stream), params, Options::new().recompute(recompute));
    for _ in 0..batches {
        let edits = stream.batch(&trial.model);
        let work = match stream.below(20) {
            0 => trial.set_sources(sources(&mut stream)),
            1..4 => trial.step_and_undo(&edits),
            _ => trial.step(&edits),
        };
        let may_start_over = recompute || A::MAY_START_OVER;
        assert!(may_start_over || !work.recomputed, "it started over although that was forbidden");
    }
}
