//! Replaying a log of timed edges as batches of updates.

mod log;
mod replayed;

use fixpoint_core::NodeId;
use hashbrown::HashSet;
use log::Event;
pub use log::{Happening, Log};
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
        let (log, mut batches) = (&self.events, 0);
        let has_unit = every.has_unit || width.is_some_and(|width| width.has_unit);
        if let Some((doubt, _)) = log.doubt.clone().filter(|&(_, needs_unit)| has_unit || !needs_unit) {
            log.voice.tell(doubt);
        }
        let (every, width) = (every.length(log.unit), width.map(|width| width.length(log.unit)));
        if let Some((first, last)) = log.list.first().zip(log.list.last()) {
            batches = (last.time - first.time) / every + 1;
            if batches > MAX_BATCHES.into() {
                let cause = Cause::Refused(format!(
                    "from the earliest time (line {}) to the latest (line {}) there would be {batches} batches, \
                     and the limit is {MAX_BATCHES}: check these times, or make the batches longer",
                    first.line, last.line
                ));
                return Err(Error::new(&log.voice.file, None, cause));
            }
        }
        let (before, after, degrees) = (Moment::default(), Moment::default(), vec![0; log.names.len()]);
        Ok(Window {
            log: self,
            every,
            width,
            batches: batches as u64,
            given: 0,
            before,
            after,
            degrees,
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
/// with its latest weight, but for those whose latest event deletes them or lies more than the width before that end. Nodes stay,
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
    every: i128,
    width: Option<i128>,
    batches: u64,
    given: u64,
    /// The moments that the last batch led from and to.
    before: Moment,
    after: Moment,
    /// For each of the log's nodes, the ends of edges that it has `after`.
    degrees: Vec<i64>,
    drops_nodes: bool,
}

/// Updates, each after the line of the event that it is due to.
type Updates<W> = Vec<(u64, Update<W>)>;

impl<W: Weight> Window<W> {
    /// The [name](crate::Input::name) of the log's file.
    pub fn name(&self) -> &str {
        &self.log.events.voice.file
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
        self.count_degrees(1);
        self.remove(batch);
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
        self.count_degrees(-1);
        self.after = self.before;
    }

    /// When the last batch ends, in units of 10⁻¹⁸, and whether those are of seconds since 1970.
    #[doc(hidden)]
    pub fn __now(&self) -> (i128, bool) {
        (self.end_of(self.given), self.log.events.has_dates)
    }

    fn end_of(&self, batch: u64) -> i128 {
        self.events().first().map_or(0, |first| first.time) + i128::from(batch) * self.every
    }

    /// When a batch ends, which is no earlier than `after`.
    fn moment(&self, batch: u64) -> Moment {
        let events = self.events();
        let end = self.end_of(batch);
        let until =
            |from: usize, time| from + events[from..].iter().take_while(|event| event.time < time).count();
        let expired = self.width.map_or(0, |width| until(self.after.expired, end - width));
        Moment { batch, expired, happened: until(self.after.happened, end) }
    }

    fn events(&self) -> &[Event] {
        &self.log.events.list
    }

    fn name_of(&self, node: NodeId) -> Name<'_> {
        self.log.events.names.name(node)
    }

    /// Whether this event is why its edge is in the graph at that moment.
    fn stands(&self, index: usize, moment: Moment) -> bool {
        let event = &self.events()[index];
        (moment.expired..moment.happened).contains(&index)
            && event.next() >= moment.happened
            && !event.is_deletion()
    }

    /// The events that stand `before` and not `after`: those that expire, and those that a new one replaces.
    fn leaving(&self) -> impl Iterator<Item = usize> {
        let (before, after) = (self.before, self.after);
        let replaced = self.events()[before.happened..after.happened].iter().filter_map(Event::previous);
        let expiring = before.expired..after.expired.min(before.happened);
        expiring
            .chain(replaced.filter(move |&index| index >= after.expired))
            .filter(move |&it| self.stands(it, before))
    }

    /// Takes the degrees from `before` to `after`, or with -1 back.
    fn count_degrees(&mut self, step: i64) {
        let mut degrees = std::mem::take(&mut self.degrees);
        let arriving =
            (self.before.happened..self.after.happened).filter(|&index| self.stands(index, self.after));
        for (index, change) in
            self.leaving().map(|index| (index, -step)).chain(arriving.map(|index| (index, step)))
        {
            let event = &self.events()[index];
            [event.tail, event.head].into_iter().for_each(|end| degrees[end.index()] += change);
        }
        self.degrees = degrees;
    }

    /// Removes what is in the graph `before`, and not `after`.
    fn remove(&self, batch: &mut NamedBatch) {
        let (events, after) = (self.events(), self.after);
        let later = |&index: &usize| Some(events[index].next()).filter(|&next| next < after.happened);
        let mut causes = Vec::new();
        for index in self.leaving() {
            let last = std::iter::successors(Some(index), later).last().unwrap_or(index);
            if !self.stands(last, after) {
                causes.push(if events[last].is_deletion() { last } else { index });
            }
        }
        self.delete(&causes, batch);
    }

    /// Removes the edges of these events, and if it drops nodes, those of their ends that have no edge `after`.
    fn delete(&self, causes: &[usize], batch: &mut NamedBatch) {
        let (events, mut dropped) = (|| causes.iter().map(|&index| &self.events()[index]), HashSet::new());
        for event in events() {
            batch.push(event.line, Edit::RemoveEdge(self.name_of(event.tail), self.name_of(event.head)));
        }
        for event in events().filter(|_| self.drops_nodes) {
            for end in [event.tail, event.head] {
                if self.degrees[end.index()] == 0 && dropped.insert(end) {
                    batch.push(event.line, Edit::RemoveNode(self.name_of(end)));
                }
            }
        }
    }

    /// Inserts what these events leave in the graph `after`.
    fn insert(&self, indices: impl Iterator<Item = usize>, batch: &mut NamedBatch) {
        let (events, mut mentioned) = (self.events(), HashSet::new());
        for (event, index) in
            indices.map(|index| (&events[index], index)).filter(|(event, _)| !event.is_deletion())
        {
            let (ends, mut push) = ([event.tail, event.head], |edit| batch.push(event.line, edit));
            if event.next() < self.after.happened && !events[event.next()].is_deletion() {
                let new = ends.into_iter().filter(|&end| mentioned.insert(end));
                new.for_each(|end| push(Edit::Mention(self.name_of(end))));
            } else if self.stands(index, self.after) {
                push(Edit::InsertEdge(self.name_of(event.tail), self.name_of(event.head), event.weight));
            } else if !self.drops_nodes {
                ends.into_iter().for_each(|end| push(Edit::InsertNode(self.name_of(end))));
            }
        }
    }
}
