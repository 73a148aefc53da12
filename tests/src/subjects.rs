//! The shipped algorithms, each tied to its oracle.

use fixpoint_algorithms::{Bfs, Cc, Dfs, Interval, KCore, Lcc, Pattern, Sim, Sssp, StableCc, Weight, Widest};
use fixpoint_core::lattice::Chain;
use fixpoint_core::model::{Along, PerNode};
use fixpoint_core::{Answer, Column, Data, NodeId, Sources};

use crate::paths::signed;
use crate::trial::assert_same;
use crate::{Label, Model, Stream, Subject, oracle};

/// Panics unless paths are real: each begins at a source, and `extend`ing `at_source` along its edges gives the
/// value at its end. A large graph is sampled.
pub fn check_paths<A: Along<Value: Chain, Shape = PerNode>, E: Data + Copy>(
    column: &Column<A>,
    model: &Model<E>,
    sources: &Sources,
    at_source: A::Value,
    extend: impl Fn(A::Value, E) -> A::Value,
) {
    let count = model.nodes.len();
    for &node in model.nodes.keys().rev().step_by(if count < 1000 { 1 } else { count / 2 }) {
        let Some(path) = column.path(node) else {
            assert_eq!(column[node], A::start(), "no path to {node}");
            continue;
        };
        assert!(sources.as_slice().contains(&path[0]), "the path to {node} begins at {}", path[0]);
        assert_eq!(path.last(), Some(&NodeId(node)));
        let edges =
            path.windows(2).map(|ends| model.edge(ends[0].0, ends[1].0).expect("a path follows edges"));
        assert_eq!(edges.fold(at_source.clone(), &extend), column[node], "the path to {node}");
    }
}

fn check_distances<W: Weight>(
    answer: Answer<'_, Sssp<W>>,
    model: &Model<W>,
    sources: &Sources,
    add: fn(W, W) -> W,
) {
    let expected = oracle::distances(model, sources, add);
    assert_same(
        "distances",
        answer.distance.iter().map(|(node, &value)| (node, value)),
        expected.into_iter(),
    );
    check_paths(&answer.distance, model, sources, W::ZERO, add);
}

macro_rules! shortest_paths {
    ($($type:ty: $weight:expr;)*) => {$(
        impl Subject for Sssp<$type> {
            type Weight = $type;

            fn weight(number: u32) -> $type {
                $weight(number)
            }

            fn params(_: &mut Stream<$type>) {}

            fn check(answer: Answer<'_, Self>, model: &Model<$type>, sources: &Sources, (): &()) {
                check_distances(answer, model, sources, |distance, weight| distance + weight);
            }

            fn details(answer: Answer<'_, Self>) -> String {
                format!("{:?}", Vec::from_iter(answer.distance.iter().map(|(node, _)| answer.distance.witness(node))))
            }
        }
    )*};
}

shortest_paths! {
    u32: u32::from;
    i32: signed;
    // Quarters add up exactly, so a cycle is negative or it is not.
    f32: |number| signed(number) as f32 / 4.0;
    // Tenths are rounded, and the huge weight swallows whatever is added to it.
    f64: |number| if number == 20 { 1e17 } else { f64::from(number) / 10.0 };
}

/// Ties an algorithm on `u32` edges, without parameters, to a check of its answer.
macro_rules! subject {
    ($algorithm:ty, |$answer:ident, $model:ident, $sources:pat_param| $check:expr) => {
        impl Subject for $algorithm {
            type Weight = u32;

            fn weight(number: u32) -> u32 {
                number
            }

            fn params(_: &mut Stream<u32>) {}

            fn check($answer: Answer<'_, Self>, $model: &Model<u32>, $sources: &Sources, (): &()) {
                $check
            }
        }
    };
}

subject!(Cc, |answer, model, _| {
    let found = answer.component.iter().map(|(node, &least)| (node, least));
    assert_same("components", found, oracle::components(model).into_iter());
});

subject!(StableCc, |answer, model, _| {
    let components = oracle::components(model);
    assert_same("nodes", answer.component.iter().map(|(node, _)| node), components.iter().map(|row| row.0));
    // The least node's leader is every member's, and is a member itself.
    for &(node, least) in &components {
        assert_eq!(answer.component[node], answer.component[least], "the leaders of {node} and {least}");
        assert!(
            components.binary_search(&(answer.component[node].node(), least)).is_ok(),
            "the leader of {node}"
        );
    }
});

impl Subject for Sim<Label> {
    type Weight = u32;

    fn weight(number: u32) -> u32 {
        number
    }

    /// Most patterns are a ring with chords.
    fn params(stream: &mut Stream<u32>) -> Pattern<Label> {
        let size = 1 + stream.below(4);
        let ring = if stream.once_in(4) { 0 } else { size };
        let mut edges: Vec<_> = (0..ring).map(|node| (node, (node + 1) % size)).collect();
        edges.extend((0..stream.below(4)).map(|_| (stream.below(size), stream.below(size))));
        Pattern::new((0..size).map(|_| stream.label()), edges).expect("the edges join pattern nodes")
    }

    fn check(answer: Answer<'_, Self>, model: &Model<u32>, _: &Sources, pattern: &Pattern<Label>) {
        let found = answer.matches.iter().map(|(pair, &matches)| (pair, matches));
        assert_same("matches", found, oracle::simulation(model, pattern).into_iter());
    }
}

impl Subject for Dfs {
    type Weight = u32;

    fn weight(number: u32) -> u32 {
        number
    }

    fn params(_: &mut Stream<u32>) {}

    fn check(answer: Answer<'_, Self>, model: &Model<u32>, _: &Sources, (): &()) {
        let parents: Vec<_> = answer.parent.iter().map(|(node, &parent)| (node, parent)).collect();
        let traversal = answer.parent.step();
        let intervals: Vec<_> = traversal.intervals().collect();
        oracle::certify_forest(model, &parents, &intervals);

        let sample = intervals.iter().step_by(1 + intervals.len() / 12);
        for &(outer, around) in sample.clone() {
            for &(inner, Interval { first, .. }) in sample.clone() {
                assert_eq!(traversal.is_ancestor(outer, inner), (around.first..around.last).contains(&first));
            }
        }
    }

    fn details(answer: Answer<'_, Self>) -> String {
        format!("{:?}", Vec::from_iter(answer.parent.step().intervals()))
    }
}

subject!(Lcc, |answer, model, _| {
    let found = answer.clustering.iter().map(|(node, counts)| (node, (counts.degree, counts.triangles)));
    assert_same("degrees and triangles", found, oracle::triangles(model).into_iter());
});

subject!(Bfs, |answer, model, sources| {
    let seed = |node| if sources.as_slice().contains(&node) { 0 } else { u32::MAX };
    let expected = oracle::relax(model, seed, |&own, &other, _| if other < own { other + 1 } else { own });
    assert_same("hops", answer.hops.iter().map(|(node, &hops)| (node, hops)), expected.into_iter());
    check_paths(&answer.hops, model, sources, 0, |hops, _| hops + 1);
});

subject!(Widest<u32>, |answer, model, sources| {
    let seed = |node| if sources.as_slice().contains(&node) { u32::MAX } else { 0 };
    let expected = oracle::relax(model, seed, |&own, &other, width| own.max(other.min(width)));
    assert_same("widths", answer.width.iter().map(|(node, &width)| (node, width)), expected.into_iter());
    check_paths(&answer.width, model, sources, u32::MAX, u32::min);
});

subject!(KCore, |answer, model, _| {
    let found = answer.core.iter().map(|(node, &core)| (node, core));
    assert_same("core numbers", found, oracle::cores(model).into_iter());
});
