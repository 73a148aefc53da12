//! Reading updates, a batch at a time.

use std::fmt;
use std::num::NonZeroUsize;

use fixpoint_core::NodeId;

use crate::error::excerpt;
use crate::fields::Fields;
use crate::update_rows::{Operation, UpdateRows};
use crate::weight::{self, Decimals};
use crate::{Cause, Error, Input, Names, Weight};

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
}

impl UpdateReader {
    /// Starts to read, which waits for the first two bytes of a pipe. A batch ends at `commit`, at the end of the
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
        while self.count > 0 {
            if let Err(cause @ (Cause::Io(_) | Cause::LineTooLong(_))) = self.advance() {
                return Err(self.rows.lines.error(cause));
            }
        }
        let known = names.len();
        self.read_batch(names).map_err(|cause| {
            names.truncate(known);
            self.rows.lines.error(cause)
        })
    }

    fn read_batch<W: Weight>(&mut self, names: &mut Names) -> Result<Option<UpdateBatch<W>>, Cause> {
        let mut updates = Vec::new();
        loop {
            match self.advance()? {
                Line::Update => updates.push((
                    self.rows.lines.number,
                    parse(&self.rows.lines.fields, self.rows.decimals(), names)?,
                )),
                Line::End if updates.is_empty() => return Ok(None),
                Line::End | Line::Commit => {}
            }
            if self.count == 0 {
                return Ok(Some(UpdateBatch { updates }));
            }
        }
    }

    /// Reads a line and counts it.
    fn advance(&mut self) -> Result<Line, Cause> {
        let line =
            self.rows.advance().map(|more| match self.rows.lines.fields.get(0).and_then(Operation::named) {
                _ if !more => Line::End,
                Some(Operation::Commit) => Line::Commit,
                _ => Line::Update,
            });
        self.count = match line {
            Ok(Line::End | Line::Commit) => 0,
            _ => (self.count + 1) % self.batch_size,
        };
        line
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

enum Line {
    Update,
    Commit,
    End,
}

fn parse<W: Weight>(fields: &Fields, decimals: Decimals, names: &mut Names) -> Result<Update<W>, Cause> {
    let (node, of_edge) = (|| fields.require(1, "node"), fields.len() > 2);
    let ends = || Ok::<_, Cause>((fields.require(1, "tail")?, fields.require(2, "head")?));
    let word = fields.get(0).unwrap_or_default();
    Ok(match Operation::named(word) {
        Some(Operation::Insert) if of_edge => {
            let (tail, head) = ends()?;
            Update::InsertEdge(
                names.intern(tail)?,
                names.intern(head)?,
                weight::parse(fields.get(3), decimals)?,
            )
        }
        Some(Operation::Insert) => Update::InsertNode(names.intern(node()?)?),
        Some(Operation::Remove) if of_edge => {
            let (tail, head) = ends()?;
            let known = names.find(tail).zip(names.find(head));
            known.map_or(Update::RemoveUnknown, |(tail, head)| Update::RemoveEdge(tail, head))
        }
        Some(Operation::Remove) => names.find(node()?).map_or(Update::RemoveUnknown, Update::RemoveNode),
        Some(Operation::Label) => Update::Label(names.intern(node()?)?, fields.require(2, "label")?.into()),
        Some(Operation::Commit) | None => return Err(Cause::UnknownUpdate(excerpt(word))),
    })
}
