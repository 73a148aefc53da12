//! Reading updates, a batch at a time.

use std::fmt;
use std::num::NonZeroUsize;

use fixpoint_core::NodeId;

use crate::error::excerpt;
use crate::operation::Operation;
use crate::update_rows::UpdateRows;
use crate::{Cause, Edit, Error, Input, Name, NamedBatch, Names, Weight};

/// One line of updates.
#[derive(Clone, Debug, PartialEq)]
pub enum Update<W> {
    /// `+ tail head [weight]` inserts the edge, or sets its weight.
    InsertEdge(NodeId, NodeId, W),
    /// `- tail head` deletes the edge.
    RemoveEdge(NodeId, NodeId),
    /// `+ node` adds the node.
    InsertNode(NodeId),
    /// `- node` removes the node with its edges and its label.
    RemoveNode(NodeId),
    /// `label node value` sets the node's label, adding the node if it is new.
    Label(NodeId, Box<str>),
    /// A deletion that mentions a name never seen. It changes nothing, and the name gets no number.
    RemoveUnknown,
}

/// The updates of one batch, with the lines that they came from.
#[derive(Clone, Debug, PartialEq)]
pub struct UpdateBatch<W> {
    updates: Vec<(u64, Update<W>)>,
}

impl<W> UpdateBatch<W> {
    /// Each update in order, after the number of its line.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (u64, &Update<W>)> + ExactSizeIterator {
        self.updates.iter().map(|(line, update)| (*line, update))
    }
}

/// What ends a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// `commit`, with the writer's own number for the batch if it gives one.
    Commit(Option<u64>),
    /// The number of its updates.
    Size,
    /// The end of the input.
    Input,
}

/// How far a reader has come: the number of its last line, and the checksum of the lines up to there.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub line: u64,
    pub digest: u32,
}

/// Reads batches of updates. It never waits for input beyond the end of the batch that it returns.
///
/// ```
/// use fixpoint_io::{Input, Names, Update, UpdateReader};
///
/// let input = Input::from_reader("edits", "+ a b 2\ncommit\n- a b\n".as_bytes());
/// let (mut reader, mut names) = (UpdateReader::new(input, None)?, Names::new());
/// let first = reader.next_batch::<f64>(&mut names)?.unwrap();
/// assert!(first.iter().eq([(1, &Update::InsertEdge(0.into(), 1.into(), 2.0))]));
/// assert!(reader.next_batch::<f64>(&mut names)?.is_some());
/// assert!(reader.next_batch::<f64>(&mut names)?.is_none());
/// # Ok::<(), fixpoint_io::Error>(())
/// ```
pub struct UpdateReader {
    rows: UpdateRows,
    batch_size: usize,
    /// The updates read of the current batch, malformed ones included. Between calls it is 0, unless the rest
    /// of a refused batch is still to be skipped.
    count: usize,
    /// What has ended the last batch, once `count` is 0.
    ending: Ending,
    /// The most bytes in a batch.
    limit: usize,
}

impl UpdateReader {
    /// Starts to read, which waits for the first line of a pipe. A batch ends at `commit`, at the end of the
    /// input if it has any update, and when it has `batch_size` updates.
    ///
    /// # Errors
    ///
    /// If the input cannot be read.
    pub fn new(input: Input, batch_size: Option<NonZeroUsize>) -> Result<Self, Error> {
        Ok(Self {
            rows: UpdateRows::new(input)?,
            batch_size: batch_size.map_or(usize::MAX, usize::from),
            count: 0,
            ending: Ending::Input,
            limit: usize::MAX,
        })
    }

    /// The [name](Input::name) of the input.
    pub fn name(&self) -> &str {
        self.rows.lines.name()
    }

    /// The next batch, or `None` at the end. New names are added to `names`.
    ///
    /// # Errors
    ///
    /// As soon as a line is malformed or cannot be read. `names` is then as it was. The next call skips the rest
    /// of that batch, or finds the end if the input itself has failed.
    pub fn next_batch<W: Weight>(&mut self, names: &mut Names) -> Result<Option<UpdateBatch<W>>, Error> {
        let (mut named, known) = (NamedBatch::new(), names.len());
        if self.next_named::<W>(&mut named)?.is_none() {
            return Ok(None);
        }
        let mut updates = Vec::with_capacity(named.len());
        for (line, edit) in named.edits() {
            let update = edit.resolve(names).inspect_err(|_| names.truncate(known));
            updates
                .extend(update.map_err(|cause| self.rows.lines.error_at(line, cause))?.map(|it| (line, it)));
        }
        Ok(Some(UpdateBatch { updates }))
    }

