//! Replaying a log of timed edges as batches of updates.

mod log;
mod replayed;

use std::ops::Range;

use fixpoint_core::NodeId;
use hashbrown::HashSet;
pub use log::Log;
pub use replayed::Replayed;

use crate::{Cause, Edit, Error, Name, NamedBatch, Names, Span, Update, Weight};

/// More batches than this come from a stray time or a mistaken unit, and would keep a caller busy for hours.
const MAX_BATCHES: u64 = 100_000_000;

impl<W: Weight> Log<W> {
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
        let (before, after, last) = (Moment::default(), Moment::default(), vec![None; self.names.len()]);
        Ok(Window {
            log: self,
            every,
            width,
            batches: batches as u64,
            given: 0,
            before,
            after,
            last,
            drops_nodes: false,
        })
    }
}

/// A moment, as the numbers of events that have expired and that have happened. The graph then has the edges of
/// the events between the two.
#[derive(Clone, Copy, Debug, Default)]
struct Moment {
    /// The batch that ends then.
    batch: u64,
    expired: usize,
    happened: usize,
}

/// A window that slides over a [`Log`], from the empty graph to the batch with the last event.
///
/// With t the earliest time, batch k ends just before t + k·every. After it, the graph has each edge seen so far
/// with its latest weight, but for those whose latest event lies more than the width before that end. Nodes stay,
/// unless it [drops](Self::drop_nodes) them.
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
    /// For each of the log's nodes, the index of its latest event in the batches given.
    last: Vec<Option<usize>>,
    drops_nodes: bool,
}

/// Updates, each after the line of the event that it is due to.
type Updates<W> = Vec<(u64, Update<W>)>;

impl<W: Weight> Window<W> {
    /// The [name](crate::Input::name) of the log's file.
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
        let (mut batch, mut updates) = (NamedBatch::new(), Vec::new());
        if !self.next_named(&mut batch) {
            return Ok(None);
        }
        for (line, edit) in batch.edits() {
            let update = edit.resolve(names).map_err(|cause| Error::new(self.name(), None, cause))?;
            updates.extend(update.map(|update| (line, update)));
        }
        Ok(Some(updates))
    }

    /// Replaces `batch` with the next one, or returns `false` at the end.
    pub fn next_named(&mut self, batch: &mut NamedBatch) -> bool {
        batch.clear();
        if self.given == self.batches {
            return false;
        }
        self.given += 1;
        (self.before, self.after) = (self.after, self.moment(self.given));
        self.note_latest(self.before.happened..self.after.happened);
        self.expire(batch);
        self.insert(self.before.happened..self.after.happened, batch);
        true
    }

    /// Makes each node go with its last edge.
    #[must_use]
    pub fn drop_nodes(self) -> Self {
        Self { drops_nodes: true, ..self }
    }

    /// Notes that the last batch was not applied. The next one then makes up for it, and leads to the graph that
    /// it would have led to anyway.
    pub fn carry_over(&mut self) {
        self.after = self.before;
    }

    /// When a batch ends, which is no earlier than `after`.
    fn moment(&self, batch: u64) -> Moment {
        let events = &self.log.events;
        let end = events.first().map_or(0, |first| first.time) + i128::from(batch) * self.every.0;
        let until =
            |from: usize, time| from + events[from..].iter().take_while(|event| event.time < time).count();
        let expired = self.width.map_or(0, |width| until(self.after.expired, end - width.0));
        Moment { batch, expired, happened: until(self.after.happened, end) }
    }

    fn note_latest(&mut self, events: Range<usize>) {
        for (event, index) in self.log.events[events.clone()].iter().zip(events) {
            [event.tail, event.head].into_iter().for_each(|end| self.last[end.index()] = Some(index));
        }
    }

    fn name_of(&self, node: NodeId) -> Name<'_> {
        self.log.names.name(node)
    }

    /// Removes what is in the graph `before`, and not `after`.
    fn expire(&self, batch: &mut NamedBatch) {
        let (events, before, after, mut dropped) =
            (&self.log.events, self.before, self.after, HashSet::new());
        let expiring = before.expired..after.expired.min(before.happened);
        for (event, index) in expiring.clone().map(|index| (&events[index], index)) {
            let is_in_graph = event.next >= before.happened;
            let later = |&index: &usize| Some(events[index].next).filter(|&next| next < after.happened);
            if is_in_graph && std::iter::successors(Some(index), later).all(|index| index < after.expired) {
                batch.push(event.line, Edit::RemoveEdge(self.name_of(event.tail), self.name_of(event.head)));
            }
        }
        for event in expiring.filter(|_| self.drops_nodes).map(|index| &events[index]) {
            for end in [event.tail, event.head] {
                if self.last[end.index()] < Some(after.expired) && dropped.insert(end) {
                    batch.push(event.line, Edit::RemoveNode(self.name_of(end)));
                }
            }
        }
    }

    /// Inserts what these events leave in the graph `after`.
    fn insert(&self, events: impl Iterator<Item = usize>, batch: &mut NamedBatch) {
        let mut mentioned = HashSet::new();
        for (event, index) in events.map(|index| (&self.log.events[index], index)) {
            let (ends, mut push) = ([event.tail, event.head], |edit| batch.push(event.line, edit));
            if event.next < self.after.happened {
                let new = ends.into_iter().filter(|&end| mentioned.insert(end));
                new.for_each(|end| push(Edit::Mention(self.name_of(end))));
            } else if index >= self.after.expired {
                push(Edit::InsertEdge(self.name_of(event.tail), self.name_of(event.head), event.weight));
            } else if !self.drops_nodes {
                ends.into_iter().for_each(|end| push(Edit::InsertNode(self.name_of(end))));
            }
        }
    }
}
