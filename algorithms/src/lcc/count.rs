//! Counting every triangle, once, from its corner of least degree (Schank and Wagner 2005).

use std::cmp::Reverse;

use fixpoint_core::step::Interrupt;
use fixpoint_core::{Direction, NodeId};
use rayon::prelude::*;

use super::{Clustering, Counts, share};

/// Rows are built in stretches of this many nodes.
const STRETCH: usize = 1024;

/// For a stretch of ranks: each one's neighbours of a lower rank, and its degree.
#[derive(Default)]
struct Rows {
    entries: Vec<u32>,
    ends: Vec<usize>,
    degrees: Vec<u32>,
}

#[derive(Clone)]
struct Worker {
    /// For each neighbour of the node in hand: one more than the triangles found in which it has the lowest rank.
    hits: Vec<u32>,
    triangles: Vec<u64>,
}

pub(super) fn count_all(scope: Counts<'_, '_>) -> Result<(), Interrupt> {
    let graph = scope.graph();
    // Hubs get the lowest ranks, so the entries that are probed most share a few cache lines.
    let mut nodes: Vec<_> =
        graph.nodes().map(|node| (Reverse(graph.degree(node, Direction::All)), node)).collect();
    nodes.par_sort_unstable();
    let mut ranks = vec![0; graph.node_bound()];
    (0..).zip(&nodes).for_each(|(rank, (_, node))| ranks[node.index()] = rank);

    let build = |stretch: &[(_, NodeId)]| {
        let mut rows = Rows::default();
        for &(_, node) in stretch {
            let (start, mut degree) = (rows.entries.len(), 0);
            let others = graph.neighbors(node).inspect(|_| degree += 1).map(|other| ranks[other.index()]);
            rows.entries.extend(others.filter(|&rank| rank < ranks[node.index()]));
            rows.entries[start..].sort_unstable();
            rows.ends.push(rows.entries.len());
            rows.degrees.push(degree);
        }
        rows
    };
    let stretches: Vec<_> = nodes.par_chunks(STRETCH).map(build).collect();
    let rows: Vec<&[u32]> = stretches
        .iter()
        .flat_map(|rows| {
            rows.ends.iter().scan(0, |start, &end| Some(&rows.entries[std::mem::replace(start, end)..end]))
        })
        .collect();
    scope.count(0, 4 * graph.edge_count() as u64)?;

    let worker = Worker { hits: vec![0; nodes.len()], triangles: vec![0; nodes.len()] };
    let mut workers = vec![worker; rayon::current_num_threads()];
    share(scope, &mut workers, nodes.len(), |worker, rank| worker.count_from(rank, &rows))?;
    let degrees = stretches.iter().flat_map(|rows| &rows.degrees);
    for (rank, (&(_, node), &degree)) in nodes.iter().zip(degrees).enumerate() {
        scope.set(
            node,
            Clustering { degree, triangles: workers.iter().map(|worker| worker.triangles[rank]).sum() },
        );
    }
    Ok(())
}

impl Worker {
    /// Counts the triangles whose highest rank is `rank`, and returns the number of entries read.
    fn count_from(&mut self, rank: usize, rows: &[&[u32]]) -> u64 {
        let (row, hits, mut read) = (rows[rank], &mut self.hits[..], 0);
        row.iter().for_each(|&other| hits[other as usize] = 1);
        for &middle in row.iter().skip(1) {
            let mut found = 0;
            for &lowest in rows[middle as usize] {
                let hit = u32::from(hits[lowest as usize] > 0);
                hits[lowest as usize] += hit;
                found += hit;
            }
            read += rows[middle as usize].len() as u64;
            self.triangles[middle as usize] += u64::from(found);
            self.triangles[rank] += u64::from(found);
        }
        for &other in row {
            self.triangles[other as usize] += u64::from(std::mem::take(&mut hits[other as usize]) - 1);
        }
        read
    }
}
