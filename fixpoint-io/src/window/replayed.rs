//! Going on with a log that an earlier run has replayed in part, and that may have grown since.

use super::Window;
use crate::{NamedBatch, Position, Weight};

/// How far a window has come.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Replayed {
    /// The batches given, and the last of them that was applied.
    pub given: u64,
    pub applied: u64,
    /// The log's last line, with a checksum of its events.
    pub read: Position,
}

#[doc(hidden)]
impl<W: Weight> Window<W> {
    /// The whole log, as a position.
    pub fn __end(&self) -> Position {
        self.read_to(self.events().iter().map(|event| event.line).max().unwrap_or(0))
    }

    /// The batches given, and the last of them that was applied.
    pub fn __progress(&self) -> (u64, u64) {
        (self.given, self.after.batch)
    }

    /// Makes a new window go on from where an earlier one was. Returns the updates that make up for events which have
    /// been added to batches that were applied, or else why the log is not the same.
    pub fn __skip_to(&mut self, Replayed { given, applied, read }: Replayed) -> Result<NamedBatch, String> {
        let events = self.events();
        if given == 0 {
            return Ok(NamedBatch::new());
        }
        if self.read_to(read.line) != read || applied > given || given > self.batches {
            return Err(format!("its first {} lines are not those that were applied", read.line));
        }
        if events.iter().take_while(|event| event.time == events[0].time).all(|event| event.line > read.line)
        {
            return Err(format!(
                "line {} is earlier than all that were applied, and so moves every batch",
                events[0].line
            ));
        }
        (self.given, self.after) = (given, self.moment(applied));
        self.count_degrees(1);
        self.before = self.after;
        let (mut late, events) = (NamedBatch::new(), self.events());
        let added = || (0..self.after.happened).filter(|&index| events[index].line > read.line);
        let is_last =
            |&index: &usize| events[index].is_deletion() && events[index].next() >= self.after.happened;
        self.delete(&added().filter(is_last).collect::<Vec<_>>(), &mut late);
        self.insert(added(), &mut late);
        Ok(late)
    }

    fn read_to(&self, line: u64) -> Position {
        let mut sum = crc32fast::Hasher::new();
        for event in self.events().iter().filter(|event| event.line <= line) {
            [event.tail, event.head].into_iter().for_each(|end| self.name_of(end).add_to(&mut sum));
            sum.update(&event.time.to_le_bytes());
            sum.update(&event.weight.to_le_bytes());
        }
        Position { line, digest: sum.finalize() }
    }
}
