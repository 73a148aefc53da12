//! The marks of the history rule: every variable's changes, in the order of time.
//!
//! The last change is in the variable's cell, so that one that changed once needs no allocation. Each earlier one
//! keeps what it takes to get back from the value after the next change to the value after this one.

use std::borrow::Cow;

use crate::engine::givers::Givers;
use crate::engine::setting::{AHEAD, Setting};
use crate::memory::prefetch;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::{Cells, NONE, grow};
use crate::state::store::Store;

/// The time of a change that no dependent has heard of, and that further offers still join.
pub(super) const OPEN: u64 = u64::MAX;

/// A variable's earlier changes may take this many bytes, or what one takes. Beyond that, neighbours are merged.
const BYTES: usize = 1 << 13;
/// What the allocator takes for a block of its own.
const ALLOCATION: usize = 16;

/// One change; or several that were merged into a *span*, whose value shows at `last` and counts as given at `first`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Change {
    pub first: u64,
    pub last: u64,
    pub givers: Givers,
}

#[derive(Clone)]
pub(super) struct Earlier<V> {
    pub change: Change,
    /// The value after this change; or, where additions are kept, what the next one added.
    pub kept: V,
}

#[derive(Clone)]
pub(super) struct Past<V> {
    /// Those of the last change's givers that are not its witness.
    pub others: u64,
    pub earlier: Vec<Earlier<V>>,
}

impl<V> Default for Past<V> {
    fn default() -> Self {
        Self { others: Givers::ALL.others, earlier: Vec::new() }
    }
}

pub(super) struct Record<A: Status<I>, const I: usize> {
    /// When each variable's last change began.
    firsts: Vec<u64>,
    /// Empty while there is no memory to spare. Each history is then one span, which any input may have given.
    pasts: Vec<Past<A::Value>>,
    /// Whether the values are sets, of which a change keeps only what it added.
    pub keeps_additions: bool,
    /// How many earlier changes a variable may have within the memory limit.
    room: usize,
    earlier_count: usize,
    /// Variables as they were before the update: slot, `first` and past.
    log: Vec<(u32, u64, Past<A::Value>)>,
}

impl<A: Status<I>, const I: usize> Clone for Record<A, I> {
    fn clone(&self) -> Self {
        Self { firsts: self.firsts.clone(), pasts: self.pasts.clone(), log: self.log.clone(), ..*self }
    }
}

impl<A: Status<I>, const I: usize> Record<A, I> {
    pub fn new() -> Self {
        Self::from_parts(Vec::new(), Vec::new(), Self::can_keep_additions())
    }

    pub fn from_parts(firsts: Vec<u64>, pasts: Vec<Past<A::Value>>, keeps_additions: bool) -> Self {
        let earlier_count = pasts.iter().map(|past| past.earlier.len()).sum();
        Self { firsts, pasts, keeps_additions, room: 0, earlier_count, log: Vec::new() }
    }

    pub fn can_keep_additions() -> bool {
        Field::<A, I>::take_away(&mut A::start(), &A::start())
    }

    pub fn pasts(&self) -> &[Past<A::Value>] {
        &self.pasts
    }

    /// The number of changes that are not a variable's last.
    pub fn earlier_count(&self) -> usize {
        self.earlier_count
    }

    /// Makes room for every slot. Each may take `spare` more bytes, and a value has up to `heap` on the heap.
    pub fn grow(&mut self, cells: &Cells<A::Value>, spare: usize, heap: usize) {
        let each = size_of::<Earlier<A::Value>>().saturating_add(heap);
        self.room = spare.saturating_sub(size_of::<Past<A::Value>>() + ALLOCATION) / each;
        let (len, more) = (cells.values.len(), cells.values.capacity() - cells.values.len());
        grow(&mut self.firsts, len, more, 0);
        if self.room > 0 || !self.pasts.is_empty() {
            grow(&mut self.pasts, len, more, Past::default());
        }
    }

