//! A file of timed edges, sorted by time.

use std::fmt;
use std::marker::PhantomData;

use fixpoint_core::{Kind, NodeId};
use hashbrown::HashMap;

use crate::time::Times;
use crate::{Column, Columns, Error, Input, Names, Summary, Weight, read_timed_edges};

pub(super) struct Event {
    pub time: i128,
    pub tail: NodeId,
    pub head: NodeId,
    pub weight: f64,
    pub line: u64,
    /// The index of the same edge's next event, or `usize::MAX`.
    pub next: usize,
}

/// The edges of a file with their times, sorted by time. Events of the same time keep the order of their lines.
pub struct Log<W> {
    pub(super) file: String,
    summary: Summary,
    kind: Kind,
    pub(super) names: Names,
    pub(super) events: Vec<Event>,
    weights: PhantomData<W>,
}

impl<W: Weight> Log<W> {
    /// Reads the whole log. In an undirected one, `a b` and `b a` are events of the same edge.
    ///
    /// Times are either all numbers, exact to 18 decimal places, or all ISO 8601 dates. A date counts in seconds,
    /// and is in UTC unless it has an offset.
    ///
    /// # Errors
    ///
    /// At the first line that is malformed or cannot be read.
    pub fn read(input: Input, columns: &Columns, time: &Column, kind: Kind) -> Result<Self, Error> {
        let (file, mut names) = (input.name().to_owned(), Names::new());
        let (mut events, mut times) = (Vec::new(), Times::default());
        let summary = read_timed_edges::<W>(input, columns, time, &mut names, |edge, time, line| {
            let (time, next) = (times.parse(time)?, usize::MAX);
            events.push(Event {
                time,
                tail: edge.tail,
                head: edge.head,
                weight: edge.weight.number().unwrap_or(1.0),
                line,
                next,
            });
            Ok(())
        })?;
        let kind = if summary.kind() == Kind::Undirected { Kind::Undirected } else { kind };
        if summary.kind() == Kind::Undirected {
            events.dedup_by(|back, event| {
                (back.line, back.head, back.tail) == (event.line, event.tail, event.head)
            });
        }
        events.sort_unstable_by_key(|event| (event.time, event.line));
        let mut later = HashMap::new();
        for (index, Event { tail, head, next, .. }) in events.iter_mut().enumerate().rev() {
            let edge = if kind == Kind::Undirected && head < tail { (*head, *tail) } else { (*tail, *head) };
            *next = later.insert(edge, index).unwrap_or(usize::MAX);
        }
        Ok(Self { file, summary, kind, names, events, weights: PhantomData })
    }

    /// The same log, in which weights that were not read are 1.
    #[doc(hidden)]
    pub fn __weighed(self) -> Log<f64> {
        let Self { file, summary, kind, names, events, .. } = self;
        Log { file, summary, kind, names, events, weights: PhantomData }
    }

    /// How the file was read.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The kind of graph that the batches are for: undirected if the caller or the file said so.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The names that occur in the log. Their numbers are the log's own.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The number of events.
    pub fn events(&self) -> usize {
        self.events.len()
    }
}

impl<W> fmt::Debug for Log<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Log").field("file", &self.file).field("events", &self.events.len()).finish()
    }
}
