//! A file of timed edges, sorted by time.

use std::fmt;
use std::marker::PhantomData;

use fixpoint_core::{Kind, NodeId};
use hashbrown::HashMap;

use crate::assumption::{Doubt, Voice};
use crate::edges::read_events;
use crate::error::excerpt;
use crate::operation::Operation;
use crate::time::{Times, Unit};
use crate::{Cause, Column, Columns, Edge, Error, Input, Name, Names, Summary, TimeFormat, Weight};

/// Stands for the index of an event that there is not.
const NONE: u32 = u32::MAX;

pub(super) struct Event {
    pub time: i128,
    pub tail: NodeId,
    pub head: NodeId,
    /// NaN for a deletion.
    pub weight: f64,
    pub line: u64,
    previous: u32,
    next: u32,
}

impl Event {
    pub fn is_deletion(&self) -> bool {
        self.weight.is_nan()
    }

    /// The index of the same edge's event before this one.
    pub fn previous(&self) -> Option<usize> {
        (self.previous != NONE).then_some(self.previous as usize)
    }

    /// The index of the same edge's next event, which is beyond all if there is none.
    pub fn next(&self) -> usize {
        self.next as usize
    }
}

/// The edges of a file with their times, sorted by time. Events of the same time keep the order of their lines.
pub struct Log<W> {
    pub(super) events: Events,
    weights: PhantomData<W>,
}

/// A log, whatever the type of its weights.
pub(super) struct Events {
    pub voice: Voice,
    summary: Summary,
    kind: Kind,
    pub names: Names,
    pub list: Vec<Event>,
    /// What a span without a unit counts.
    pub unit: Unit,
    /// Whether the times are known to be seconds since 1970.
    pub has_dates: bool,
    /// What to say once the spans are known, and whether only if one has a unit.
    pub doubt: Option<(Doubt, bool)>,
}

/// The events of a log as they come.
struct Recorder {
    list: Vec<Event>,
    times: Times,
}

impl Recorder {
    fn new(format: Option<TimeFormat>) -> Self {
        Self { list: Vec::new(), times: Times::new(format) }
    }

    fn push(&mut self, Edge { tail, head, weight }: Edge<f64>, time: &str, line: u64) -> Result<(), Cause> {
        if self.list.len() == NONE as usize {
            return Err(Cause::Unsupported(format!("a log of more than {NONE} events")));
        }
        let time = self.times.parse(time, line)?;
        self.list.push(Event { time, tail, head, weight, line, previous: NONE, next: NONE });
        Ok(())
    }

    fn finish(self, voice: Voice, summary: Summary, kind: Kind, names: Names) -> Result<Events, Error> {
        let Self { mut list, times } = self;
        let corrected = times.finish().map_err(|(line, cause)| Error::new(&voice.file, Some(line), cause))?;
        corrected.for_each(|(index, time)| list[index].time = time);
        let kind = if summary.kind() == Kind::Undirected { Kind::Undirected } else { kind };
        list.sort_unstable_by_key(|event| (event.time, event.line));
        let mut latest = HashMap::new();
        for index in 0..list.len() {
            let Event { tail, head, .. } = list[index];
            let edge = if kind == Kind::Undirected && head < tail { (head, tail) } else { (tail, head) };
            if let Some(previous) = latest.insert(edge, index as u32) {
                (list[previous as usize].next, list[index].previous) = (index as u32, previous);
            }
        }
        let doubt = times.doubt(list.iter().map(|event| event.time));
        let (unit, has_dates) = (times.unit(), times.are_since_1970());
        Ok(Events { voice, summary, kind, names, list, unit, has_dates, doubt })
    }
}

impl Events {
    fn read(
        input: Input,
        columns: &Columns,
        time: &Column,
        kind: Kind,
        has_weights: bool,
    ) -> Result<Self, Error> {
        let (voice, mut names) = (input.about.voice.clone(), Names::new());
        let mut recorder = Recorder::new(input.about.time_format.clone());
        let mut record = |edge, _, time: &str, line| recorder.push(edge, time, line);
        let summary = read_events(input, columns, time, &mut names, has_weights, &mut record)?;
        recorder.finish(voice, summary, kind, names)
    }
}

/// An event that is in no file.
#[doc(hidden)]
pub struct Happening<'a> {
    pub ends: [Name<'a>; 2],
    /// NaN if there is none, which only a deletion may do without.
    pub weight: f64,
    pub time: Name<'a>,
    /// A word such as `add` or `delete`.
    pub operation: Option<Name<'a>>,
}

#[doc(hidden)]
impl Log<f64> {
    /// The log of these events, whose lines count from 1. `about` gives its name, its listener and the format of its
    /// times, and is not read.
    pub fn __of_events<'a>(
        about: &Input,
        kind: Kind,
        events: impl Iterator<Item = Happening<'a>>,
    ) -> Result<Self, Error> {
        let (voice, mut names) = (about.about.voice.clone(), Names::new());
        let mut recorder = Recorder::new(about.about.time_format.clone());
        let mut record = |Happening { ends: [tail, head], weight, time, operation }, line| {
            let (time, operation) = (time.to_string(), operation.map(|word| word.to_string()));
            let weight = match operation.as_deref().map(|word| (word, Operation::in_column(word))) {
                None | Some((_, Some(Operation::Insert))) => {
                    Some(weight).filter(|weight| weight.is_finite()).ok_or(Cause::Missing("weight"))?
                }
                Some((_, Some(Operation::Remove))) => f64::NAN,
                Some((word, _)) => {
                    return Err(Cause::Refused(format!("{:?} is neither add nor delete", excerpt(word))));
                }
            };
            recorder.push(Edge { tail: names.intern(tail)?, head: names.intern(head)?, weight }, &time, line)
        };
        for (event, line) in events.zip(1..) {
            record(event, line).map_err(|cause| Error::new(&voice.file, Some(line), cause))?;
        }
        Ok(Self { events: recorder.finish(voice, Summary::of_memory(), kind, names)?, weights: PhantomData })
    }
}

impl<W: Weight> Log<W> {
    /// Reads the whole log. In an undirected one, `a b` and `b a` are events of the same edge. An event deletes its edge
    /// if a [column](Input::with_op_column) says so.
    ///
    /// Times are either all numbers, exact to 18 decimal places, or all dates, in any usual spelling or in the
    /// [given](Input::with_time_format) one. A date counts in seconds, and is in UTC unless it has an offset.
    ///
    /// # Errors
    ///
    /// At the first line that is malformed or cannot be read, and if no date shows which number is the month.
    pub fn read(input: Input, columns: &Columns, time: &Column, kind: Kind) -> Result<Self, Error> {
        Ok(Self { events: Events::read(input, columns, time, kind, W::READ)?, weights: PhantomData })
    }

    /// The same log, in which weights that were not read are 1.
    #[doc(hidden)]
    pub fn __weighed(self) -> Log<f64> {
        Log { events: self.events, weights: PhantomData }
    }

    /// How the file was read.
    pub fn summary(&self) -> &Summary {
        &self.events.summary
    }

    /// The kind of graph that the batches are for: undirected if the caller or the file said so.
    pub fn kind(&self) -> Kind {
        self.events.kind
    }

    /// The names that occur in the log. Their numbers are the log's own.
    pub fn names(&self) -> &Names {
        &self.events.names
    }

    /// The number of events.
    pub fn events(&self) -> usize {
        self.events.list.len()
    }
}

impl<W> fmt::Debug for Log<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Events { voice, list, .. } = &self.events;
        formatter.debug_struct("Log").field("file", &voice.file).field("events", &list.len()).finish()
    }
}
