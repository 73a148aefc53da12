//! Reading edge lists.

mod chunk;
mod columns;
mod timed;

use chunk::Chunk;
pub use columns::{Column, Columns};
use fixpoint_core::{Builder, Data, NodeId};
pub use timed::read_timed_edges;

use crate::lines::Lines;
use crate::{Cause, Error, Input, Names, Weight};

/// Small enough that a chunk's text and edges stay in the cache.
const CHUNK_BYTES: usize = 1 << 18;

/// An edge of a file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge<W> {
    /// Where it starts.
    pub tail: NodeId,
    /// Where it ends.
    pub head: NodeId,
    /// Its weight.
    pub weight: W,
}

/// Receives the edges of a file in their order, and keeps those that it wants.
pub trait Sink<W> {
    /// Takes an edge.
    ///
    /// # Errors
    ///
    /// To refuse the file. The reader adds the edge's line.
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause>;

    /// Announces roughly how many edges will follow.
    fn reserve(&mut self, _edges: usize) {}
}

impl<N: Data + Default, W: Weight> Sink<W> for Builder<N, W> {
    #[inline]
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause> {
        self.insert_edge(edge.tail, edge.head, edge.weight);
        Ok(())
    }

    fn reserve(&mut self, edges: usize) {
        Builder::reserve(self, edges);
    }
}

impl<W> Sink<W> for Vec<Edge<W>> {
    fn push(&mut self, edge: Edge<W>) -> Result<(), Cause> {
        Vec::push(self, edge);
        Ok(())
    }
}

/// Reads an edge list, `tail head [weight]` a line, into `sink`.
///
/// The file is never held whole. It is parsed in chunks on rayon's current pool, while the calling thread numbers
/// the names and feeds the sink, so the outcome does not depend on the number of threads.
///
/// # Errors
///
/// At the first line that is malformed, cannot be read or is refused by the sink. The sink then has the edges
/// before that line.
pub fn read_edges<W: Weight>(
    input: Input,
    columns: &Columns,
    names: &mut Names,
    sink: &mut impl Sink<W>,
) -> Result<(), Error> {
    let mut lines = Lines::new(input)?;
    let layout = columns.locate(None, &mut lines).map_err(|cause| lines.error(cause))?;
    let round = || (0..(4 * rayon::current_num_threads()).min(32)).map(|_| Chunk::new()).collect::<Vec<_>>();
    let (mut unparsed, mut parsed) = (round(), round());
    let mut size = lines.size();
    loop {
        rayon::in_place_scope(|scope| {
            for chunk in unparsed.iter_mut().filter(|chunk| !chunk.is_empty()) {
                scope.spawn(move |_| chunk.parse(layout));
            }
            for chunk in &mut parsed {
                if let Some(size) = size.take_if(|_| !chunk.is_empty() && chunk.failure.is_none()) {
                    sink.reserve(estimate(chunk, size));
                }
                if !chunk.is_empty() {
                    deliver(chunk, &mut lines, names, sink)?;
                }
                chunk.failure = lines.read_lines(&mut chunk.text, CHUNK_BYTES).err();
            }
            Ok(())
        })?;
        std::mem::swap(&mut unparsed, &mut parsed);
        if unparsed[0].is_empty() && parsed[0].is_empty() {
            return Ok(());
        }
    }
}

/// The edges in a file of `size` bytes that goes on like `chunk`. It is capped, since the file may well not.
fn estimate<W>(chunk: &Chunk<W>, size: u64) -> usize {
    (1.05 * size as f64 * chunk.edges.len() as f64 / chunk.text.len() as f64).min((1 << 28) as f64) as usize
}

/// Numbers the ends of a parsed chunk's edges and passes them on.
fn deliver<W: Weight>(
    chunk: &mut Chunk<W>,
    lines: &mut Lines,
    names: &mut Names,
    sink: &mut impl Sink<W>,
) -> Result<(), Error> {
    let error = |line: u32, cause| Error::new(lines.name(), Some(lines.number + u64::from(line) + 1), cause);
    for edge in &chunk.edges {
        let mut pass = || {
            let tail = names.intern(chunk.texts.get(edge.tail))?;
            let head = names.intern(chunk.texts.get(edge.head))?;
            sink.push(Edge { tail, head, weight: edge.weight })
        };
        pass().map_err(|cause| error(edge.line, cause))?;
    }
    if let Some(cause) = chunk.failure.take() {
        return Err(error(chunk.lines, cause));
    }
    lines.number += u64::from(chunk.lines);
    Ok(())
}
