//! The law checker finds each kind of mistake on a small case, and none in correct algorithms.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU32, Ordering};

use fixpoint_core::check::{Checker, Law, Sample};
use fixpoint_core::lattice::{Chain, Flat, Join};
use fixpoint_core::step::{Interrupt, Scope, Step};
use fixpoint_core::{Direction, Fixpoint, Inputs, Kind, NodeId};

const FAR: u32 = u32::MAX;

/// Declares an algorithm with one field, `value`.
macro_rules! algorithm {
    ($name:ident($($key:tt)*): $type:ty, $($status:tt)*) => {
        #[derive(Fixpoint)]
        #[fixpoint($($key)*)]
        struct $name {
            #[status($($status)*)]
            value: $type,
        }
    };
}

/// Whatever the seed, the law is named on a case of at most five edges, in a text with these words.
#[track_caller]
fn catches<A>(mut checker: Checker<A>, law: Law, words: &[&str])
where
    A: Fixpoint<Node: Sample<Stored: Default>, Edge: Sample>,
{
    for seed in 0..8 {
        checker = checker.seed(seed);
        let failure = checker.run().expect_err("the mistake is found");
        let text = format!("{failure:?}");
        if seed == 0 {
            println!("{text}\n");
            assert_eq!(text, checker.run().unwrap_err().to_string(), "the same seed gives the same failure");
        }
        assert_eq!(failure.law(), Some(law), "{text}");
        assert!(failure.edge_count() <= 5, "{text}");
        assert!(words.iter().all(|word| text.contains(word)), "{text}");
    }
}

#[track_caller]
fn passes<A>(checker: Checker<A>)
where
    A: Fixpoint<Node: Sample<Stored: Default>, Edge: Sample>,
{
    checker.run().unwrap();
    checker.kind(Kind::Undirected).run().unwrap();
}

#[track_caller]
fn cannot_check<A>(checker: Checker<A>, words: &str)
where
    A: Fixpoint<Node: Sample<Stored: Default>, Edge: Sample>,
{
    let failure = checker.run().unwrap_err();
    println!("{failure}\n");
    assert_eq!(failure.law(), None, "{failure}");
    assert!(failure.to_string().contains(words), "{failure}");
}

algorithm!(Widest(edge = f64, step = best_first): f64,
    start = 0.0, rises, source = f64::INFINITY, along = |width, edge| width.min(*edge.data()));
algorithm!(Shortest(edge = f64, step = best_first): f64,
    start = f64::INFINITY, falls, source = 0.0, along = |cost, edge| cost + edge.data());
algorithm!(Depth(step = topological): u32, update = |inputs| inputs.values().max().map_or(0, |depth| depth + 1));
algorithm!(Passable(edge = u32, params = u32): bool,
    start = false, rises, source = true, along = |reached, edge| *reached && edge.data() >= edge.to().params());
algorithm!(Constants(node = Option<u8>): Flat<u8>, start = Flat::Unknown, rises, along = |value, _| *value,
    seed = |node| node.data().map_or(Flat::Unknown, Flat::Exactly));

#[test]
fn a_function_along_edges_that_is_not_monotone() {
    algorithm!(Toll(edge = u32): u32, start = FAR, falls, source = 0,
        along = |cost, edge| if *cost == 2 { 9 } else { cost.saturating_add(*edge.data()) });
    catches(Checker::<Toll>::new().edges([1, 2, 3]), Law::Monotone, &["`value` of `Toll`", "value 2 into 9"]);
}

#[test]
fn an_update_that_is_not_monotone() {
    algorithm!(ExactlyOne(sources): bool, start = false, rises,
        update = |inputs| inputs.node().is_source() || inputs.values().filter(|on| **on).count() == 1);
    catches(Checker::<ExactlyOne>::new(), Law::Monotone, &["At node", "true", "false"]);
}

