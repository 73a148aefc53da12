//! Fixpoint, through its public API. All five algorithms run on the same labelled, weighted graph.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fixpoint_algorithms::{Cc, Dfs, KCore, Lcc, PageRank, Pattern, Scc, Sim, Sssp, StableCc, Walk};
use fixpoint_core::model::Status;
use fixpoint_core::{Batch, Builder, Column, Kind, Query, Reads};
use fixpoint_io::generate::{PATTERN, PATTERN_LABELS};

use crate::forest;
use crate::measure::{Algorithm, Digest, Ours, by_least, median};
use crate::memory::Meter;
use crate::streams::{Chain, Edge, Edit};
use crate::widest::Widest;
use crate::workload::Workload;

pub type Graph = fixpoint_core::Graph<u8, u32>;

pub fn build(kind: Kind, labels: &[u8], edges: impl Iterator<Item = Edge>) -> Result<Graph> {
    let mut builder = Builder::new(kind);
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

/// What one batch cost.
pub struct Cost {
    /// The seconds of the graph edit, the update, and reading the change list.
    pub total: f64,
    /// The seconds of the graph edit alone.
    pub edit: f64,
    pub recomputed: bool,
    pub changed: u64,
}

/// A query of any of the algorithms.
pub trait Live {
    fn apply(&mut self, graph: &mut Graph, edits: &[Edit]) -> Result<Cost>;

    /// The answer. A search has many right ones, so this checks its certificate.
    fn digest(&self, graph: &Graph) -> Result<Digest>;
}

struct Running<A: Status> {
    query: Query<A>,
    digest: fn(&Graph, &Column<A>) -> Result<Digest>,
}

impl<A: Status<Node: Reads<u8>, Edge: Reads<u32>>> Live for Running<A> {
    fn apply(&mut self, graph: &mut Graph, edits: &[Edit]) -> Result<Cost> {
        let batch = batch(edits);
        let began = Instant::now();
        let applied = graph.apply_to(&batch, &mut [&mut self.query])?;
        let updated = began.elapsed();
        let answer = self.query.answer(graph)?;
        let column: &Column<A> = A::column(&answer);
        column
            .changes()
            .for_each(|change| _ = black_box((change.variable, change.old.cloned(), change.new.cloned())));
        drop(applied);
        let (total, work) = (began.elapsed().as_secs_f64(), answer.work());
        let edit = updated.saturating_sub(work.scope_time + work.step_time).as_secs_f64();
        Ok(Cost { total, edit, recomputed: work.recomputed, changed: work.changed })
    }

    fn digest(&self, graph: &Graph) -> Result<Digest> {
        (self.digest)(graph, A::column(self.query.answer(graph)?.fields()))
    }
}

/// Runs an algorithm from scratch.
pub fn start(algorithm: Algorithm, graph: &Graph, source: u32) -> Result<Box<dyn Live>> {
    Ok(match algorithm {
        Algorithm::Sssp => Box::new(Running::<Sssp<u32>> {
            query: Sssp::run(graph, source)?,
            digest: |_, distances| {
                let reached = distances.iter().filter(|&(_, &distance)| distance != u32::MAX);
                Ok(reached.map(|(node, &distance)| (node.0, distance.into())).collect())
            },
        }),
        Algorithm::Cc => Box::new(Running::<Cc> {
            query: Cc::run(graph)?,
            digest: |_, least| Ok(least.iter().map(|(node, least)| (node.0, least.0.into())).collect()),
        }),
        Algorithm::Sim => Box::new(Running::<Sim<u8>> {
            query: Sim::run(graph, pattern()?)?,
            digest: |_, pairs| {
                let matches = pairs.iter().filter(|&(_, &matches)| matches);
                Ok(matches.map(|((node, key), _)| (node.0, key as u64)).collect())
            },
        }),
        Algorithm::Dfs => Box::new(Running::<Dfs> {
            query: Dfs::run(graph)?,
            digest: |graph, parents| {
                forest::check(graph, parents)?;
                Ok(parents.iter().map(|(node, _)| (node.0, 0)).collect())
            },
        }),
        Algorithm::Lcc => Box::new(Running::<Lcc> {
            query: Lcc::run(graph)?,
            digest: |_, counts| {
                let triangles = counts.iter().map(|(node, counts)| (node.0, counts.triangles));
                Ok(triangles.filter(|&(_, triangles)| triangles > 0).collect())
            },
        }),
        Algorithm::Kcore => Box::new(Running::<KCore> {
            query: KCore::run(graph)?,
            digest: |_, cores| Ok(cores.iter().map(|(node, &core)| (node.0, core.into())).collect()),
        }),
        Algorithm::StableCc => Box::new(Running::<StableCc> {
            query: StableCc::run(graph)?,
            digest: |_, leaders| Ok(by_least(leaders.iter().map(|(node, leader)| (node.0, leader)))),
        }),
        Algorithm::Scc => Box::new(Running::<Scc> {
            query: Scc::run(graph)?,
            digest: |_, names| Ok(by_least(names.iter().map(|(node, name)| (node.0, name)))),
        }),
        Algorithm::Pagerank => Box::new(Running::<PageRank> {
            query: PageRank::run(graph, Walk::new())?,
            digest: |graph, ranks| {
                let precise = PageRank::run(graph, Walk::new().tolerance(1e-7))?;
                let precise = &precise.answer(graph)?.fields().rank;
                let error: f64 = ranks.iter().map(|(node, rank)| (rank - precise[node]).abs()).sum();
                ensure!(error <= Walk::new().tolerance, "the ranks are off by {error}");
                Ok(ranks.iter().map(|(node, _)| (node.0, 0)).collect())
            },
        }),
        Algorithm::Widest => Box::new(Running::<Widest> {
            query: Widest::run(graph, source)?,
            digest: |_, widths| Ok(widths.iter().map(|(node, &width)| (node.0, width.into())).collect()),
        }),
    })
}

/// Fails unless a run from scratch gives this answer.
pub fn verify(algorithm: Algorithm, graph: &Graph, source: u32, answer: Digest) -> Result<()> {
    // A search's digest has passed its certificate, which a fresh run could add nothing to.
    if algorithm != Algorithm::Dfs {
        let fresh = start(algorithm, graph, source)?.digest(graph)?;
        ensure!(fresh == answer, "{algorithm} differs from a fresh run");
    }
    Ok(())
}

/// How to check one stream.
#[derive(Clone, Copy)]
pub struct Check {
    /// Whether to compare its end with a run from scratch. The end of a chain always is.
    pub fresh: bool,
    /// After how many batches a peer stopped.
    pub stop: Option<usize>,
}

/// Times a query through each stream of a chain.
pub fn run(algorithm: Algorithm, workload: &Workload, chain: &Chain, checks: &[Check]) -> Result<Vec<Ours>> {
    let (mut meter, source) = (Meter::start(), workload.source);
    let mut graph = build(workload.kind, &workload.labels, workload.before(chain))?;
    let (mut query, mut results) = (start(algorithm, &graph, source)?, Vec::new());
    for (stream, check) in chain.streams.iter().zip(checks) {
        let (mut ours, place) = (Ours::default(), || format!("in the {} stream", stream.size));
        for (done, edits) in (1..).zip(&stream.batches) {
            let cost = query.apply(&mut graph, edits).with_context(place)?;
            ours.batches.0.push(cost.total);
            ours.edits.0.push(cost.edit);
            ours.recomputed += usize::from(cost.recomputed);
            ours.changed += cost.changed;
            if check.stop == Some(done) {
                ours.answer_at_stop = Some(query.digest(&graph).with_context(place)?);
            }
        }
        ours.peak = meter.peak();
        ours.answer = query.digest(&graph).with_context(place)?;
        if results.len() + 1 < chain.streams.len() {
            if check.fresh {
                verify(algorithm, &graph, source, ours.answer).with_context(place)?;
            }
            meter.resume(ours.peak);
            results.push(ours);
        } else {
            let (batch_run, fresh) = median(|| start(algorithm, &graph, source));
            ensure!(
                fresh?.digest(&graph)? == ours.answer,
                "{algorithm} differs from a fresh run {}",
                place()
            );
            results.push(ours);
            results.iter_mut().for_each(|ours| ours.batch_run = batch_run);
        }
    }
    Ok(results)
}
