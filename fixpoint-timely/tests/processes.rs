//! An algorithm that is derived here, on real processes: the test starts itself once for each.

use std::env;
use std::net::TcpListener;
use std::process::{Command, Stdio};
use std::time::Duration;

use fixpoint_core::{Batch, Builder, Fixpoint, Kind, Options};
use fixpoint_timely::{Cluster, Config, SharedQuery};

/// Tells a process its index and all addresses.
const SEAT: &str = "FIXPOINT_TEST_SEAT";
const NODES: u32 = 12;

/// The least that the highest toll on a path from the source can be.
#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
struct Toll {
    #[status(start = u32::MAX, falls, source = 0, along = |&toll, edge| toll.max(*edge.data()))]
    toll: u32,
}

/// Relaxes every edge as often as there are nodes.
fn oracle(edges: &[(u32, u32, u32)]) -> Vec<u32> {
    let mut tolls = vec![u32::MAX; NODES as usize];
    tolls[0] = 0;
    for &(tail, head, toll) in (0..NODES).flat_map(|_| edges) {
        tolls[head as usize] = tolls[head as usize].min(tolls[tail as usize].max(toll));
    }
    tolls
}

fn take_part(config: Config) {
    let mut cluster = Cluster::join(config.join_timeout(Duration::from_secs(20))).unwrap();
    let mut edges: Vec<_> = (0..NODES).map(|node| (node, (node + 1) % NODES, 0)).collect();
    let mut builder = Builder::<(), u32>::new(Kind::Directed);
    for &(tail, head, toll) in &edges {
        builder.insert_node(tail);
        if cluster.keeps::<Toll>(Kind::Directed, tail, head) {
            builder.insert_edge(tail, head, toll);
        }
    }
    let (mut graph, mut random) = (builder.build().unwrap(), fastrand::Rng::with_seed(1));
    let mut query =
        SharedQuery::<Toll>::new(&mut cluster, &graph, 0, (), Options::new().recompute(false)).unwrap();
    for round in 0..60 {
        let mut batch = Batch::new();
        for _ in 0..2 {
            if edges.len() > random.usize(8..40) {
                let (tail, head, _) = edges.swap_remove(random.usize(..edges.len()));
                batch.remove_edge(tail, head);
            } else {
                let (tail, head, toll) = (random.u32(..NODES), random.u32(..NODES), random.u32(..3));
                edges.retain(|edge| (edge.0, edge.1) != (tail, head));
                edges.push((tail, head, toll));
                batch.insert_edge(tail, head, toll);
            }
        }
        query.apply(&mut cluster, &mut graph, &batch).unwrap();
        let answer = query.answer(&graph).unwrap();
        assert_eq!(
            Vec::from_iter(answer.toll.iter().map(|(_, &toll)| toll)),
            oracle(&edges),
            "batch {round}"
        );
        assert!(!answer.work().recomputed);
    }
}

#[test]
fn a_derived_algorithm_runs_on_processes() {
    if let Ok(seat) = env::var(SEAT) {
        let (process, addresses) = seat.split_once(' ').unwrap();
        return take_part(Config::new(addresses.split(' '), process.parse().unwrap()));
    }
    for count in [1, 2, 4] {
        let sockets: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
        let addresses: Vec<_> =
            sockets.into_iter().map(|socket| socket.local_addr().unwrap().to_string()).collect();
        let start = |process| {
            let mut command = Command::new(env::current_exe().unwrap());
            command
                .env(SEAT, format!("{process} {}", addresses.join(" ")))
                .stdout(Stdio::piped())
                .spawn()
                .unwrap()
        };
        let children: Vec<_> = (0..count).map(start).collect();
        let outputs: Vec<_> = children.into_iter().map(|child| child.wait_with_output().unwrap()).collect();
        for output in outputs {
            let report = String::from_utf8_lossy(&output.stdout);
            assert!(output.status.success() && report.contains("1 passed"), "{count} processes: {report}");
        }
    }
}
