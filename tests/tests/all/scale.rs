//! A million nodes in a row or at one hub need no deep stack, and near-linear work.

use fixpoint_algorithms::{Cc, Dfs, KCore, Lcc, Pattern, Sim, Sssp};
use fixpoint_core::{Kind, Options, Sources};
use fixpoint_tests::{Edit, Model, Subject, Trial, effort};

const NODES: u32 = 1_000_000;
/// The length of a stream of single edits.
const EDITS: u32 = 20_000;
/// The most that a pass over the whole graph may cost.
const LINEAR: u64 = 16 * NODES as u64;

trait Large: Subject<Weight = u32> {
    fn large_params() -> Self::Params;
}

macro_rules! without_params {
    ($($algorithm:ty),*) => {$(
        impl Large for $algorithm {
            fn large_params() {}
        }
    )*};
}
without_params!(Sssp<u32>, Cc, Dfs, Lcc, KCore);

impl Large for Sim<u8> {
    /// Only nodes that reach a cycle match: one edge decides on all.
    fn large_params() -> Pattern<u8> {
        Pattern::new([0], [(0, 0)]).unwrap()
    }
}

/// Starting over is forbidden, since it would hide a repair that is quadratic.
fn start<A: Large>(edges: impl Iterator<Item = (u32, u32)>, sources: Sources) -> Trial<A> {
    let model = Model::new(Kind::Directed, edges.map(|(tail, head)| (tail, head, 1)));
    let trial = Trial::<A>::new(model, sources, A::large_params(), Options::new().recompute(false));
    assert_within(LINEAR, effort(trial.answer().work()), "the first run");
    trial
}

fn cost<A: Large>(trial: &mut Trial<A>, edits: &[Edit<u32>]) -> u64 {
    trial.apply(edits);
    effort(trial.answer().work())
}

#[track_caller]
fn assert_within(limit: u64, cost: u64, what: &str) {
    assert!(cost <= limit, "{what} cost {cost}, above {limit}");
}

fn path<A: Large>() {
    let mut trial = start::<A>((1..NODES).map(|node| (node - 1, node)), 0.into());
    assert_within(LINEAR, cost(&mut trial, &[Edit::Insert(NODES - 1, 0, 1)]), "closing the ring");
    assert_within(LINEAR, cost(&mut trial, &[Edit::Remove(0, 1)]), "cutting it");
    assert_within(LINEAR, cost(&mut trial, &[Edit::Insert(0, 2, 5)]), "bridging the cut");
    trial.check();
    assert_within(
        LINEAR,
        cost(&mut trial, &[Edit::RemoveNode(3), Edit::Remove(NODES - 1, 0)]),
        "splitting it",
    );
    trial.check();
}
for_all_five!(path);

/// The edits remove the leaves in the order in which a scan of the hub finds them, so each takes away what the hub
/// would rely on next.
fn hub<A: Large>(ends: fn(u32) -> (u32, u32), sources: Sources) {
    let loops = (1..=NODES).step_by(2).map(|leaf| (leaf, leaf));
    let mut trial = start::<A>((1..=NODES).map(ends).chain(loops), sources);
    let remove = |leaf| Edit::Remove(ends(leaf).0, ends(leaf).1);
    let insert = |leaf| Edit::Insert(ends(leaf).0, ends(leaf).1, 1);

    let removals = (1..=EDITS).map(remove);
    let returns = (1..=EDITS).rev().flat_map(|leaf| [insert(leaf), Edit::Insert(leaf, NODES - leaf, 1)]);
    let flicker = (0..EDITS / 2).flat_map(|_| [remove(1), insert(1)]);
    let mut total = 0;
    for (index, edit) in removals.chain(returns).chain(flicker).enumerate() {
        total += cost(&mut trial, &[edit]);
        assert_within(
            LINEAR,
            total,
            if index < EDITS as usize { "removing leaves" } else { "adding leaves" },
        );
    }
    let half: Vec<_> = (1..=NODES / 2).map(remove).collect();
    assert_within(LINEAR, cost(&mut trial, &half), "removing half the leaves");
    trial.check();
    assert_within(LINEAR, cost(&mut trial, &[Edit::RemoveNode(0)]), "removing the hub");
    trial.check();
}

fn hub_with_edges_out<A: Large>() {
    hub::<A>(|leaf| (0, leaf), 0.into());
}
for_all_five!(hub_with_edges_out);

fn hub_with_edges_in<A: Large>() {
    hub::<A>(|leaf| (leaf, 0), (1..=NODES).collect());
}
for_all_five!(hub_with_edges_in);

/// Node 0 leads to every leaf, and every leaf to the hub. Each removal takes away the edge that the hub rests on,
/// and the next one is as good.
fn hub_behind_its_leaves<A: Large>() {
    let hub = NODES + 1;
    let mut trial = start::<A>((1..=NODES).flat_map(|leaf| [(0, leaf), (leaf, hub)]), 0.into());
    let mut total = 0;
    for leaf in 1..=EDITS {
        total += cost(&mut trial, &[Edit::Remove(leaf, hub)]);
        assert_within(LINEAR, total, &format!("removing {leaf} edges"));
    }
    trial.check();
}
for_all_five!(hub_behind_its_leaves);

#[test]
fn core_numbers_on_a_path() {
    path::<KCore>();
}

/// An edit beside the hub reads all its edges, but however many leaves change, it does so only a few times.
#[test]
fn core_numbers_at_a_hub() {
    let mut trial = start::<KCore>((1..=NODES).map(|leaf| (0, leaf)), Sources::none());
    let rim: Vec<_> = (1..NODES).map(|leaf| Edit::Insert(leaf, leaf + 1, 1)).collect();
    assert_within(
        LINEAR,
        cost(&mut trial, &[Edit::Remove(0, 1), Edit::Insert(0, 1, 1), rim[1]]),
        "a triangle",
    );
    // The wheel has twice the edges, and each is read from both ends.
    assert_within(4 * LINEAR, cost(&mut trial, &rim), "joining the leaves");
    assert_within(4 * LINEAR, cost(&mut trial, &[Edit::Insert(NODES, 1, 1)]), "closing the wheel");
    assert_eq!(trial.answer().core[0], 3);
    assert_within(4 * LINEAR, cost(&mut trial, &[Edit::Remove(0, NODES / 2)]), "removing a spoke");
    trial.check();
}
