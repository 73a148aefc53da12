//! What the command keeps in a checkpoint.
//!
//! The structs here are the format, which docs/checkpoints.md describes. They never change: another form takes
//! another [`VERSION`], and these stay to read the old one.

use std::borrow::Cow;

use fixpoint_core::{Graph, NodeId, Query};
use fixpoint_io::{Cause, Error, Names};
use fixpoint_live::{EdgeData, LiveGraph, NodeData};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::bookmark::Bookmark;
use crate::launch::{EdgeOf, Live, NodeOf, Runnable, Saved};
use crate::limits::Limits;
use crate::machine::Standing;
use crate::peers::Share;

/// An identity is this, the version and the algorithm, with a slash between them.
const WRITER: &str = "fixpoint-command";
const VERSION: u32 = 1;
/// How the identity of one process's checkpoint begins.
pub const CLUSTER_WRITER: &str = "fixpoint-cluster";

/// The share of one machine.
pub const WHOLE: Share = (0, 1);

#[derive(Serialize, Deserialize)]
pub struct Payload<'a, G, Q> {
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

/// What a payload holds, ready to run.
pub struct Parts<G, Q> {
    pub graph: G,
    pub query: Q,
    pub keys: Option<Names>,
    pub standing: Standing,
}

pub fn identity(algorithm: &str, bookmark: Bookmark) -> String {
    format!("{WRITER}/{VERSION}/{algorithm}{bookmark}")
}

pub fn of<'a, N: NodeData, E: EdgeData, Q>(
    live: &'a LiveGraph<N, E>,
    query: &'a Q,
    keys: Option<&'a Names>,
    standing: &Standing,
    (process, processes): Share,
) -> Payload<'a, &'a Graph<N, E>, &'a Q> {
    let (graph, labels) = live.__parts();
    let head = Head {
        process,
        processes,
        batch: standing.batch as u64,
        next_batch: standing.next as u64,
        work_limit: standing.limits.work,
        memory_limit: standing.limits.memory,
        parents: standing.parents,
        nodes: Cow::Borrowed(live.names()),
        labels: Cow::Borrowed(labels),
        pattern_nodes: keys.map(Cow::Borrowed),
    };
    Payload { head, graph, query }
}

const SHARE: &str = "the checkpoint is one process's share: resume it with --hosts and --process, and without the \
                     index in its name";

/// The algorithm and the bookmark in an identity, or the reason why the checkpoint is not for this command.
pub fn algorithm(identity: &str) -> Result<(&str, Bookmark), String> {
    let parts = identity.strip_prefix(WRITER).and_then(|rest| rest.strip_prefix('/')?.split_once('/'));
    match parts.and_then(|(version, algorithm)| Some((version.parse::<u32>().ok()?, algorithm))) {
        Some((VERSION, rest)) => Bookmark::split(rest)
            .ok_or_else(|| format!("the checkpoint needs a newer release, which can read {rest:.80?}")),
        Some((version, _)) if version > VERSION => Err(format!(
            "the checkpoint holds version {version} of the command's state, which needs a newer release: this one \
             reads version {VERSION}"
        )),
        _ if identity.starts_with(CLUSTER_WRITER) => Err(SHARE.into()),
        _ => Err(format!("the checkpoint was saved by another program, as {identity:.80?}")),
    }
}

/// Reads a checkpoint whose query is a `Q`, from which `local` gets this process's own.
pub fn read<A: Runnable, Q: DeserializeOwned>(
    saved: &Saved<'_>,
    local: fn(&Q) -> &Query<A>,
) -> Result<Parts<Live<A>, Q>, Error> {
    let payload: Payload<'_, Graph<NodeOf<A>, EdgeOf<A>>, Q> = saved.checkpoint.read()?;
    let query = local(&payload.query);
    let held = [query.sources().as_slice(), &A::nodes_in(query.params())].concat();
    payload.head.check(
        saved,
        payload.graph.view().node_bound(),
        &held,
        query.answer(&payload.graph).is_ok(),
    )?;
    Ok(payload.into_parts(saved.limits))
}

impl<N: NodeData, E: EdgeData, Q> Payload<'_, Graph<N, E>, Q> {
    /// `limits` replace the saved ones.
    pub fn into_parts(self, limits: Limits) -> Parts<LiveGraph<N, E>, Q> {
        let Self { head, graph, query } = self;
        let limits =
            Limits { memory: limits.memory.or(head.memory_limit), work: limits.work.or(head.work_limit) };
        let (batch, next) = (head.batch as i64, head.next_batch as i64);
        Parts {
            graph: LiveGraph::__from_parts(graph, head.nodes.into_owned(), head.labels.into_owned()),
            query,
            keys: head.pattern_nodes.map(Cow::into_owned),
            standing: Standing { batch, next, limits, parents: head.parents, bookmark: Bookmark::default() },
        }
    }
}

impl Head<'_> {
    /// Holds it against the graph's bound, the nodes that the query holds, and whether the two are in step.
    fn check(&self, saved: &Saved<'_>, bound: usize, held: &[NodeId], is_in_step: bool) -> Result<(), Error> {
        let refuse = |reason| Err(Error::new(&saved.file, None, Cause::Refused(reason)));
        let Self { process, processes, .. } = *self;
        if (process, processes) != saved.peers.share() {
            return refuse(format!(
                "the checkpoint holds only the share of process {process} of {processes}"
            ));
        }
        let checks = [
            (self.batch < self.next_batch && self.next_batch < 1 << 62, "its batch numbers are out of range"),
            (bound <= self.nodes.len(), "a node has no name"),
            (held.iter().all(|node| node.index() < self.nodes.len()), "the source has no name"),
            (is_in_step, "its result belongs to another graph"),
        ];
        let fault = checks.into_iter().find(|(holds, _)| !holds);
        fault.map_or(Ok(()), |(_, what)| refuse(format!("the checkpoint is damaged: {what}")))
    }
}