    /// Replaces `batch` with the next one and says what ended it, or returns `None` at the end. With `()` for `W`,
    /// weights are not read, and are 1.
    ///
    /// # Errors
    ///
    /// As for [`next_batch`](Self::next_batch).
    pub fn next_named<W: Weight>(&mut self, batch: &mut NamedBatch) -> Result<Option<Ending>, Error> {
        self.__skip_batch()?;
        batch.clear();
        self.read_batch(W::READ, batch).map_err(|cause| self.rows.lines.error(cause))
    }

    /// Refuses a batch that fills more than so many bytes.
    #[doc(hidden)]
    pub fn __limit(&mut self, bytes: usize) {
        self.limit = bytes;
    }

    /// Passes over what is left of a refused batch, and says what ended the last one.
    #[doc(hidden)]
    pub fn __skip_batch(&mut self) -> Result<Ending, Error> {
        while self.count > 0 {
            if let Err(cause @ Cause::Io(_)) = self.advance() {
                return Err(self.rows.lines.error(cause));
            }
        }
        Ok(self.ending)
    }

    #[doc(hidden)]
    pub fn __position(&self) -> Position {
        Position { line: self.rows.lines.number, digest: self.rows.sum.clone().finalize() }
    }

    /// Passes over the batches before a position, and says whether they are the ones that led to it before.
    #[doc(hidden)]
    pub fn __skip_to(&mut self, position: Position) -> Result<bool, Error> {
        while self.rows.lines.number < position.line {
            match self.rows.advance() {
                Err(cause @ Cause::Io(_)) => return Err(self.rows.lines.error(cause)),
                Ok(false) => return Ok(false),
                _ => {}
            }
        }
        Ok(position.line == 0 || self.__position() == position)
    }

    fn read_batch(&mut self, has_weights: bool, batch: &mut NamedBatch) -> Result<Option<Ending>, Cause> {
        loop {
            if self.advance()? {
                batch.push(self.rows.lines.number, parse(&mut self.rows, has_weights)?);
            }
            if batch.bytes() > self.limit {
                let count = batch.len();
                return Err(Cause::Refused(format!(
                    "the batch has reached {count} updates, which is the limit for the memory that is left: end it \
                     sooner, with commit or --batch-size"
                )));
            }
            if self.count == 0 {
                return Ok((self.ending != Ending::Input || !batch.is_empty()).then_some(self.ending));
            }
        }
    }

    /// Reads a line and counts it, and says whether it is an update.
    fn advance(&mut self) -> Result<bool, Cause> {
        let (more, fields) = (self.rows.advance(), &self.rows.lines.fields);
        (self.count, self.ending) = match more {
            Ok(false) => (0, Ending::Input),
            Ok(true) if self.rows.operation() == Some(Operation::Commit) => {
                (0, Ending::Commit(fields.get(1).and_then(|number| number.parse().ok())))
            }
            _ => ((self.count + 1) % self.batch_size, Ending::Size),
        };
        more.map(|_| self.ending == Ending::Size)
    }
}

impl fmt::Debug for UpdateReader {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("UpdateReader")
            .field("name", &self.name())
            .field("line", &self.rows.lines.number)
            .finish()
    }
}

/// The current line's update.
fn parse(rows: &mut UpdateRows, has_weights: bool) -> Result<Edit<Name<'_>>, Cause> {
    let (operation, of_edge) = (rows.operation(), rows.lines.fields.len() > 2);
    let is_weighed = has_weights && of_edge && operation == Some(Operation::Insert);
    let weight = if is_weighed { rows.weight() } else { Ok(1.0) };
    if operation.is_some() && weight.is_ok() {
        rows.doubt_rest(3 + usize::from(operation == Some(Operation::Insert)));
        rows.doubt_cells(is_weighed);
    }
    let fields = &rows.lines.fields;
    let name = |index, role| fields.require(index, role).map(Name::from);
    Ok(match operation {
        Some(Operation::Insert) if of_edge => Edit::InsertEdge(name(1, "tail")?, name(2, "head")?, weight?),
        Some(Operation::Insert) => Edit::InsertNode(name(1, "node")?),
        Some(Operation::Remove) if of_edge => Edit::RemoveEdge(name(1, "tail")?, name(2, "head")?),
        Some(Operation::Remove) => Edit::RemoveNode(name(1, "node")?),
        Some(Operation::Label) => Edit::Label(name(1, "node")?, name(2, "label")?),
        Some(Operation::Commit) | None => {
            return Err(Cause::UnknownUpdate(excerpt(fields.get(0).unwrap_or_default())));
        }
    })
}
