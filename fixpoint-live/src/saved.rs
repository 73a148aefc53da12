//! A live graph in a checkpoint. docs/checkpoints.md describes the payload, which never changes.

use std::path::Path;

use fixpoint_core::Graph;
use fixpoint_io::checkpoint::{self, Checkpoint, Fault};
use fixpoint_io::{Cause, Error, Names};
use serde_bytes::{ByteBuf, Bytes};

use crate::data::{EdgeData, NodeData};
use crate::graph::LiveGraph;

const IDENTITY: &str = "fixpoint-live/1";

impl<N: NodeData, E: EdgeData> LiveGraph<N, E> {
    /// Writes the graph, its names and its queries to a [checkpoint](checkpoint::save), with a `note` of your own, such
    /// as your place in a queue of batches. Meanwhile it holds the queries' saved form in memory.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. The previous one then stays.
    pub fn save(&self, path: impl AsRef<Path>, note: &str) -> Result<(), Error> {
        let queries: Result<Vec<_>, _> = self.queries.iter().map(|entry| entry.kept.to_bytes()).collect();
        let queries =
            queries.map_err(|cause| Error::new(path.as_ref().display().to_string(), None, cause))?;
        let queries = Vec::from_iter(
            queries.iter().chain(&self.dormant).map(|parts| parts.each_ref().map(|it| Bytes::new(it))),
        );
        checkpoint::save(path, IDENTITY, &(note, self.names(), &self.labels.texts, &self.graph, queries))
    }

    /// The graph that was [saved](Self::save), and the note. `N` and `E` must be what they were.
    ///
    /// [Ask](Self::keep) for its queries again before the first batch, and each goes on from its saved answer. A query is
    /// known by its algorithm's [name](fixpoint_core::Fixpoint::NAME), sources and parameters, so change that name when
    /// you change its functions.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, or holds something else.
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, String), Error> {
        let refuse = |cause: Cause| Error::new(path.as_ref().display().to_string(), None, cause);
        let checkpoint = Checkpoint::open(&path)?;
        if checkpoint.identity() != IDENTITY {
            let reason = format!("the checkpoint is not {IDENTITY:?}, but {:.80?}", checkpoint.identity());
            return Err(refuse(Cause::Refused(reason)));
        }
        let (note, names, labels, graph, queries): (_, Names, _, Graph<N, E>, Vec<[ByteBuf; 2]>) =
            checkpoint.read()?;
        if graph.view().node_bound() > names.len() {
            return Err(refuse(Fault::Damaged("a node has no name").into()));
        }
        let mut live = Self::__from_parts(graph, names, labels);
        live.dormant = queries.into_iter().map(|parts| parts.map(ByteBuf::into_vec)).collect();
        Ok((live, note))
    }
}
