//! Workers on loopback, each in a thread, against one machine after every batch.

use std::collections::{BTreeMap, BTreeSet};
use std::net::TcpListener;
use std::time::Duration;

use fixpoint_algorithms::{Cc, KCore, Pattern, Sim, Sssp, Widest};
use fixpoint_core::model::Status;
use fixpoint_core::{Batch, Builder, Column, Fixpoint, Graph, Inputs, Kind, Options, Query, Reads, Variable};
use fixpoint_timely::{Cluster, Config, Error, Partitionable, SharedQuery, Trouble};

fn configs(count: usize) -> Vec<Config> {
    let sockets: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    let addresses: Vec<_> = sockets.iter().map(|socket| socket.local_addr().unwrap().to_string()).collect();
    (0..count)
        .map(|process| Config::new(addresses.clone(), process).join_timeout(Duration::from_secs(20)))
        .collect()
}

fn on_each<T: Send>(configs: Vec<Config>, program: impl Fn(Config) -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let threads: Vec<_> = configs.into_iter().map(|config| scope.spawn(|| program(config))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

type Rows<A, const I: usize> =
    BTreeMap<Variable<A, I>, (Option<<A as Status<I>>::Value>, Option<<A as Status<I>>::Value>)>;

fn changes<A: Status<I>, const I: usize>(column: &Column<A, I>) -> Rows<A, I> {
    column.changes().map(|change| (change.variable, (change.old.cloned(), change.new.cloned()))).collect()
}

/// Compares field `I`, and returns how many batches were refused.
fn agrees<A, const I: usize>(params: A::Params, weights: &[i32]) -> usize
where
    A: Status<I, Node: Reads<u8>, Edge: Reads<i32>, Params: Clone, Count: Partitionable<A>>,
{
    let refusals = |count: usize| {
        on_each(configs(count), |config| {
            let (mut cluster, mut refused) = (Cluster::join(config).unwrap(), 0);
            let (mut kept, mut all) = (0, 0);
            for seed in 0..std::env::var("FIXPOINT_CASES").map_or(4, |cases| cases.parse().unwrap()) {
                let (mut random, size) = (fastrand::Rng::with_seed(seed), [5, 9, 30, 200][seed as usize % 4]);
                let kind = if seed % 3 == 2 { Kind::Undirected } else { Kind::Directed };
                let (mut whole, mut part, mut edges) = (Builder::new(kind), Builder::new(kind), Vec::new());
                for _ in 0..2 * size {
                    let (tail, head, weight) =
                        (random.u32(..size), random.u32(..size), random.choice(weights).unwrap().abs());
                    whole.insert_edge(tail, head, weight);
                    part.insert_node(tail).insert_node(head);
                    if cluster.keeps::<A>(kind, tail, head) {
                        part.insert_edge(tail, head, weight);
                    }
                    edges.push((tail, head));
                }
                let (mut whole, mut part): (Graph<u8, i32>, _) =
                    (whole.build().unwrap(), part.build().unwrap());
                if count == 4 && size == 200 {
                    // One graph's share may be large by chance, so a longer search goes by the sums.
                    (kept, all) = (kept + part.view().edge_count(), all + whole.view().edge_count());
                    assert!(2 * kept < all);
                }
                let options = Options::new().recompute(false);
                let mut alone = Query::<A>::new(&whole, 0, params.clone(), options.clone()).unwrap();
                let mut shared =
                    SharedQuery::<A>::new(&mut cluster, &part, 0, params.clone(), options).unwrap();
                for round in 0..20 {
                    let mut batch = Batch::new();
                    for _ in 0..random.choice([1, 1, 2, 3, size / 2]).unwrap() {
                        let (tail, head) = (random.u32(..size + 2), random.u32(..size + 2));
                        let old = edges[random.usize(..edges.len())];
                        let new = if random.bool() { (tail, head) } else { (old.1, old.0) };
                        match random.u8(..20) {
                            0 => batch.remove_node(tail),
                            1..=3 => batch.set_node(tail, random.u8(..2)),
                            4..=11 => batch.remove_edge(old.0, old.1),
                            _ => {
                                edges.push(new);
                                batch.insert_edge(new.0, new.1, *random.choice(weights).unwrap())
                            }
                        };
                    }
                    let sources = [0, random.u32(..size)];
                    let (expected, found) = if round % 10 == 9 {
                        (
                            alone.set_sources(&whole, sources).map(drop),
                            shared.set_sources(&mut cluster, &part, sources),
                        )
                    } else {
                        (
                            whole.apply_to(&batch, &mut [&mut alone]).map(drop),
                            shared.apply(&mut cluster, &mut part, &batch).map(drop),
                        )
                    };
                    let at = format!("{count} workers, seed {seed}, batch {round}");
                    match (&expected, &found) {
                        (Ok(()), Ok(())) => {}
                        (Err(one), Err(Error::Refused(all)))
                            if std::mem::discriminant(one) == std::mem::discriminant(all) =>
                        {
                            refused += 1
                        }
                        _ => panic!("{at}: {expected:?} against {found:?}"),
                    }
                    let (expected, found) = (alone.answer(&whole).unwrap(), shared.answer(&part).unwrap());
                    assert!(A::column(&found).iter().eq(A::column(&expected).iter()), "{at}");
                    assert_eq!(changes(A::column(&found)), changes(A::column(&expected)), "{at}");
                    assert!(!found.work().recomputed || A::NAME == "Climbing", "{at}");
                }
            }
            refused
        })[0]
    };
    [1, 2, 4].map(refusals).iter().sum()
}

#[test]
fn best_first_along_edges_with_ties_and_zero_cycles() {
    assert_eq!(agrees::<Sssp<i32>, 0>((), &[0, 0, 1, 2]), 0);
    assert_eq!(agrees::<Widest<i32>, 0>((), &[1, 2, 3]), 0);
    assert_eq!(agrees::<Cc, 0>((), &[1]), 0);
}

#[test]
fn a_refused_batch_is_refused_everywhere() {
    assert!(agrees::<Sssp<i32>, 0>((), &[-2, -1, 0, 1, 2, 3, 5, 9]) > 10);
    assert!(agrees::<Widest<i32>, 0>((), &[-1, 1, 2, 3, 4, 5, 6, 7]) > 10);
}

#[test]
fn best_first_over_all_inputs() {
    assert_eq!(agrees::<KCore, 0>((), &[1]), 0);
    assert_eq!(
        agrees::<Sim<u8>, 0>(Pattern::new([0, 0, 1], [(0, 1), (1, 0), (2, 0), (2, 2)]).unwrap(), &[1]),
        0
    );
}

/// Sets that are built in several steps, and a later field that reads them.
#[derive(Fixpoint)]
#[fixpoint(edge = i32)]
struct Ancestors {
    #[status(start = BTreeSet::new(), rises, seed = |node| BTreeSet::from([node.id().0 % 7]))]
    #[status(along = |set, edge| set.iter().copied().filter(|&id| id as i32 != *edge.data()).chain([9]).collect())]
    residues: BTreeSet<u32>,
    #[status(start = 0, rises, from = outgoing, update = capped_sum)]
    weight: u32,
    /// Monotone, but without a direction.
    #[status(update = |inputs| inputs.values().copied().fold(inputs.node().id().0 % 11, u32::max))]
    undeclared: u32,
    /// The longest path of rising node numbers that ends here.
    #[status(unique, update = |inputs| {
        let lower = inputs.nodes().filter(|(node, _)| node.id() < inputs.node().id());
        lower.map(|(_, length)| length + 1).max().unwrap_or(0)
    })]
    ascent: u32,
}