#[test]
fn a_count_that_is_not_monotone() {
    algorithm!(Odd(): u32, start = FAR, falls, from = neighbors, support = |_, supporters, _| supporters as u32 % 2);
    catches(Checker::<Odd>::new(), Law::Monotone, &["`support` gives 0 when 2 of", "higher value 1"]);
}

#[test]
fn a_false_best_first_promise_along_edges() {
    catches(
        Checker::<Shortest>::new().edges([1.0, -1.0]),
        Law::BestFirst,
        &["with data -1.0", "step = fifo"],
    );
}

#[test]
fn a_false_best_first_promise_in_an_update() {
    algorithm!(Sum(sources, step = best_first): u32, start = 0, rises,
        update = |inputs| (u32::from(inputs.node().is_source()) + inputs.values().sum::<u32>()).min(9));
    catches(Checker::<Sum>::new(), Law::BestFirst, &["lower inputs"]);
}

#[test]
fn a_wrong_direction() {
    algorithm!(Narrow(edge = f64, step = best_first): f64,
        start = 0.0, falls, source = f64::INFINITY, along = |width, edge| width.min(*edge.data()));
    catches(
        Checker::<Narrow>::new().edges([0.0, 2.5]),
        Law::Direction,
        &["starts at 0.0 and `falls`", "inf"],
    );

    algorithm!(Hops(step = best_first): u32, start = FAR, rises, source = 0, along = |hops, _| hops.saturating_add(1));
    catches(Checker::<Hops>::new(), Law::Direction, &["`rises`"]);

    algorithm!(FromZero(step = best_first): u32, start = 0, falls, source = 0, along = |hops, _| hops + 1);
    catches(Checker::<FromZero>::new(), Law::Direction, &["`along` offers 1"]);

    algorithm!(Core(): u32, start = FAR, rises, from = neighbors, update = h_index);
    catches(Checker::<Core>::new(), Law::Direction, &["`update` gives"]);
}

fn h_index<A: Fixpoint>(inputs: Inputs<A, u32>) -> u32 {
    (0..).take_while(|&k| inputs.values().filter(|&&core| core >= k).count() >= k as usize).last().unwrap()
}

/// A number whose lattice is wrong in the way that `FLAW` picks.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Flawed<const FLAW: u8>(u32);

impl<const FLAW: u8> Join for Flawed<FLAW> {
    fn join(&self, other: &Self) -> Self {
        Self(match FLAW {
            0 => self.0 + other.0,
            1 => other.0,
            2 => (self.0 + other.0).div_ceil(2),
            3 => self.0 | other.0,
            _ => self.0.max(other.0),
        })
    }

    fn is_at_least(&self, other: &Self) -> bool {
        if FLAW == 4 { self.0 > other.0 } else { self.join(other) == *self }
    }

    fn is_top(&self) -> bool {
        FLAW == 5 && self.0 == 2
    }
}

impl<const FLAW: u8> Chain for Flawed<FLAW> {
    fn ordinal(&self) -> Option<u64> {
        (FLAW == 6).then_some(u64::from(self.0 / 2))
    }
}

#[test]
fn a_broken_lattice() {
    macro_rules! flaws {
        ($($flaw:literal $step:ident $word:literal,)*) => {$({
            algorithm!(Spread(step = $step): Flawed<$flaw>,
                start = Flawed(0), rises, seed = |node| Flawed(node.id().0), along = |value, _| *value);
            catches(Checker::<Spread>::new(), Law::Lattice, &[$word]);
        })*};
    }
    flaws! {
        0 fifo "not idempotent",
        1 fifo "not commutative",
        2 fifo "not associative",
        3 best_first "`Chain`",
        4 fifo "`is_at_least`",
        5 fifo "`is_top`",
        6 best_first "`ordinal`",
    }
}

#[test]
fn values_that_never_settle() {
    algorithm!(Longest(): u64, start = 0, rises, along = |length, _| length + 1);
    catches(Checker::<Longest>::new(), Law::Convergence, &["it goes 0, "]);

    algorithm!(Mean(): f64, update = |inputs| inputs.values().sum::<f64>() / inputs.values().count() as f64);
    catches(Checker::<Mean>::new(), Law::Convergence, &["NaN"]);
}

