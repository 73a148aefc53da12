//! The two ways into a cluster's run. Each joins first, so that a process that fails to load can tell the others.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use fixpoint_core::{Kind, NodeId};
use fixpoint_io::checkpoint::Checkpoint;
use fixpoint_io::{Edge, Names, Weight};
use fixpoint_timely::{Cluster, SharedQuery};

use super::member::{Divisible, Member, Meter, SharedState};
use super::options::Seat;
use super::peers::{Peers, refusal};
use super::shelf;
use crate::algorithms::{Adapter, Ask, Bfs, Cc, KCore, Question, Sim, Sssp, StableCc, Widest};
use crate::arguments::{Call, OwnOptions, Resume, RunOptions};
use crate::dataset::{Dataset, Filter};
use crate::failure::{Failure, describe, say};
use crate::feed::Feed;
use crate::files::Files;
use crate::limits::Limits;
use crate::payload;
use crate::progress::Phase;
use crate::run::Start;
use crate::start::{inputs, prepare};

/// Keeps a process's edges, and digests all of them.
struct Sieve<'a> {
    cluster: &'a Cluster,
    keeps: fn(&Cluster, Kind, NodeId, NodeId) -> bool,
    digest: u64,
}

impl Filter for Sieve<'_> {
    #[inline]
    fn keeps<W: Weight>(&mut self, kind: Kind, edge: Edge<W>) -> bool {
        let ends = u64::from(edge.tail.0) << 32 | u64::from(edge.head.0);
        for word in [ends, edge.weight.number().map_or(0, f64::to_bits)] {
            self.digest = (self.digest ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        }
        (self.keeps)(self.cluster, kind, edge.tail, edge.head)
    }

    fn expects(&self, edges: usize) -> usize {
        edges.min(edges / self.cluster.processes() * 2)
    }

    fn nodes(&self, named: usize) -> Range<u32> {
        0..named as u32
    }
}

fn join(seat: Seat<'_>, files: Files<'_>, options: &RunOptions) -> Result<Peers, Failure> {
    let peers = Peers::join(seat.config(&options.output)?)?;
    let saves = options.checkpoints.save.as_deref().map(|file| shelf::paths(file, seat.process));
    let mut files = files;
    files.inputs.push(seat.hosts);
    let outputs = saves.iter().flatten().map(|path| ("--save", path.as_path())).collect();
    peers.agree(prepare(Files { outputs, ..files }, options))?;
    Ok(peers)
}

/// The batches of `--updates`, which only process 0 reads.
fn updates<W: Weight>(peers: &Peers, options: &RunOptions) -> Result<Option<Feed<W>>, Failure> {
    peers.agree(if peers.leads() { Feed::updates(&options.updates).map_err(Failure::from) } else { Ok(None) })
}

pub fn afresh<A: Adapter<Algorithm: Divisible>>(
    call: &Call<A::Options>,
    seat: Seat<'_>,
) -> Result<(), Failure> {
    let peers = &join(seat, Files { inputs: inputs(call), ..Files::default() }, &call.run)?;
    let phase = Phase::start("reading the graph");
    let (feed, (mut dataset, edges)) = match call.time.timing() {
        None => (updates(peers, &call.run)?, load::<A>(peers, call)?),
        Some(timing) => {
            let log = peers.leads().then(|| Feed::log(&call.graph, &timing, call.own.source())).transpose();
            let (feed, kind) = peers.agree(log.map_err(Failure::from))?.unzip();
            let (file, kind) = (
                call.graph.graph.display().to_string(),
                peers.announce(kind).expect("process 0 has read the log"),
            );
            let dataset = Dataset::without_edges(&file, kind, &call.graph, A::WEIGHTS, call.own.source());
            (feed, (peers.agree(dataset.map_err(Failure::from))?, 0))
        }
    };
    let question = peers.agree(call.own.ask(&mut dataset).map_err(Failure::from))?;
    let digests = peers.gather((edges, digest(&dataset, &question)));
    if let Some(other) = digests.iter().position(|digest| *digest != digests[0]) {
        return Err(Failure::Other(format!(
            "{}: process {other} has read another graph, other labels or another pattern than process 0",
            dataset.file
        )));
    }
    drop(phase);

    let phase = Phase::start("computing batch 0");
    let Question { adapter, sources, params } = question;
    let (limits, meter) =
        (Limits { memory: call.own.memory_limit(), work: call.work_limit }, Meter::start(peers));
    let query = SharedQuery::new(&mut peers.cluster(), &dataset.graph, sources, params, limits.options());
    let query = query.map_err(|error| {
        Failure::Other(format!("{}: {}", dataset.file, describe(&refusal(error), &dataset.names)))
    })?;
    let state = SharedState::new(dataset, adapter, query, limits, 0);
    let cost = meter.finish(peers, state.answer().work());
    drop(phase);
    Member::serve(peers, state, Start::Afresh(cost), feed, &call.run)
}

