//! Recomputing with petgraph, on its fastest graph type. Building that graph is not timed.

use anyhow::{Result, anyhow};
use petgraph::algo::{TarjanScc, connected_components, dijkstra};
use petgraph::csr::Csr;
use petgraph::unionfind::UnionFind;
use petgraph::visit::{Dfs, VisitMap};

use crate::measure::{Algorithm, Digest, Theirs, Times, by_least, median};
use crate::memory::Meter;
use crate::streams::Edge;

type Graph = Csr<(), u32>;

/// One run of each algorithm that petgraph has, all on one graph. `edges` is called only if there is one.
pub fn run(
    algorithms: &[Algorithm],
    nodes: usize,
    source: u32,
    edges: impl FnOnce() -> Vec<Edge>,
) -> Result<Vec<(Algorithm, Theirs)>> {
    let kernel = |&algorithm: &Algorithm| -> Option<(_, Kernel)> {
        match algorithm {
            Algorithm::Sssp => Some((algorithm, distances)),
            Algorithm::Cc | Algorithm::StableCc => Some((algorithm, components)),
            Algorithm::Dfs => Some((algorithm, search)),
            Algorithm::Scc => Some((algorithm, strong_components)),
            Algorithm::Pagerank | Algorithm::Sim | Algorithm::Lcc | Algorithm::Kcore | Algorithm::Widest => {
                None
            }
        }
    };
    let kernels: Vec<_> = algorithms.iter().filter_map(kernel).collect();
    if kernels.is_empty() {
        return Ok(Vec::new());
    }
    let edges = edges();
    let mut meter = Meter::start();
    let mut graph = Graph::from_sorted_edges(&edges).map_err(|error| anyhow!("{error:?}"))?;
    while graph.node_count() < nodes {
        graph.add_node(());
    }
    let built = meter.peak();
    let measure = |(algorithm, kernel): (_, Kernel)| {
        meter.resume(built);
        let (seconds, answer) = kernel(&graph, source);
        (algorithm, Theirs { times: Times(vec![seconds]), peak: meter.peak(), answer })
    };
    Ok(kernels.into_iter().map(measure).collect())
}

/// Gives the seconds of a run from a source, and its answer.
type Kernel = fn(&Graph, u32) -> (f64, Digest);

fn nodes(graph: &Graph) -> std::ops::Range<u32> {
    0..graph.node_count() as u32
}

fn distances(graph: &Graph, source: u32) -> (f64, Digest) {
    let (seconds, distances) = median(|| dijkstra(graph, source, None, |edge| *edge.weight()));
    (seconds, distances.into_iter().map(|(node, distance)| (node, distance.into())).collect())
}

fn components(graph: &Graph, _: u32) -> (f64, Digest) {
    // The timed function returns only the number of components, so their members are found again.
    let (seconds, _) = median(|| connected_components(graph));
    let edges =
        nodes(graph).flat_map(|tail| graph.neighbors_slice(tail).iter().map(move |&head| (tail, head)));
    (seconds, (0..).zip(least_nodes(graph.node_count(), edges).into_iter().map(u64::from)).collect())
}

/// The least node of each node's component.
pub fn least_nodes(nodes: usize, edges: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let (mut sets, mut least) = (UnionFind::new(nodes), vec![None; nodes]);
    edges.for_each(|(tail, head)| _ = sets.union(tail, head));
    (0..nodes as u32).map(|node| *least[sets.find_mut(node) as usize].get_or_insert(node)).collect()
}

fn strong_components(graph: &Graph, _: u32) -> (f64, Digest) {
    let run = || {
        let mut names = vec![0; graph.node_count()];
        TarjanScc::new()
            .run(graph, |members| members.iter().for_each(|&node| names[node as usize] = members[0]));
        names
    };
    // Its search is recursive.
    let thread = std::thread::Builder::new().stack_size((1 << 20) + 512 * graph.node_count());
    let (seconds, names) = std::thread::scope(|scope| {
        thread
            .spawn_scoped(scope, || median(run))
            .expect("a thread starts")
            .join()
            .expect("it does not panic")
    });
    (seconds, by_least((0..).zip(names)))
}

fn search(graph: &Graph, _: u32) -> (f64, Digest) {
    let (seconds, search) = median(|| {
        let mut search = Dfs::empty(graph);
        for root in nodes(graph) {
            search.move_to(root);
            while search.next(graph).is_some() {}
        }
        search
    });
    (seconds, nodes(graph).filter(|node| search.discovered.is_visited(node)).map(|node| (node, 0)).collect())
}
