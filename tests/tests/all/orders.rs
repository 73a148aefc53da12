//! The cases on which ordering variables by value alone, or by their last change alone, gives wrong answers.

use fixpoint_algorithms::{Sssp, Widest};
use fixpoint_core::lattice::Join;
use fixpoint_core::model::PerNode;
use fixpoint_core::{Answer, Fixpoint, Kind, NodeId, Options, Sources};
use fixpoint_tests::{Edit, Model, Stream, Subject, Trial, holds_on_streams, oracle};

/// A set of nodes, of which those 64 apart share a bit.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Set(u64);

impl Set {
    fn of(node: NodeId) -> Self {
        Self(1 << (node.0 % 64))
    }
}

impl Join for Set {
    fn join(&self, other: &Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Which nodes reach me, pushed along edges.
#[derive(Fixpoint)]
struct Pushed {
    #[status(start = Set(0), rises, seed = |node| Set::of(node.id()), along = |set, _| *set)]
    reached_by: Set,
}

/// The same, as a function of all inputs.
#[derive(Fixpoint)]
struct Pulled {
    #[status(start = Set(0), rises)]
    #[status(update = |inputs| inputs.values().fold(Set::of(inputs.node().id()), |all, set| all.join(set)))]
    reached_by: Set,
}

macro_rules! reach {
    ($($algorithm:ty),*) => {$(
        impl Subject for $algorithm {
            type Weight = ();

            fn weight(_: u32) {}

            fn params(_: &mut Stream<()>) {}

            fn check(answer: Answer<'_, Self>, model: &Model<()>, _: &Sources, (): &()) {
                let expected = oracle::relax(model, Set::of, |own, other, ()| Set(own.0 | other.0));
                assert_eq!(Vec::from_iter(answer.reached_by.iter().map(|(node, &set)| (node, set))), expected);
            }
        }
    )*};
}
reach!(Pushed, Pulled);

fn start<A: Subject<Params = ()>>(edges: impl IntoIterator<Item = (u32, u32, A::Weight)>) -> Trial<A> {
    Trial::new(Model::new(Kind::Directed, edges), 0, (), Options::new().recompute(false))
}

#[test]
fn a_cycle_of_zero_weights_does_not_keep_itself_alive() {
    let mut trial = start::<Sssp<u32>>([(0, 2, 0), (1, 2, 0), (2, 1, 0)]);
    assert_eq!(trial.answer().distance[1], 0);
    trial.step(&[Edit::Remove(0, 2)]);
    assert_eq!([0, 1, 2].map(|node| trial.answer().distance[node]), [0, u32::MAX, u32::MAX]);
}

#[test]
fn an_anchor_that_improved_is_still_an_anchor() {
    let mut trial = start::<Widest<u32>>([(0, 1, 5), (1, 2, 3)]);
    trial.step(&[Edit::Insert(0, 1, 9)]);
    assert_eq!([1, 2].map(|node| trial.answer().width[node]), [9, 3]);
    trial.step(&[Edit::Remove(0, 1)]);
    assert_eq!([1, 2].map(|node| trial.answer().width[node]), [0, 0]);
}

/// The fault depends on the order of steps, so every numbering and every order of insertions is tried.
fn a_cycle_forgets<A: Subject<Params = (), Weight = (), Value = Set, Shape = PerNode>>() {
    for [a, b, c] in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let edges = [(a, b, ()), (b, c, ()), (c, b, ()), (c, a, ())];
        for (first, built) in (0..4).flat_map(|first| (0..=4).map(move |built| (first, built))) {
            let mut edges = edges.into_iter().cycle().skip(first).take(4);
            let mut trial = start::<A>(edges.by_ref().take(built));
            for (tail, head, ()) in edges {
                trial.step(&[Edit::Insert(tail, head, ())]);
            }
            trial.step(&[Edit::Remove(a, b)]);
            let (sets, cycle) = (A::column(trial.answer().fields()), Set(1 << b | 1 << c));
            assert_eq!([sets[a], sets[b], sets[c]], [Set(0b111), cycle, cycle]);
        }
    }
}

#[test]
fn a_cycle_forgets_a_node_that_no_longer_reaches_it() {
    a_cycle_forgets::<Pushed>();
    a_cycle_forgets::<Pulled>();
}

#[test]
fn sets_hold_on_streams() {
    for recompute in [false, true] {
        holds_on_streams::<Pushed>(60, recompute);
        holds_on_streams::<Pulled>(60, recompute);
    }
}
