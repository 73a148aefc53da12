//! Each path problem against its oracle after every batch, and the cycles that it refuses against a plain search.

use fixpoint_algorithms::{AcyclicPaths, Apsp, Longest, Paths, Reach, Sssp};
use fixpoint_core::{Error, Kind, Options, Query, Sources};
use fixpoint_tests::paths::{Count, Relation, Shortest};
use fixpoint_tests::{Edit, Model, Stream, Subject, Trial, holds_on_streams};

use crate::links;

fn holds<A: Subject>(cases: u32) {
    holds_on_streams::<A>(cases, false);
    holds_on_streams::<A>(cases / 2, true);
}

#[test]
fn all_pairs() {
    holds::<Apsp<u32>>(40);
}

#[test]
fn reach() {
    holds::<Reach>(60);
}

#[test]
fn idempotent_semirings() {
    holds::<Paths<Shortest>>(150);
    holds::<Paths<Relation>>(150);
}

/// Which cycles an algorithm must refuse: those of negative length.
struct Forbidden<E> {
    length: fn(E) -> f64,
    /// Whether only those count that a source reaches.
    if_reached: bool,
    is_named_by: fn(&Error) -> bool,
}

impl<E: fixpoint_core::Data + Copy> Forbidden<E> {
    fn negative(length: fn(E) -> f64, if_reached: bool) -> Self {
        Self { length, if_reached, is_named_by: |error| matches!(error, Error::Unbounded { .. }) }
    }

    fn any() -> Self {
        Self {
            length: |_| -1.0,
            if_reached: false,
            is_named_by: |error| matches!(error, Error::Cycle { .. }),
        }
    }

    /// The distances, if they still fall after as many sweeps as there are nodes.
    fn is_in(&self, model: &Model<E>, sources: &Sources) -> Option<Vec<f64>> {
        let is_start =
            |node: usize| !self.if_reached || sources.as_slice().iter().any(|it| it.index() == node);
        let mut distances =
            Vec::from_iter((0..model.bound()).map(|node| if is_start(node) { 0.0 } else { f64::INFINITY }));
        let arcs = model.arcs();
        for _ in 0..=model.nodes.len() {
            let before = distances.clone();
            for &(tail, head, data) in &arcs {
                distances[head] = distances[head].min(distances[tail] + (self.length)(data));
            }
            if distances == before {
                return None;
            }
        }
        Some(distances)
    }

    /// If the model has such a cycle, checks that `refusal` names one, and returns an edit that cuts it.
    fn cut(&self, model: &Model<E>, sources: &Sources, refusal: impl FnOnce() -> Error) -> Option<Edit<E>> {
        let distances = self.is_in(model, sources)?;
        let error = refusal();
        assert!((self.is_named_by)(&error), "{error}");
        let (Error::Cycle { cycle, .. } | Error::Unbounded { cycle, .. }) = &error else { unreachable!() };
        let edges = links(cycle).map(|(tail, head)| model.edge(tail, head).map(self.length));
        assert!(edges.sum::<Option<f64>>().expect("a cycle follows edges") < 0.0, "{error}");
        assert!(distances[cycle[0].index()].is_finite(), "no source reaches it: {error}");
        links(cycle).last().map(|(tail, head)| Edit::Remove(tail, head))
    }
}

/// Each refused batch is tried again with the named cycle cut, until it passes.
fn holds_and_refuses<A: Subject<Params = ()>>(seeds: u64, forbidden: &Forbidden<A::Weight>) {
    let (mut refused, mut changed) = (0, 0);
    for seed in 0..seeds {
        let mut stream =
            Stream::new(seed, 4 + seed as u32 * 7 % if seed % 4 == 0 { 45 } else { 16 }, A::weight);
        let mut model = stream.model(if seed % 10 == 9 { Kind::Undirected } else { Kind::Directed });
        let (sources, options) = (Sources::from([stream.node(), 0]), Options::new().recompute(seed % 3 == 0));
        while let Some(cut) = forbidden.cut(&model, &sources, || {
            Query::<A>::new(&model.graph(), sources.clone(), (), options.clone()).unwrap_err()
        }) {
            model.edit(cut);
        }
        let mut trial = Trial::<A>::new(model, sources, (), options);
        for _ in 0..60 {
            if stream.once_in(15) {
                let (model, sources, before) =
                    (trial.model.clone(), Sources::from(stream.node()), trial.rows());
                let refusal =
                    || trial.query.set_sources(&trial.graph, sources.clone()).map(drop).unwrap_err();
                if forbidden.cut(&model, &sources, refusal).is_some() {
                    assert_eq!(trial.rows(), before);
                    trial.check();
                } else {
                    trial.set_sources(sources);
                }
            }
            let (mut edits, mut next) = (stream.batch(&trial.model), trial.model.clone());
            edits.iter().for_each(|&edit| next.edit(edit));
            let sources = trial.query.sources().clone();
            while let Some(cut) = forbidden.cut(&next, &sources, || trial.refusal(&edits)) {
                next.edit(cut);
                edits.push(cut);
                refused += 1;
            }
            let work = if stream.once_in(6) { trial.step_and_undo(&edits) } else { trial.step(&edits) };
            changed += u64::from(work.changed > 0);
        }
    }
    assert!(
        refused > 5 * seeds && changed > 15 * seeds,
        "{refused} refusals and {changed} changes are too few"
    );
}

#[test]
fn negative_integers() {
    holds_and_refuses::<Sssp<i32>>(300, &Forbidden::negative(f64::from, true));
}

#[test]
fn negative_floats() {
    holds_and_refuses::<Sssp<f32>>(150, &Forbidden::negative(f64::from, true));
}

#[test]
fn all_pairs_with_negative_weights() {
    holds_and_refuses::<Apsp<i32>>(50, &Forbidden::negative(f64::from, false));
}

#[test]
fn longest_paths() {
    holds_and_refuses::<Longest<i32>>(100, &Forbidden::any());
}

#[test]
fn counted_paths() {
    holds_and_refuses::<AcyclicPaths<Count>>(100, &Forbidden::any());
}