    /// Frees the room that histories have grown into and no longer fill: all, or those that this update has changed.
    pub fn shrink(&mut self, all: bool) {
        if all {
            self.pasts.iter_mut().for_each(|past| past.earlier.shrink_to_fit());
        } else if !self.pasts.is_empty() {
            self.log.iter().for_each(|&(slot, ..)| self.pasts[slot as usize].earlier.shrink_to_fit());
        }
    }

    pub fn commit(&mut self) {
        self.log = Vec::new();
    }

    pub fn undo(&mut self) {
        for (slot, first, past) in std::mem::take(&mut self.log) {
            self.firsts[slot as usize] = first;
            self.replace_past(slot as usize, past);
        }
    }

    #[inline]
    pub fn first(&self, slot: usize) -> u64 {
        self.firsts[slot]
    }

    #[inline]
    fn earlier(&self, slot: usize) -> &[Earlier<A::Value>] {
        self.pasts.get(slot).map_or(&[], |past| &past.earlier)
    }

    /// Prefetches the histories of the slots that `ahead` says are a given distance from their turn.
    #[inline]
    pub fn prefetch(&self, cells: &Cells<A::Value>, ahead: impl Fn(usize) -> Option<u32>) {
        if let Some(slot) = ahead(AHEAD).map(|slot| slot as usize) {
            prefetch(&cells.marks, slot);
            prefetch(&self.firsts, slot);
            prefetch(&self.pasts, slot);
        }
        if let Some(slot) = ahead(AHEAD / 2) {
            prefetch(self.earlier(slot as usize), 0);
        }
    }

    #[inline]
    fn last(&self, cells: &Cells<A::Value>, slot: usize) -> Option<Change> {
        let mark = cells.marks[slot];
        (mark.stamp != 0).then(|| {
            let others = self.pasts.get(slot).map_or(Givers::ALL.others, |past| past.others);
            Change {
                first: self.firsts[slot],
                last: mark.stamp,
                givers: Givers { witness: mark.witness, others },
            }
        })
    }

    #[inline]
    pub fn changes(&self, cells: &Cells<A::Value>, slot: usize) -> impl Iterator<Item = Change> {
        self.earlier(slot).iter().map(|earlier| earlier.change).chain(self.last(cells, slot))
    }

    #[inline]
    pub fn get(&self, cells: &Cells<A::Value>, slot: usize, index: usize) -> Option<Change> {
        let earlier = self.earlier(slot);
        if index == earlier.len() { self.last(cells, slot) } else { Some(earlier.get(index)?.change) }
    }

    /// The change that began at `time`, with its index.
    #[inline]
    pub fn find(&self, cells: &Cells<A::Value>, slot: usize, time: u64) -> Option<(usize, Change)> {
        let index = self.count_before(cells, slot, time);
        Some((index, self.get(cells, slot, index).filter(|change| change.first == time)?))
    }

    /// How many of a variable's changes had ended before `time`.
    #[inline]
    pub fn count_before(&self, cells: &Cells<A::Value>, slot: usize, time: u64) -> usize {
        match cells.marks[slot].stamp {
            0 => 0,
            last if last < time => self.earlier(slot).len() + 1,
            _ => self.earlier(slot).partition_point(|earlier| earlier.change.last < time),
        }
    }

