//! Histories under a memory limit that leaves room for no earlier changes, or for a few.

use fixpoint_core::{Error, Kind, Options, Query};
use fixpoint_tests::{Edit, Stream, Subject, Trial};

use crate::world::Knobs;

/// The algorithm must be one that the memory limit applies to. The limit differs from batch to batch.
pub fn holds_when_short_of_memory<A: Subject<Weight = u32, Params = Knobs>>() {
    for seed in 0..u64::from(crate::cases()) {
        let (size, kind) =
            ([8, 30][seed as usize % 2], [Kind::Directed, Kind::Undirected][seed as usize % 3 / 2]);
        let (mut stream, knobs) = (Stream::new(seed, size, A::weight), || Knobs::new(seed as u32 % 5));
        let mut model = stream.model(kind);
        model.edit(Edit::InsertNode(2 * size));
        let refusal = Query::<A>::new(&model.graph(), 0, knobs(), Options::new().memory_limit(0)).err();
        let Some(Error::TooLarge { needed, .. }) = refusal else { panic!("{} has no limit", A::NAME) };
        let limit = |times: usize| Options::new().recompute(false).memory_limit(needed * times as u64);

        let mut trial = Trial::<A>::new(model, [0, 1], knobs(), limit(1 + seed as usize % 4));
        for round in 0..60 {
            trial.query.set_options(limit(1 + stream.below(1 + round / 12)));
            let edits = stream.batch_of(1 + round % 4, &trial.model);
            let work = if round % 5 == 0 { trial.step_and_undo(&edits) } else { trial.step(&edits) };
            assert!(!work.recomputed, "seed {seed}");
        }
    }
}
