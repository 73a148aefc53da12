//! The classic path problems, each tied to its oracle, and semirings to try them on.

use std::collections::BTreeSet;

use fixpoint_algorithms::{AcyclicPaths, Apsp, Longest, Paths, Reach, Semiring};
use fixpoint_core::{Answer, NodeId, Sources};

use crate::trial::assert_same;
use crate::{Model, Stream, Subject, check_paths, oracle};

/// A weight for a small number: negative for one in five.
pub fn signed(number: u32) -> i32 {
    let number = number as i32;
    if number % 5 == 1 { -1 - number / 5 } else { number }
}

/// Ties an algorithm without parameters, whose oracle is slow, to its weights and to a check of its answer.
macro_rules! subject {
    ($algorithm:ty, $type:ty: $weight:expr, |$answer:ident, $model:ident, $sources:pat_param| $check:expr
        $(, witnesses of $field:ident)?) => {
        impl Subject for $algorithm {
            type Weight = $type;

            const LARGEST: u32 = 50;

            fn weight(number: u32) -> $type {
                $weight(number)
            }

            fn params(_: &mut Stream<$type>) {}

            fn check($answer: Answer<'_, Self>, $model: &Model<$type>, $sources: &Sources, (): &()) {
                $check
            }

            $(fn details(answer: Answer<'_, Self>) -> String {
                format!("{:?}", Vec::from_iter(answer.$field.iter().map(|(at, _)| answer.$field.witness(at))))
            })?
        }
    };
}

macro_rules! all_pairs {
    ($($type:ty: $weight:expr),*) => {$(
        subject!(Apsp<$type>, $type: $weight, |answer, model, _| {
            let mut expected = Vec::new();
            for &source in model.nodes.keys() {
                let row = oracle::distances(model, &source.into(), |distance, weight| distance + weight);
                let reached = row.into_iter().filter(|&(_, distance)| distance != <$type>::MAX);
                expected.extend(reached.map(|(node, distance)| ((NodeId(source), node), distance)));
            }
            assert_same("distances", answer.distance.iter().map(|(pair, &it)| (pair, it)), expected.iter().copied());
            for (pair, distance) in expected {
                let path = answer.distance.path(pair).expect("a distance has a path");
                assert_eq!((path[0], path[path.len() - 1]), ((pair.0, pair.0), pair));
                let edges = path.windows(2).map(|ends| model.edge(ends[0].1.0, ends[1].1.0));
                assert_eq!(edges.sum::<Option<$type>>(), Some(distance), "the path for {pair:?}");
            }
        }, witnesses of distance);
    )*};
}
all_pairs!(u32: u32::from, i32: signed);

subject!(Reach, u32: u32::from, |answer, model, _| {
    let arcs = model.arcs();
    let search = |node: u32| {
        let (mut seen, mut stack) = (BTreeSet::from([node as usize]), vec![node as usize]);
        while let Some(tail) = stack.pop() {
            let out = arcs[arcs.partition_point(|arc| arc.0 < tail)..].iter().take_while(|arc| arc.0 == tail);
            stack.extend(out.map(|arc| arc.1).filter(|&head| seen.insert(head)));
        }
        (NodeId(node), seen)
    };
    let found = answer.targets.iter().map(|(node, targets)| (node, targets.iter().collect()));
    assert_same("targets", found, model.nodes.keys().copied().map(search));
});

subject!(Longest<i32>, i32: signed, |answer, model, sources| {
    let seed = |node| sources.as_slice().contains(&node).then_some(0);
    let expected = oracle::relax(model, seed, |&own, other, weight| own.max(other.map(|it| it + weight)));
    assert_same("lengths", answer.distance.iter().map(|(node, &it)| (node, it)), expected.iter().copied());
    check_paths(&answer.distance, model, sources, Some(0), |length, weight| Some(length? + weight));

    let critical = answer.critical_path();
    assert_eq!(critical.as_ref().map(|it| it.1), expected.iter().filter_map(|row| row.1).max());
    if let Some((path, length)) = critical {
        assert!(sources.as_slice().contains(&path[0]));
        assert_eq!(path.windows(2).map(|ends| model.edge(ends[0].0, ends[1].0)).sum::<Option<_>>(), Some(length));
    }
}, witnesses of distance);

macro_rules! semirings {
    ($($(#[$doc:meta])* $name:ident($type:ty): $zero:expr, $one:expr, $plus:expr, $times:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name(pub $type);

        impl Semiring for $name {
            fn zero() -> Self {
                Self($zero)
            }

            fn one() -> Self {
                Self($one)
            }

            fn plus(&self, other: &Self) -> Self {
                Self($plus(self.0, other.0))
            }

            fn times(&self, edge: &Self) -> Self {
                Self($times(self.0, edge.0))
            }
        }
    )*};
}

semirings! {
    /// The least length, where `plus` picks one of its arguments.
    Shortest(u32): u32::MAX, 0, u32::min, u32::saturating_add;
    /// A relation on four states, four bits for each. Its order is partial, its product does not commute, and a trip
    /// around a cycle can add to it.
    Relation(u16): 0, 0x8421, |a, b| a | b, compose;
    /// A number of paths, which is not idempotent.
    Count(u64): 0, 1, u64::wrapping_add, u64::wrapping_mul;
}

fn compose(first: u16, second: u16) -> u16 {
    let pairs = (0..16).filter(|pair| first >> pair & 1 == 1);
    pairs.fold(0, |both, pair| both | (second >> (pair % 4 * 4) & 15) << (pair / 4 * 4))
}

/// One, or a few scattered pairs.
fn relation(number: u32) -> Relation {
    let scattered = (1 << (number * 7 % 16)) | (1 << (number * 3 % 16)) | (0x1842 & (0x0ff0 << (number % 5)));
    if number == 0 { Relation::one() } else { Relation(scattered) }
}

fn seed<S: Semiring>(sources: &Sources, node: NodeId) -> S {
    if sources.as_slice().contains(&node) { S::one() } else { S::zero() }
}

fn check_sums<S: Semiring + Copy>(answer: Answer<'_, Paths<S>>, model: &Model<S>, sources: &Sources) {
    let sums = oracle::relax(
        model,
        |node| seed::<S>(sources, node),
        |own, other, edge| own.plus(&other.times(&edge)),
    );
    assert_same("sums", answer.sum.iter().map(|(node, sum)| (node, sum.0)), sums.into_iter());
}

subject!(Paths<Shortest>, Shortest: Shortest, |answer, model, sources| check_sums(answer, model, sources));
subject!(Paths<Relation>, Relation: relation, |answer, model, sources| check_sums(answer, model, sources));

// The oracle adds up the paths of no edges, of one edge, and so on.
subject!(AcyclicPaths<Count>, Count: |number| Count(u64::from(number)), |answer, model, sources| {
    let mut walks: Vec<Count> = (0..model.bound() as u32).map(|node| seed(sources, NodeId(node))).collect();
    let (mut sums, arcs) = (vec![0u64; walks.len()], model.arcs());
    while walks.iter().any(|count| count.0 != 0) {
        sums.iter_mut().zip(&walks).for_each(|(sum, count)| *sum = sum.wrapping_add(count.0));
        let mut longer = vec![Count(0); walks.len()];
        arcs.iter().for_each(|(tail, head, edge)| longer[*head] = longer[*head].plus(&walks[*tail].times(edge)));
        walks = longer;
    }
    let expected = model.nodes.keys().map(|&node| (NodeId(node), sums[node as usize]));
    assert_same("counts", answer.sum.iter().map(|(node, count)| (node, count.0)), expected);
});
