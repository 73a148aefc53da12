//! The `dndtree` crate, a specialist in dynamic connectivity. It answers whether two nodes are connected, and neither
//! names components nor lists changes.

use std::collections::HashSet;
use std::hint::black_box;
use std::time::Instant;

use ::dndtree::DNDTree;
use anyhow::{Result, ensure};

use crate::measure::{Theirs, Times};
use crate::memory::Meter;
use crate::petgraph::least_nodes;
use crate::streams::{Chain, Edit};
use crate::workload::Workload;

/// Times it through each stream of a chain. It has no directions, so edits that a twin arc hides are left out for it.
pub fn run(workload: &Workload, chain: &Chain) -> Result<Vec<Theirs>> {
    let mut arcs: HashSet<_> = workload.before(chain).map(|(tail, head, _)| (tail, head)).collect();
    let edges =
        workload.before(chain).filter(|&(tail, head, _)| tail < head || !arcs.contains(&(head, tail)));
    let edges: Vec<_> = edges.map(|(tail, head, _)| (tail as usize, head as usize)).collect();
    let mut meter = Meter::start();
    let (nodes, mut results) = (workload.labels.len(), Vec::new());
    let mut tree = DNDTree::from_edges(nodes, &edges);
    for stream in &chain.streams {
        let mut is_seen = |edit: &Edit| {
            let (tail, head, inserts) = match *edit {
                Edit::Insert((tail, head, _)) => (tail, head, true),
                Edit::Delete(tail, head) => (tail, head, false),
            };
            let differs = if inserts { arcs.insert((tail, head)) } else { arcs.remove(&(tail, head)) };
            (differs && tail != head && !arcs.contains(&(head, tail))).then_some((
                tail as usize,
                head as usize,
                inserts,
            ))
        };
        let batches: Vec<Vec<_>> =
            stream.batches.iter().map(|edits| edits.iter().filter_map(&mut is_seen).collect()).collect();
        let time = |edits: &Vec<_>| {
            let began = Instant::now();
            for &(one, other, inserts) in edits {
                black_box(if inserts { tree.insert_edge(one, other) } else { tree.delete_edge(one, other) });
            }
            began.elapsed().as_secs_f64()
        };
        let (times, peak) = (Times(batches.iter().map(time).collect()), meter.peak());

        let least = least_nodes(nodes, arcs.iter().copied());
        let agrees = |node: usize| {
            let own = least[node] as usize;
            tree.query(node, own) && (own != node || node == 0 || !tree.query(node, 0))
        };
        ensure!((0..nodes).all(agrees), "dndtree's components are wrong in the {} stream", stream.size);
        results.push(Theirs { times, peak, answer: (0..).zip(least.into_iter().map(u64::from)).collect() });
        meter.resume(peak);
    }
    Ok(results)
}