#[test]
fn the_work_limit_decides_what_is_too_slow() {
    algorithm!(Capped(): u32, start = 0, rises, along = |length, _| (length + 1).min(40));
    catches(Checker::<Capped>::new().work_limit(30), Law::Convergence, &["`work_limit`"]);
    passes(Checker::<Capped>::new());
}

#[test]
fn a_false_unbounded_promise() {
    algorithm!(Capped(): u32, start = 0, rises, step = best_first, unbounded, along = |length, _| (length + 1).min(4));
    catches(Checker::<Capped>::new(), Law::Unbounded, &["Remove `unbounded`"]);
}

#[test]
fn an_answer_that_depends_on_the_order() {
    algorithm!(Independent(): bool, from = neighbors, update = |inputs| !inputs.any(|chosen| *chosen));
    catches(Checker::<Independent>::new(), Law::OrderIndependence, &["in the order"]);
}

#[test]
fn a_panic() {
    algorithm!(Hops(): u32, start = FAR, falls, source = 0, along = |hops, _| hops.checked_add(1).expect("too far"));
    catches(Checker::<Hops>::new(), Law::NoPanic, &["too far", "checker.rs:"]);
}

#[test]
fn a_function_that_is_not_pure() {
    static CALLS: AtomicU32 = AtomicU32::new(0);
    algorithm!(Clock(step = topological): u32, update = |_| CALLS.fetch_add(1, Ordering::Relaxed));
    assert_eq!(Checker::<Clock>::new().run().unwrap_err().law(), Some(Law::Agreement));
}

/// Counts incoming edges. Unless it is `THOROUGH`, it keeps a count that has fallen to zero.
#[derive(Default)]
struct Recount<const THOROUGH: bool>;

impl<A: Fixpoint, const THOROUGH: bool> Step<A, usize> for Recount<THOROUGH> {
    fn resume(&mut self, scope: &mut Scope<A, usize>) -> Result<(), Interrupt> {
        for node in scope.graph().nodes() {
            let degree = scope.graph().degree(node, Direction::Incoming);
            if THOROUGH || degree > 0 {
                scope.set(node, degree);
            }
        }
        Ok(())
    }
}

#[test]
fn a_step_of_ones_own() {
    #[derive(Fixpoint)]
    struct Busiest<const THOROUGH: bool> {
        #[status(step = Recount<THOROUGH>)]
        degree: usize,
        #[status(start = 0, rises, seed = |node| *node.get(|fields| &fields.degree), along = |most, _| *most)]
        most: usize,
    }
    passes(Checker::<Busiest<true>>::new());
    catches(
        Checker::<Busiest<false>>::new(),
        Law::Agreement,
        &["`degree`", "after this batch", "unique(false)"],
    );
    passes(Checker::<Busiest<false>>::new().unique(false));
}

#[test]
fn a_check_that_exercises_nothing_fails() {
    cannot_check(Checker::<Widest>::new(), ".edges(");
    cannot_check(Checker::<Constants>::new(), ".nodes(");
    cannot_check(Checker::<Passable>::new().edges([1]), ".params(");
    cannot_check(Checker::<Depth>::new().cases(0), "No batch");
    cannot_check(Checker::<Depth>::new().kind(Kind::Undirected), "acyclic");

    algorithm!(Sourceless(): bool, start = false, rises, along = |reached, _| *reached);
    cannot_check(Checker::<Sourceless>::new(), "ever left its start value");
}

#[test]
fn correct_per_node() {
    passes(Checker::<Widest>::new().edges([0.0, 1.0, 2.5]));
    passes(Checker::<Shortest>::new().edges([0.0, 0.1, 0.2, 1e300, f64::INFINITY]));
    passes(Checker::<Passable>::new().edges([10, 40]).params(30));

    algorithm!(Components(step = best_first): NodeId,
        start = NodeId(FAR), falls, from = all, seed = |node| node.id(), along = |least, _| *least);
    passes(Checker::<Components>::new());

    algorithm!(Core(step = best_first): u32, start = FAR, falls, from = neighbors, update = h_index);
    passes(Checker::<Core>::new());
}

