//! Recomputing with petgraph, on its fastest graph type. Building that graph is not timed.

use anyhow::{Result, anyhow};
use petgraph::algo::{connected_components, dijkstra};
use petgraph::csr::Csr;
use petgraph::unionfind::UnionFind;
use petgraph::visit::{Dfs, VisitMap};

use crate::measure::{Algorithm, Digest, median};
use crate::workload::{Stream, Workload};

/// The seconds of one run on the graph after the stream, and its answer; `None` if petgraph lacks the algorithm.
pub fn run(algorithm: Algorithm, workload: &Workload, stream: &Stream) -> Result<Option<(f64, Digest)>> {
    if matches!(algorithm, Algorithm::Sim | Algorithm::Lcc | Algorithm::Widest) {
        return Ok(None);
    }
    let (edges, nodes) = (workload.after(stream), 0..workload.labels.len() as u32);
    let mut graph: Csr<(), u32> = Csr::from_sorted_edges(&edges).map_err(|error| anyhow!("{error:?}"))?;
    while graph.node_count() < nodes.len() {
        graph.add_node(());
    }
    Ok(Some(match algorithm {
        Algorithm::Sssp => {
            let (seconds, distances) =
                median(|| dijkstra(&graph, workload.source, None, |edge| *edge.weight()));
            (
                seconds,
                nodes
                    .map(|node| distances.get(&node).map_or(u64::MAX, |&distance| distance.into()))
                    .collect(),
            )
        }
        Algorithm::Cc => {
            // The timed function returns only the number of components, so their members are found again.
            let (seconds, _) = median(|| connected_components(&graph));
            let (mut sets, mut least) = (UnionFind::new(nodes.len()), vec![None; nodes.len()]);
            edges.iter().for_each(|&(tail, head, _)| _ = sets.union(tail, head));
            (
                seconds,
                nodes.map(|node| *least[sets.find_mut(node) as usize].get_or_insert(node.into())).collect(),
            )
        }
        _ => {
            let (seconds, search) = median(|| {
                let mut search = Dfs::empty(&graph);
                for root in nodes.clone() {
                    search.move_to(root);
                    while search.next(&graph).is_some() {}
                }
                search
            });
            (seconds, nodes.map(|node| search.discovered.is_visited(&node).into()).collect())
        }
    }))
}
