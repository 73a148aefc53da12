//! Single updates to all-pairs distances, beside recomputing them.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use fixpoint_algorithms::Apsp;
use fixpoint_core::Kind;
use petgraph::csr::Csr;
use rayon::prelude::*;

use crate::measure::{Times, median, on_threads};
use crate::ours::{batch, build};
use crate::report::{figure, header};
use crate::streams::Edit;

const NODES: u32 = 2_000;
const EDGES: usize = 16_000;
const UPDATES: usize = 2_000;

/// Insertions and deletions alternate on a uniform random graph with weights from 1 to 255.
pub fn run(threads: &[usize]) -> Result<()> {
    println!("# apsp: {NODES} nodes, {EDGES} edges, {UPDATES} updates of each kind\n");
    header(
        "threads | our batch run ms | update | mean µs | 99th % µs | pairs changed | × batch run | petgraph ms | × petgraph",
    );
    for &threads in threads {
        on_threads(threads, || measure(threads))?;
    }
    Ok(())
}

fn measure(threads: usize) -> Result<()> {
    let (mut random, mut drawn) = (fastrand::Rng::with_seed(1), BTreeMap::new());
    while drawn.len() < EDGES + UPDATES {
        let (tail, head) = (random.u32(..NODES), random.u32(..NODES));
        if tail != head {
            drawn.insert((tail, head), random.u32(1..=255));
        }
    }
    let mut edges: Vec<_> = drawn.into_iter().map(|((tail, head), weight)| (tail, head, weight)).collect();
    random.shuffle(&mut edges);
    let spare = edges.split_off(EDGES);
    let mut graph = build(Kind::Directed, &[0; NODES as usize], edges.iter().copied())?;
    let mut query = Apsp::run(&graph)?;

    let (mut times, mut changed) = ([Times::default(), Times::default()], [0, 0]);
    for (&new, &(tail, head, _)) in spare.iter().zip(&edges) {
        for (kind, edit) in [Edit::Insert(new), Edit::Delete(tail, head)].into_iter().enumerate() {
            let batch = batch(&[edit]);
            let began = Instant::now();
            let applied = graph.apply(&batch)?;
            let answer = query.update(&graph, &applied)?;
            changed[kind] += answer
                .distance
                .changes()
                .inspect(|change| _ = black_box((change.variable, change.new.copied())))
                .count();
            times[kind].0.push(began.elapsed().as_secs_f64());
        }
    }
    let (batch_run, fresh) = median(|| Apsp::run(&graph));
    fresh?;
    let theirs: Vec<_> = graph.view().edges().map(|(tail, head, &weight)| (tail.0, head.0, weight)).collect();
    let theirs: Csr<(), u32> = Csr::from_sorted_edges(&theirs).map_err(|error| anyhow!("{error:?}"))?;
    let from = |source| petgraph::algo::dijkstra(&theirs, source, None, |edge| *edge.weight());
    let (petgraph, rows) = median(|| (0..NODES).into_par_iter().map(from).collect::<Vec<_>>());
    let distances = &query.answer(&graph)?.fields().distance;
    let agree = distances
        .iter()
        .all(|((source, node), distance)| rows[source.index()].get(&node.0) == Some(distance));
    ensure!(
        agree && distances.iter().count() == rows.iter().map(|row| row.len()).sum::<usize>(),
        "petgraph's answer differs"
    );
    for ((name, times), changed) in ["insertion", "deletion"].iter().zip(&times).zip(changed) {
        let [run, mean, slow, ratio] =
            [1e3 * batch_run, 1e6 * times.mean(), 1e6 * times.percentile(99), batch_run / times.mean()]
                .map(figure);
        let [theirs, lead] = [1e3 * petgraph, petgraph / times.mean()].map(figure);
        println!(
            "| {threads} | {run} | {name} | {mean} | {slow} | {} | {ratio} | {theirs} | {lead} |",
            changed / UPDATES
        );
    }
    Ok(())
}