#[test]
fn correct_with_the_start_value_as_a_floor() {
    algorithm!(Signal(node = i32, step = best_first): i32,
        start = 0, rises, seed = |node| *node.data(), along = |strength, _| strength - 2);
    passes(Checker::<Signal>::new().nodes([-3, 0, 5]));
}

#[test]
fn correct_on_sets_and_constants() {
    algorithm!(Reaching(edge = u32): BTreeSet<u32>, start = BTreeSet::new(), rises, from = outgoing,
        seed = |node| [node.id().0].into(), along = |set, edge| set - &[*edge.data()].into());
    passes(Checker::<Reaching>::new().edges([0, 1, 9]));
    passes(Checker::<Constants>::new().nodes([None, Some(1), Some(2)]));
}

#[test]
fn correct_per_key() {
    algorithm!(Spells(node = char, params = Vec<char>, step = best_first): bool,
        per = key, keys = |word| word.len(), reads = |word, key| [(key + 1) % word.len()],
        exists = |node| *node.data() == node.params()[node.key()], start = true, falls, from = outgoing,
        update = |inputs| inputs.of_key((inputs.node().key() + 1) % inputs.node().params().len()).any(|on| *on));
    passes(Checker::<Spells>::new().nodes(['a', 'b']).params(vec!['a', 'b', 'a']));

    algorithm!(Landmarks(): u32, per = key, keys = |_| 2, start = FAR, falls, along = |hops, _| hops.saturating_add(1),
        seed = |node| if node.id().index() == node.key() { 0 } else { FAR });
    passes(Checker::<Landmarks>::new());
}

#[test]
fn correct_per_edge_and_per_source() {
    #[derive(Fixpoint)]
    #[fixpoint(edge = u32)]
    struct Roads {
        #[status(per = edge, start = 0, rises)]
        #[status(update = |inputs| inputs.values().fold(*inputs.edge().data(), |most, toll| most.max(*toll)))]
        toll: u32,
        #[status(per = source, start = FAR, falls, source = 0, step = best_first)]
        #[status(along = |cost, edge| cost.saturating_add(*edge.get(|fields| &fields.toll)))]
        cost: u32,
    }
    passes(Checker::<Roads>::new().edges([0, 1, 5]));
}

#[test]
fn a_pair_that_goes_is_not_put_to_accept() {
    algorithm!(Near(): u32, per = source, start = FAR, falls, source = 0, along = |hops, _| hops.saturating_add(1),
        accept = |hops| if *hops < 3 { Ok(()) } else { Err("too far") });
    passes(Checker::<Near>::new());
}

#[test]
fn correct_without_a_direction() {
    Checker::<Depth>::new().run().unwrap();

    algorithm!(Sheet(node = (i64, Vec<u32>), step = topological): i64, inputs = |cell| cell.data().1.iter().copied(),
        update = |inputs| inputs.node().data().0 - inputs.values().sum::<i64>());
    passes(Checker::<Sheet>::new().nodes([(1, vec![]), (7, vec![]), (2, vec![0]), (3, vec![1, 2, 5])]));

    #[derive(Fixpoint)]
    #[fixpoint(edge = u32)]
    struct Routes {
        #[status(start = FAR, falls, source = 0, step = best_first)]
        #[status(along = |distance, edge| distance.saturating_add(*edge.data()))]
        distance: u32,
        #[status(update = routes)]
        count: u64,
    }
    fn routes(inputs: Inputs<Routes, u64>) -> u64 {
        let distance = |node: fixpoint_core::Node<Routes>| u64::from(*node.get(|fields| &fields.distance));
        let tight = inputs
            .edges()
            .filter(|(edge, _)| distance(edge.from()) + u64::from(*edge.data()) == distance(edge.to()));
        u64::from(inputs.node().is_source()) + tight.map(|(_, count)| count).sum::<u64>()
    }
    passes(Checker::<Routes>::new().edges([1, 2]));
}

