//! Fixpoint, through its public API. All five algorithms run on the same labelled, weighted graph.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use fixpoint_algorithms::{Cc, Dfs, Lcc, Pattern, Sim, Sssp};
use fixpoint_core::model::Status;
use fixpoint_core::{Batch, Builder, Column, Error, Kind, Query, Reads};
use fixpoint_io::generate::{PATTERN, PATTERN_LABELS};

use crate::measure::{Algorithm, Digest, Ours, median};
use crate::widest::Widest;
use crate::workload::{Edge, Edit, Stream, Workload};

pub type Graph = fixpoint_core::Graph<u8, u32>;

pub fn build(labels: &[u8], edges: impl Iterator<Item = Edge>) -> Result<Graph> {
    let mut builder = Builder::new(Kind::Directed);
    builder.reserve(edges.size_hint().1.unwrap_or(0));
    for (node, &label) in (0..).zip(labels) {
        builder.set_node(node, label);
    }
    for (tail, head, weight) in edges {
        builder.insert_edge(tail, head, weight);
    }
    Ok(builder.build()?)
}

pub fn batch(edits: &[Edit]) -> Batch<u8, u32> {
    let mut batch = Batch::new();
    for edit in edits {
        match *edit {
            Edit::Insert((tail, head, weight)) => batch.insert_edge(tail, head, weight),
            Edit::Delete(tail, head) => batch.remove_edge(tail, head),
        };
    }
    batch
}

pub fn pattern() -> Result<Pattern<u8>> {
    Ok(Pattern::new(
        PATTERN_LABELS.map(|label| label as u8 - b'a'),
        PATTERN.map(|(tail, head)| (tail as usize, head as usize)),
    )?)
}

pub fn run(algorithm: Algorithm, workload: &Workload, stream: &Stream) -> Result<(Ours, Digest)> {
    let graph = build(&workload.labels, workload.before(stream))?;
    let (pattern, mut digest) = (pattern()?, vec![0; workload.labels.len()]);
    let ours = match algorithm {
        Algorithm::Sssp => follow(
            graph,
            stream,
            |graph| Sssp::run(graph, workload.source),
            |node, &distance| {
                digest[node.index()] = if distance == u32::MAX { u64::MAX } else { distance.into() };
            },
        ),
        Algorithm::Cc => follow(graph, stream, Cc::run, |node, least| digest[node.index()] = least.0.into()),
        Algorithm::Sim => follow(
            graph,
            stream,
            |graph| Sim::run(graph, pattern.clone()),
            |(node, key), &matches| {
                digest[node.index()] |= u64::from(matches) << key;
            },
        ),
        Algorithm::Dfs => follow(graph, stream, Dfs::run, |node, _| digest[node.index()] = 1),
        Algorithm::Lcc => {
            follow(graph, stream, Lcc::run, |node, counts| digest[node.index()] = counts.triangles)
        }
        Algorithm::Widest => follow(
            graph,
            stream,
            |graph| Widest::run(graph, workload.source),
            |node, &width| digest[node.index()] = width.into(),
        ),
    }?;
    Ok((ours, digest))
}

/// Times a query through a stream, then passes each final value to `each`.
pub fn follow<A: Status<Node: Reads<u8>, Edge: Reads<u32>>>(
    mut graph: Graph,
    stream: &Stream,
    run: impl Fn(&Graph) -> Result<Query<A>, Error>,
    mut each: impl FnMut(fixpoint_core::Variable<A>, &A::Value),
) -> Result<Ours> {
    let (mut query, mut ours) = (run(&graph)?, Ours::default());
    for edits in &stream.batches {
        let batch = batch(edits);
        let began = Instant::now();
        let applied = graph.apply(&batch)?;
        let edited = began.elapsed();
        let answer = query.update(&graph, &applied)?;
        let column: &Column<A> = A::column(&answer);
        column
            .changes()
            .for_each(|change| _ = black_box((change.variable, change.old.cloned(), change.new.cloned())));
        drop(applied);
        ours.batches.0.push(began.elapsed().as_secs_f64());
        ours.edits.0.push(edited.as_secs_f64());
        ours.recomputed += usize::from(answer.work().recomputed);
    }
    A::column(query.answer(&graph)?.fields()).iter().for_each(|(variable, value)| each(variable, value));
    let (seconds, fresh) = median(|| run(&graph));
    fresh?;
    Ok(Ours { batch_run: seconds, ..ours })
}