fn capped_sum(inputs: Inputs<'_, Ancestors, u32>) -> u32 {
    (inputs.node().get(|fields| &fields.residues).len() as u32 / 2 + inputs.values().sum::<u32>() / 2).min(9)
}

/// Its best-first promise is false.
#[derive(Fixpoint)]
#[fixpoint(edge = i32, step = best_first)]
struct Climbing {
    #[status(start = 0, rises, source = 3, along = |&height, edge| if height > 0 { (height + edge.data() - 1).min(7) } else { 0 })]
    height: i32,
}

#[test]
fn derived_algorithms_whose_histories_are_spans() {
    assert_eq!(agrees::<Ancestors, 0>((), &[0, 1, 2, 8]), 0);
    assert_eq!(agrees::<Ancestors, 1>((), &[0, 1, 2, 8]), 0);
    assert_eq!(agrees::<Ancestors, 2>((), &[0, 1, 2, 8]), 0);
    assert_eq!(agrees::<Ancestors, 3>((), &[0, 1, 2, 8]), 0);
    assert_eq!(agrees::<Climbing, 0>((), &[0, 0, 0, 1, 1, 2]), 0);
}

#[test]
fn a_large_run_pauses_and_a_costly_repair_starts_over_everywhere() {
    const SIDE: u32 = 150;
    let streets = (0..SIDE * SIDE).flat_map(|node| [(node, node + 1), (node, node + SIDE)]);
    let edges: Vec<_> = streets.map(|(tail, head)| (tail, head, (tail * 7 + head * 3) % 10 + 1)).collect();
    on_each(configs(3), |config| {
        let mut cluster = Cluster::join(config).unwrap();
        let mut whole = Graph::from_edges(Kind::Directed, edges.iter().copied()).unwrap();
        let mut part = whole.clone();
        let mut shared = SharedQuery::<Sssp<u32>>::new(&mut cluster, &part, 0, (), Options::new()).unwrap();
        for (tail, recomputes) in [(SIDE * SIDE - 2, false), (0, true)] {
            let mut batch = Batch::new();
            batch.insert_edge(tail, tail + 1, 99).insert_edge(tail, tail + SIDE, 99);
            whole.apply(&batch).unwrap();
            shared.apply(&mut cluster, &mut part, &batch).unwrap();
            let (fresh, answer) = (Sssp::run(&whole, 0).unwrap(), shared.answer(&part).unwrap());
            assert!(answer.distance.iter().eq(fresh.answer(&whole).unwrap().distance.iter()));
            assert_eq!(answer.work().recomputed, recomputes);
            assert!(recomputes || answer.work().evaluated < 10);
        }
    });
}

#[test]
fn a_process_that_differs_is_absent_or_leaves_is_named() {
    let blamed = |error| match error {
        Error::Process { process, trouble, .. } => (process, trouble),
        other => panic!("{other}"),
    };
    let mut odd = configs(3);
    odd[2] = odd[2].clone().identity("other arguments");
    let errors = on_each(odd, |config| blamed(Cluster::join(config).unwrap_err()));
    assert_eq!(errors, [2, 2, 0].map(|process| (process, Trouble::Differs)));

    let patience = Duration::from_millis(200);
    let lonely = configs(2).remove(0).join_timeout(patience);
    assert_eq!(blamed(Cluster::join(lonely).unwrap_err()), (1, Trouble::Absent(patience)));

    let errors = on_each(configs(3), |config| {
        let mut cluster = Cluster::join(config.timeout(Duration::from_secs(2))).unwrap();
        assert_eq!(cluster.gather(cluster.process()).unwrap(), [0, 1, 2]);
        (cluster.process() != 1).then(|| blamed(cluster.gather(0).unwrap_err()))
    });
    assert_eq!(errors, [Some((1, Trouble::Gone)), None, Some((1, Trouble::Gone))]);
}