#[test]
fn correct_with_refusals() {
    algorithm!(Cheapest(edge = f64, step = best_first): f64,
        start = f64::INFINITY, falls, source = 0.0, along = |cost, edge| cost + edge.data(), step = best_first, unbounded);
    passes(Checker::<Cheapest>::new().edges([2.0, 0.0, -1.0]));

    algorithm!(Picky(edge = i32, accept_edge = |cost| if *cost < 0 { Err("negative") } else { Ok(()) }): i32,
        start = i32::MAX, falls, source = 0, along = |cost, edge| cost.saturating_add(*edge.data()),
        accept = |cost| if *cost == 3 { Err("unlucky") } else { Ok(()) });
    passes(Checker::<Picky>::new().edges([1, 2, -1]));
    cannot_check(Checker::<Picky>::new().edges([-1]), "negative");
}

/// The `KEPT` cheapest pairs of cost and time of which none is beaten in both.
#[derive(Clone, Debug, PartialEq)]
struct Front<const KEPT: usize>(Vec<(u32, u32)>);

impl<const KEPT: usize> Join for Front<KEPT> {
    fn join(&self, other: &Self) -> Self {
        let mut points = [&self.0[..], &other.0].concat();
        points.sort_unstable();
        points.dedup_by(|later, kept| kept.1 <= later.1);
        points.truncate(KEPT);
        Self(points)
    }
}

#[derive(Fixpoint)]
#[fixpoint(edge = (u32, u32))]
struct Pareto<const KEPT: usize> {
    #[status(start = Front(Vec::new()), rises, source = Front(vec![(0, 0)]), along = |front, edge| {
        Front(front.0.iter().map(|(cost, time)| (cost + edge.data().0, time + edge.data().1)).collect())
    })]
    front: Front<KEPT>,
}

#[test]
fn a_front_that_is_cut_short_is_no_lattice() {
    for roads in
        [&[(1, 5), (2, 3), (4, 1)][..], &[(1, 2), (2, 1)], &[(0, 0), (1, 9), (3, 4), (7, 2), (10, 1)]]
    {
        catches(Checker::<Pareto<4>>::new().edges(roads.iter().copied()), Law::Lattice, &["not associative"]);
    }
    Checker::<Pareto<1000>>::new().edges([(1, 5), (2, 3), (4, 1)]).run().unwrap();
}

#[test]
fn samples_of_values_show_what_runs_do_not_reach() {
    let checker = || Checker::<Pareto<20>>::new().edges([(1, 1), (2, 2)]).cases(20);
    checker().run().unwrap();
    let full = Front((1..=20).map(|cost| (cost, 100 - cost)).collect());
    let samples = [full, Front(vec![(50, 1)]), Front(vec![(0, 50)])];
    catches(checker().values(|it| &it.front, samples), Law::Lattice, &["not associative", "(50, 1)"]);
}

#[test]
fn larger_graphs_reach_larger_values() {
    algorithm!(Late(sources): u32, start = FAR, falls, source = 0,
        along = |&hops, edge| if edge.to().id().0 == 9 && hops == 1 { FAR } else { hops.saturating_add(1) });
    Checker::<Late>::new().run().unwrap();
    let failure = Checker::<Late>::new().size(12).run().unwrap_err();
    assert_eq!(failure.law(), Some(Law::Monotone), "{failure}");
    Checker::<Shortest>::new().edges([0.0, 1.0]).size(25).cases(20).run().unwrap();
}

/// Bits that rise by union. With a flaw, `take_away` also takes the lowest bit.
#[derive(Clone, Debug, PartialEq)]
struct Bits<const FLAW: u8>(u8);

impl<const FLAW: u8> Join for Bits<FLAW> {
    fn join(&self, other: &Self) -> Self {
        Self(self.0 | other.0)
    }

