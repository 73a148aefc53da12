//! Replaying a log of timed edges as batches of updates.

use std::fmt;

use fixpoint_core::{Kind, NodeId};
use hashbrown::HashMap;

use crate::time::Times;
use crate::{Cause, Column, Columns, Error, Input, Names, Span, Summary, Update, Weight, read_timed_edges};

/// More batches than this come from a stray time or a mistaken unit, and would keep a caller busy for hours.
const MAX_BATCHES: u64 = 100_000_000;

struct Event<W> {
    time: i128,
    tail: NodeId,
    head: NodeId,
    weight: W,
    line: u64,
    /// The index of the same edge's next event, or `usize::MAX`.
    next: usize,
}

/// The edges of a file with their times, sorted by time. Events of the same time keep the order of their lines.
pub struct Log<W> {
    file: String,
    summary: Summary,
    kind: Kind,
    names: Names,
    events: Vec<Event<W>>,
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
        let summary = read_timed_edges(input, columns, time, &mut names, |edge, time, line| {
            let (time, next) = (times.parse(time)?, usize::MAX);
            events.push(Event { time, tail: edge.tail, head: edge.head, weight: edge.weight, line, next });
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
        Ok(Self { file, summary, kind, names, events })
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

    /// Cuts the log into batches of the length `every`. With a `width`, edges expire.
    ///
    /// # Errors
    ///
    /// If that makes more than 100 million batches.
    pub fn window(self, every: Span, width: Option<Span>) -> Result<Window<W>, Error> {
        let mut batches = 0;
        if let Some((first, last)) = self.events.first().zip(self.events.last()) {
            batches = (last.time - first.time) / every.0 + 1;
            if batches > MAX_BATCHES.into() {
                let cause = Cause::Refused(format!(
                    "from the earliest time (line {}) to the latest (line {}) there would be {batches} batches, \
                     and the limit is {MAX_BATCHES}: check these times, or make the batches longer",
                    first.line, last.line
                ));
                return Err(Error::new(self.file, None, cause));
            }
        }
        let (before, after) = Default::default();
        Ok(Window { log: self, every, width, batches: batches as u64, given: 0, before, after })
    }
}

impl<W> fmt::Debug for Log<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Log").field("file", &self.file).field("events", &self.events.len()).finish()
    }
}

/// A moment, as the numbers of events that have expired and that have happened. The graph then has the edges of
/// the events between the two.
#[derive(Clone, Copy, Debug, Default)]
struct Moment {
    expired: usize,
    happened: usize,
}

/// A window that slides over a [`Log`], from the empty graph to the batch with the last event.
///
/// With t the earliest time, batch k ends just before t + k·every. After it, the graph has each edge seen so far
/// with its latest weight, but for those whose latest event lies more than the width before that end. Nodes stay.
///
/// ```
/// use fixpoint_core::Kind;
/// use fixpoint_io::{Columns, Input, Log, Names, Update};
///
/// let input = Input::from_reader("calls", "b c 2024-05-02\na b 2024-05-01\n".as_bytes());
/// let log = Log::<()>::read(input, &Columns::default(), &"3".parse()?, Kind::Directed)?;
/// let (mut window, mut names) = (log.window("1d".parse()?, Some("1d".parse()?))?, Names::new());
/// let [a, b, c] = [0, 1, 2].map(Into::into);
/// assert_eq!(window.next_batch(&mut names)?.unwrap(), [(2, Update::InsertEdge(a, b, ()))]);
/// assert_eq!(
///     window.next_batch(&mut names)?.unwrap(),
///     [(2, Update::RemoveEdge(a, b)), (1, Update::InsertEdge(b, c, ()))]
/// );
/// assert_eq!(window.next_batch(&mut names)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Window<W> {
    log: Log<W>,
    every: Span,
    width: Option<Span>,
    batches: u64,
    given: u64,
    /// The moments that the last batch led from and to.
    before: Moment,
    after: Moment,
}

/// Updates, each after the line of the event that it is due to.
type Updates<W> = Vec<(u64, Update<W>)>;

impl<W: Weight> Window<W> {
    /// The [name](Input::name) of the log's file.
    pub fn name(&self) -> &str {
        &self.log.file
    }

    /// How many batches there are in all, empty ones included.
    pub fn batches(&self) -> u64 {
        self.batches
    }

    /// The next batch, or `None` at the end. Each update comes after the line of the event that it is due to. New
    /// names are added to `names` in the order of time.
    ///
    /// # Errors
    ///
    /// If `names` is full.
    pub fn next_batch(&mut self, names: &mut Names) -> Result<Option<Updates<W>>, Error> {
        if self.given == self.batches {
            return Ok(None);
        }
        self.given += 1;
        let events = &self.log.events;
        let end = events[0].time + i128::from(self.given) * self.every.0;
        let until =
            |from: usize, time| from + events[from..].iter().take_while(|event| event.time < time).count();
        self.before = self.after;
        self.after = Moment {
            expired: self.width.map_or(0, |width| until(self.before.expired, end - width.0)),
            happened: until(self.before.happened, end),
        };
        self.updates(names).map(Some).map_err(|cause| Error::new(self.name(), None, cause))
    }

    /// Notes that the last batch was not applied. The next one then makes up for it, and leads to the graph that
    /// it would have led to anyway.
    pub fn carry_over(&mut self) {
        self.after = self.before;
    }

    fn updates(&self, names: &mut Names) -> Result<Updates<W>, Cause> {
        let (events, before, after) = (&self.log.events, self.before, self.after);
        let mut ends = |event: &Event<W>| {
            let mut node = |own| names.intern(self.log.names.name(own));
            Ok::<_, Cause>((node(event.tail)?, node(event.head)?))
        };
        let mut updates = Vec::new();
        for index in before.expired..after.expired.min(before.happened) {
            let event = &events[index];
            let is_in_graph = event.next >= before.happened;
            let later = |&index: &usize| Some(events[index].next).filter(|&next| next < after.happened);
            if is_in_graph && std::iter::successors(Some(index), later).all(|index| index < after.expired) {
                let (tail, head) = ends(event)?;
                updates.push((event.line, Update::RemoveEdge(tail, head)));
            }
        }
        for (event, index) in events[before.happened..after.happened].iter().zip(before.happened..) {
            let (tail, head) = ends(event)?;
            if event.next < after.happened {
                continue;
            }
            if index < after.expired {
                updates.extend([tail, head].map(|node| (event.line, Update::InsertNode(node))));
            } else {
                updates.push((event.line, Update::InsertEdge(tail, head, event.weight)));
            }
        }
        Ok(updates)
    }
}
