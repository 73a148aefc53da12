//! A live graph in a checkpoint. docs/checkpoints.md describes the payload, which never changes.

use std::borrow::Cow;
use std::path::Path;

use fixpoint_core::Graph;
use fixpoint_io::checkpoint::{self, Checkpoint, Fault};
use fixpoint_io::{Cause, Error, Names};
use serde::Serialize;
use serde_bytes::ByteBuf;

use crate::data::{EdgeData, NodeData};
use crate::graph::LiveGraph;

const IDENTITY: &str = "fixpoint-live/1";

/// A query's question or its answer, which is written as a whole and not byte by byte.
#[derive(Serialize)]
#[serde(transparent)]
struct Part<'a>(#[serde(with = "serde_bytes")] Cow<'a, [u8]>);

impl<N: NodeData, E: EdgeData> LiveGraph<N, E> {
    /// Writes the graph, its names and its queries to a [checkpoint](checkpoint::save), with a `note` of your own, such
    /// as your place in a queue of batches. Meanwhile it holds the queries' saved form in memory.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. The previous one then stays.
    pub fn save(&self, path: impl AsRef<Path>, note: &str) -> Result<(), Error> {
        let refuse = |cause| Error::new(path.as_ref().display().to_string(), None, cause);
        checkpoint::save(&path, IDENTITY, &self.payload(note).map_err(refuse)?)
    }

    /// What [`save`](Self::save) would write.
    #[doc(hidden)]
    pub fn __save_in_memory(&self, note: &str) -> Result<Vec<u8>, Cause> {
        checkpoint::__save_in_memory(IDENTITY, &self.payload(note)?)
    }

    fn payload<'a>(&'a self, note: &'a str) -> Result<impl Serialize + 'a, Cause> {
        let kept = self.queries.iter().map(|entry| Ok(entry.kept.to_bytes()?.map(Cow::Owned)));
        let dormant = self.dormant.iter().map(|parts| Ok(parts.each_ref().map(Cow::from)));
        let queries = kept.chain(dormant).map(|parts| parts.map(|parts| parts.map(Part)));
        let queries = queries.collect::<Result<Vec<_>, Cause>>()?;
        Ok((note, self.names(), &self.labels.texts, &self.graph, queries))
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
        Self::__restore(&Checkpoint::open(path)?)
    }

    /// As [`open`](Self::open), for a checkpoint that is open already.
    #[doc(hidden)]
    pub fn __restore(checkpoint: &Checkpoint) -> Result<(Self, String), Error> {
        let refuse = |cause: Cause| Error::new(checkpoint.__name(), None, cause);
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