    fn take_away(&mut self, other: &Self) -> bool {
        self.0 &= !(other.0 | FLAW);
        true
    }
}

#[test]
fn taking_away_must_be_that_of_sets() {
    algorithm!(Right(): Bits<0>, start = Bits(0), rises, seed = |node| Bits(1 << node.id().0), along = |bits, _| bits.clone());
    algorithm!(Wrong(): Bits<1>, start = Bits(0), rises, seed = |node| Bits(1 << node.id().0), along = |bits, _| bits.clone());
    passes(Checker::<Right>::new());
    catches(Checker::<Wrong>::new(), Law::Lattice, &["`take_away`"]);
}

#[test]
fn a_single_solution_is_put_to_the_test() {
    algorithm!(Independent(): bool, unique, from = neighbors, update = |inputs| {
        inputs.nodes().all(|(node, &is_in)| !is_in || node.id() > inputs.node().id())
    });
    passes(Checker::<Independent>::new());

    algorithm!(Reached(sources): bool, unique, update = |inputs| inputs.node().is_source() || inputs.any(|it| *it));
    catches(
        Checker::<Reached>::new(),
        Law::Unique,
        &["breaks the promise of `unique`", "in place of `unique`"],
    );
    algorithm!(Flips(): bool, unique, from = all, update = |inputs| inputs.values().all(|it| !it));
    let failure = Checker::<Flips>::new().run().unwrap_err().to_string();
    assert!(failure.contains("strictly higher priority") && !failure.contains("capping"), "{failure}");
}

#[test]
fn a_sum_is_held_to_its_tolerance() {
    algorithm!(Katz(edge = f64): f64, seed = |_| 1.0, weight = |edge| *edge.data(), tolerance = |_| 0.01);
    passes(Checker::<Katz>::new().edges([0.0, 0.1, 0.05, -1.0]));

    static CALLS: AtomicU32 = AtomicU32::new(0);
    algorithm!(Impure(): f64, weight = |_| 0.1, tolerance = |_| 0.01, seed = |_| {
        1.0 + f64::from(CALLS.fetch_add(1, Ordering::Relaxed))
    });
    let failure = Checker::<Impure>::new().run().unwrap_err();
    assert!(failure.law() == Some(Law::Agreement) && failure.to_string().contains("The tolerance is 0.01"));
}

#[test]
fn a_value_must_keep_its_links() {
    algorithm!(Fickle(): u32, start = 0, rises, seed = |node| node.id().0, along = |value, _| *value,
        links = |value, edge| (*value == 1).then_some((NodeId(2), edge.to().id())));
    catches(Checker::<Fickle>::new(), Law::Monotone, &["`links` gives 2 -> ", "must keep its links"]);

    algorithm!(Steady(edge = bool): u32, start = 0, rises, from = outgoing, seed = |node| node.id().0,
        along = |value, edge| if *edge.data() { value / 2 } else { 0 },
        links = |value, edge| (0..*value / 2).map(move |other| (edge.to().id(), NodeId(other))));
    passes(Checker::<Steady>::new().edges([false, true]));
}

#[test]
fn degrees_and_values_for_each_source_are_watched() {
    #[derive(Fixpoint)]
    #[fixpoint(degrees, step = best_first)]
    struct Crowds {
        #[status(per = source, start = FAR, falls, source = 0)]
        #[status(along = |delay, edge| delay.saturating_add(edge.from().degree(Direction::Incoming) as u32))]
        delay: u32,
        #[status(from = nothing, step = fifo, update = |inputs| {
            let (node, neighbors) = (inputs.node(), inputs.adjacent(Direction::All));
            let farthest = node.get_as_source(|it| &it.delay).map(|(_, delay)| *delay).max();
            let from_first = neighbors.filter_map(|edge| edge.from().get_from(|it| &it.delay, 0).copied()).min();
            (farthest, from_first, node.degree(Direction::Outgoing))
        })]
        summary: (Option<u32>, Option<u32>, usize),
    }
    passes(Checker::<Crowds>::new().cases(60));
}