    /// The value after the first `done` changes, if it is stored whole.
    #[inline]
    pub fn stored<'a>(
        &'a self,
        cells: &'a Cells<A::Value>,
        slot: usize,
        done: usize,
    ) -> Option<&'a A::Value> {
        let earlier = self.earlier(slot);
        if done > earlier.len() || cells.marks[slot].stamp == 0 {
            return Some(&cells.values[slot]);
        }
        Some(&earlier[done.checked_sub(1).filter(|_| !self.keeps_additions)?].kept)
    }

    /// The value after the first `done` changes.
    #[inline]
    pub fn value<'a>(&'a self, cells: &'a Cells<A::Value>, slot: usize, done: usize) -> Cow<'a, A::Value> {
        match self.stored(cells, slot, done) {
            Some(value) => Cow::Borrowed(value),
            None if done == 0 => Cow::Owned(A::start()),
            None => {
                let mut value = cells.values[slot].clone();
                for later in &self.earlier(slot)[done - 1..] {
                    Field::<A, I>::take_away(&mut value, &later.kept);
                }
                Cow::Owned(value)
            }
        }
    }

    #[inline]
    pub fn as_of<'a>(&'a self, cells: &'a Cells<A::Value>, slot: usize, time: u64) -> Cow<'a, A::Value> {
        if cells.marks[slot].stamp < time {
            return Cow::Borrowed(&cells.values[slot]);
        }
        self.value(cells, slot, self.count_before(cells, slot, time))
    }

    /// `base` with what a change's one giver offered when it began, if it has just one and that reaches `goal`.
    pub fn witnessed(
        &self,
        setting: Setting<'_, A, I>,
        cells: &Cells<A::Value>,
        slot: usize,
        change: Change,
        base: &A::Value,
        goal: &A::Value,
    ) -> Option<A::Value> {
        let input = change.givers.only()?;
        let offer = setting.offer_between(input, slot, &self.as_of(cells, input, change.first))?;
        Some(Field::<A, I>::merge(base, &offer)).filter(|value| Field::<A, I>::covers(value, goal))
    }

    /// Logs a variable with its history. Call this before any write to either.
    #[inline]
    fn save(&mut self, store: &mut Store<A::Value>, slot: usize) {
        if store.save(slot) {
            self.log.push((
                slot as u32,
                self.firsts[slot],
                self.pasts.get(slot).cloned().unwrap_or_default(),
            ));
        }
    }

    fn replace_past(&mut self, slot: usize, past: Past<A::Value>) {
        if let Some(old) = self.pasts.get_mut(slot) {
            self.earlier_count = self.earlier_count + past.earlier.len() - old.earlier.len();
            *old = past;
        }
    }

    /// Edits a saved variable's earlier changes.
    #[inline]
    fn edit<T>(&mut self, slot: usize, edit: impl FnOnce(&mut Vec<Earlier<A::Value>>) -> T) -> T {
        let earlier = &mut self.pasts[slot].earlier;
        self.earlier_count -= earlier.len();
        let outcome = edit(earlier);
        self.earlier_count += earlier.len();
        outcome
    }

    #[inline]
    fn set_last(&mut self, cells: &mut Cells<A::Value>, slot: usize, change: Change) {
        (cells.marks[slot].stamp, cells.marks[slot].witness) = (change.last, change.givers.witness);
        self.firsts[slot] = change.first;
        if let Some(past) = self.pasts.get_mut(slot) {
            past.others = change.givers.others;
        }
    }

    /// Forgets all of a history but for when its one span began.
    pub fn clear(&mut self, store: &mut Store<A::Value>, slot: usize, first: u64) {
        self.save(store, slot);
        self.firsts[slot] = first;
        self.replace_past(slot, Past::default());
    }

    /// Gives a change other times or givers, and says whether they are other.
    pub fn set(
        &mut self,
        store: &mut Store<A::Value>,
        slot: usize,
        index: usize,
        mut change: Change,
    ) -> bool {
        if self.pasts.is_empty() {
            change.givers.others = Givers::ALL.others;
        }
        let differs = self.get(&store.cells, slot, index) != Some(change);
        if differs {
            self.save(store, slot);
            match self.pasts.get_mut(slot).and_then(|past| past.earlier.get_mut(index)) {
                Some(earlier) => earlier.change = change,
                None => self.set_last(&mut store.cells, slot, change),
            }
        }
        differs
    }

    /// Sets the value after a change. Where additions are kept it can only lose members, and all later values lose
    /// them too.
    pub fn set_value(&mut self, store: &mut Store<A::Value>, slot: usize, index: usize, value: A::Value) {
        self.save(store, slot);
        if self.keeps_additions {
            let mut lost = self.value(&store.cells, slot, index + 1).into_owned();
            Field::<A, I>::take_away(&mut lost, &value);
            Field::<A, I>::take_away(&mut store.cells.values[slot], &lost);
            if let Some(before) = index.checked_sub(1) {
                Field::<A, I>::take_away(&mut self.pasts[slot].earlier[before].kept, &lost);
            }
        } else if index < self.earlier(slot).len() {
            self.pasts[slot].earlier[index].kept = value;
        } else {
            store.cells.values[slot] = value;
        }
    }

    /// Takes out a change. The next one takes over its effect; the last must have none.
    pub fn remove(&mut self, store: &mut Store<A::Value>, slot: usize, index: usize) {
        self.save(store, slot);
        let count = self.earlier(slot).len();
        if index == count {
            let blank = Change { first: 0, last: 0, givers: Givers::one(NONE) };
            let before = if count > 0 { self.edit(slot, Vec::pop) } else { None };
            return self.set_last(&mut store.cells, slot, before.map_or(blank, |before| before.change));
        }
        let removed = self.edit(slot, |earlier| earlier.remove(index));
        if let Some(before) = index.checked_sub(1).filter(|_| self.keeps_additions) {
            let added = &mut self.pasts[slot].earlier[before].kept;
            *added = Field::<A, I>::merge(added, &removed.kept);
        }
    }

    /// Takes an offer, or the result of a function over all inputs, into the open change. If that has to be opened
    /// after another, returns the time of the other.
    #[inline]
    pub fn absorb(
        &mut self,
        store: &mut Store<A::Value>,
        slot: usize,
        givers: Givers,
        offer: A::Value,
    ) -> Option<u64> {
        self.save(store, slot);
        let (cells, mut change) = (&mut store.cells, Change { first: OPEN, last: OPEN, givers });
        let value = if Field::<A, I>::ALONG {
            Field::<A, I>::merge(&cells.values[slot], &offer)
        } else {
            offer.clone()
        };
        let old = std::mem::replace(&mut cells.values[slot], value);
        let added = |mut offer| {
            Field::<A, I>::take_away(&mut offer, &old);
            offer
        };
        let mut superseded = None;
        match self.last(cells, slot) {
            None => {}
            Some(span) if self.pasts.is_empty() => change.first = span.first,
            Some(open) if open.last == OPEN => {
                if cells.values[slot] != offer {
                    change.givers = open.givers.and(givers);
                }
                if let Some(before) = self.pasts[slot].earlier.last_mut().filter(|_| self.keeps_additions) {
                    before.kept = Field::<A, I>::merge(&before.kept, &added(offer));
                }
            }
            Some(before) => {
                let kept = if self.keeps_additions { added(offer) } else { old };
                self.edit(slot, |earlier| earlier.push(Earlier { change: before, kept }));
                superseded = Some(before.first);
            }
        }
        self.set_last(cells, slot, change);
        superseded
    }

    /// Gives the open change the present time, and keeps the history within its memory.
    #[inline]
    pub fn seal(&mut self, store: &mut Store<A::Value>, slot: usize) {
        store.stamp(slot);
        self.firsts[slot] = self.firsts[slot].min(store.clock);
        let each = size_of::<Earlier<A::Value>>() + Field::<A, I>::heap_bytes(&store.cells.values[slot]);
        let is_too_long = |count: usize| count > self.room || (count > 1 && count * each > BYTES);
        for _ in 0..(1..=self.earlier(slot).len()).rev().take_while(|&count| is_too_long(count)).count() {
            self.merge_nearest(store, slot);
        }
    }

    /// Makes one span of the two changes that are nearest in time. That is always right, but hides anchors.
    #[cold]
    fn merge_nearest(&mut self, store: &mut Store<A::Value>, slot: usize) {
        let changes = || self.changes(&store.cells, slot);
        let pairs = changes().zip(changes().skip(1)).enumerate();
        if let Some((index, (early, late))) = pairs.min_by_key(|(_, (early, late))| late.last - early.first) {
            self.remove(store, slot, index);
            let givers = early.givers.and(late.givers);
            self.set(store, slot, index, Change { first: early.first, last: late.last, givers });
        }
    }
}
