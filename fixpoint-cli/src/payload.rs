//! What the command keeps in a checkpoint.
//!
//! The structs here are the format, which docs/checkpoints.md describes. They never change: another form takes
//! another [`VERSION`], and these stay to read the old one.

use std::borrow::Cow;
use std::path::Path;

use fixpoint_core::Graph;
use fixpoint_io::checkpoint::{self, Checkpoint};
use fixpoint_io::{Cause, Error, Names};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::algorithms::{Adapter, Ask, Settings};
use crate::arguments::Resume;
use crate::dataset::Dataset;
use crate::failure::Failure;
use crate::limits::Limits;
use crate::state::{Engine, State};

/// An identity is this, the version and the algorithm, with a slash between them.
const WRITER: &str = "fixpoint-command";
const VERSION: u32 = 1;
/// How the identity of one process's checkpoint begins.
pub const CLUSTER_WRITER: &str = "fixpoint-cluster";

/// A process, and how many there are.
pub type Share = (u32, u32);
pub const WHOLE: Share = (0, 1);

#[derive(Serialize, Deserialize)]
struct Payload<'a, G, Q> {
    head: Head<'a>,
    graph: G,
    query: Q,
}

/// The part that is alike for all algorithms.
#[derive(Serialize, Deserialize)]
struct Head<'a> {
    /// Whose share of the graph this is, and of how many. The whole graph is share 0 of 1.
    process: u32,
    processes: u32,
    /// The last batch that was applied, and the number of the one to come.
    batch: u64,
    next_batch: u64,
    work_limit: Option<u64>,
    memory_limit: Option<u64>,
    parents: bool,
    nodes: Cow<'a, Names>,
    labels: Cow<'a, Names>,
    pattern_nodes: Option<Cow<'a, Names>>,
}

pub fn save<A: Adapter>(state: &State<A>, path: &Path, next: i64) -> Result<(), Error> {
    save_share(state, path, next, WHOLE, &format!("{WRITER}/{VERSION}/{}", A::COMMAND))
}

pub fn save_share<A: Adapter, Q: Engine<A::Algorithm> + Serialize>(
    state: &State<A, Q>,
    path: &Path,
    next: i64,
    (process, processes): Share,
    identity: &str,
) -> Result<(), Error> {
    let head = Head {
        process,
        processes,
        batch: state.batch as u64,
        next_batch: next as u64,
        work_limit: state.limits.work,
        memory_limit: state.limits.memory,
        parents: state.adapter.has_parents(),
        nodes: Cow::Borrowed(&state.dataset.names),
        labels: Cow::Borrowed(&state.dataset.labels),
        pattern_nodes: state.adapter.pattern_nodes().map(Cow::Borrowed),
    };
    let payload = Payload { head, graph: &state.dataset.graph, query: &state.query };
    checkpoint::save(path, identity, &payload)
}

const SHARE: &str = "the checkpoint is one process's share: resume it with --hosts and --process, and without the \
                     index in its name";

/// The algorithm in an identity, or the reason why the checkpoint is not for this command.
pub fn algorithm(identity: &str) -> Result<&str, String> {
    let parts = identity.strip_prefix(WRITER).and_then(|rest| rest.strip_prefix('/')?.split_once('/'));
    match parts.and_then(|(version, algorithm)| Some((version.parse::<u32>().ok()?, algorithm))) {
        Some((VERSION, algorithm)) => Ok(algorithm),
        Some((version, _)) if version > VERSION => Err(format!(
            "the checkpoint holds version {version} of the command's state, which needs a newer release: this one \
             reads version {VERSION}"
        )),
        _ if identity.starts_with(CLUSTER_WRITER) => Err(SHARE.into()),
        _ => Err(format!("the checkpoint was saved by another program, as {identity:.80?}")),
    }
}

/// The saved state under the options of `call`, and the number of the next batch.
pub fn restore<A: Adapter, Q: Engine<A::Algorithm> + DeserializeOwned>(
    checkpoint: &Checkpoint,
    call: &Resume,
    share: Share,
) -> Result<(State<A, Q>, i64), Failure> {
    let file = call.checkpoint.display().to_string();
    let refuse = |reason| Error::new(&file, None, Cause::Refused(reason));
    let damaged = |what: &str| refuse(format!("the checkpoint is damaged: {what}"));
    let Payload::<Graph<A::Node, A::Weight>, Q> { head, graph, query } = checkpoint.read()?;
    if (head.process, head.processes) != share {
        let Head { process, processes, .. } = head;
        return Err(refuse(format!(
            "the checkpoint holds only the share of process {process} of {processes}"
        ))
        .into());
    }
    let checks = [
        (head.batch < head.next_batch && head.next_batch < 1 << 62, "its batch numbers are out of range"),
        (graph.view().node_bound() <= head.nodes.len(), "a node has no name"),
        (
            query.local().sources().as_slice().iter().all(|source| source.index() < head.nodes.len()),
            "the source has no name",
        ),
        (query.local().answer(&graph).is_ok(), "its result belongs to another graph"),
    ];
    if let Some((_, what)) = checks.into_iter().find(|(holds, _)| !holds) {
        return Err(damaged(what).into());
    }

    let settings = Settings {
        parents: head.parents || call.parents,
        from: call.from.clone(),
        pattern_nodes: head.pattern_nodes.map(Cow::into_owned),
    };
    let adapter = A::Options::recall(settings, query.local())
        .ok_or_else(|| damaged("its source or pattern is missing"))?;
    let unused = [
        ("--parents", call.parents && !adapter.has_parents()),
        ("--from", call.from.is_some() && !A::HAS_FROM),
    ];
    if let Some((option, _)) = unused.into_iter().find(|&(_, is_unused)| is_unused) {
        return Err(Failure::Usage(format!(
            "{file} is a checkpoint of {}, which has no {option}",
            A::COMMAND
        )));
    }
    let limits = Limits {
        memory: call.memory.memory_limit.or(head.memory_limit),
        work: call.work_limit.or(head.work_limit),
    };
    let dataset =
        Dataset::from_parts(file, graph, head.nodes.into_owned(), head.labels.into_owned(), A::WEIGHTS);
    Ok((State::new(dataset, adapter, query, limits, head.batch as i64), head.next_batch as i64))
}
