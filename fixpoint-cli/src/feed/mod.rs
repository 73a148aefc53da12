//! Where batches come from: a file or pipe of updates, or a log of timed edges.

mod log;
mod updates;

use fixpoint_io::{Error, Names};
use fixpoint_live::NamedBatch;
pub use log::Replay;
pub use updates::Stream;

use crate::bookmark::Bookmark;

/// What kind of batch has come.
#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    New,
    /// It was refused before the checkpoint, and has used up a number then.
    Retry,
    /// It is more of the last one, and has its number.
    Sequel,
}

pub trait Feed {
    /// What messages call the file.
    fn name(&self) -> &str;

    /// Whether a batch may have to wait for its writer.
    fn is_live(&self) -> bool {
        false
    }

    /// How many batches there are, if that is known.
    fn batches(&self) -> Option<u64> {
        None
    }

    /// Learns the names of the graph, of whose nodes the first `fixed` were there before any batch.
    fn meet(&mut self, _names: &Names, _fixed: usize) {}

    /// Replaces `batch` with the next one after the bookmark, or gives `None` at the end.
    fn next(&mut self, batch: &mut NamedBatch, bookmark: &Bookmark) -> Option<(Turn, Result<(), Error>)>;

    /// Moves the bookmark past that batch, which was applied or else is skipped.
    fn pass(&mut self, bookmark: &mut Bookmark, was_applied: bool) -> Result<(), Error>;

    /// Says what is left to say, after the last batch.
    fn conclude(&self) {}
}