type Data<A> = Dataset<<A as Adapter>::Node, <A as Adapter>::Weight>;

/// This process's share of the graph, and a digest of all its edges.
fn load<A: Adapter<Algorithm: Divisible>>(
    peers: &Peers,
    call: &Call<A::Options>,
) -> Result<(Data<A>, u64), Failure> {
    let cluster = peers.cluster();
    let mut sieve = Sieve {
        cluster: &cluster,
        keeps: |cluster, kind, tail, head| cluster.keeps::<A::Algorithm>(kind, tail, head),
        digest: 1,
    };
    let loaded = Dataset::load_part(&call.graph, A::WEIGHTS, &mut sieve);
    let digest = sieve.digest;
    drop(cluster);
    let (dataset, summary, differing) = peers.agree(loaded.map_err(Failure::from))?;
    say(format_args!("{} in this process ({summary})", dataset.size()));
    // Two processes may have met the same ones, so there is no count.
    if peers.gather(differing > 0).contains(&true) && peers.leads() {
        dataset.warn_of_parallel("parallel edges");
    }
    Ok((dataset, digest))
}

/// A digest of what every process must have alike: the names, the labels and the question.
fn digest<A: Adapter>(dataset: &Data<A>, question: &Question<A>) -> u64 {
    let (mut hasher, graph) = (DefaultHasher::new(), dataset.graph.view());
    let all_names: [Option<&Names>; 3] =
        [Some(&dataset.names), Some(&dataset.labels), question.adapter.pattern_nodes()];
    for names in all_names.into_iter().flatten() {
        (0..names.len() as u32).for_each(|node| names.name(NodeId(node)).hash(&mut hasher));
    }
    let labels: Vec<_> = graph.nodes().map(|node| graph.node(node)).collect();
    postcard::to_stdvec(&(graph.kind(), labels, &question.params)).ok().hash(&mut hasher);
    hasher.finish()
}

pub fn resume(call: &Resume, seat: Seat<'_>) -> Result<(), Failure> {
    let own = shelf::paths(&call.checkpoint, seat.process);
    let peers = &join(seat, Files { checkpoint: Some(&own[0]), ..Files::default() }, &call.run)?;
    let phase = Phase::start("reading the checkpoint");
    let (stamp, checkpoint) = shelf::last_common(peers, &call.checkpoint)?;
    let resume = match stamp.algorithm.as_str() {
        Sssp::COMMAND => resume_as::<Sssp>,
        Bfs::COMMAND => resume_as::<Bfs>,
        Widest::COMMAND => resume_as::<Widest>,
        Cc::COMMAND => resume_as::<Cc>,
        StableCc::COMMAND => resume_as::<StableCc>,
        Sim::COMMAND => resume_as::<Sim>,
        KCore::COMMAND => resume_as::<KCore>,
        other => {
            let file = call.checkpoint.display();
            return Err(Failure::Other(format!(
                "{file}: the checkpoint is of the algorithm {other:?}, which this release cannot run on a cluster"
            )));
        }
    };
    resume(peers, checkpoint, call, phase)
}

fn resume_as<A: Adapter<Algorithm: Divisible>>(
    peers: &Peers,
    checkpoint: Checkpoint,
    call: &Resume,
    phase: Phase,
) -> Result<(), Failure> {
    let feed = updates(peers, &call.run)?;
    let (state, next) = peers.agree(payload::restore::<A, _>(&checkpoint, call, peers.share()))?;
    drop(checkpoint);
    drop(phase);
    if peers.leads() {
        say(format_args!("{}: resuming before batch {next}", call.checkpoint.display()));
    }
    Member::serve(peers, state, Start::Resumed { next }, feed, &call.run)
}
