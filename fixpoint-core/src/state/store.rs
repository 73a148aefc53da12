//! A table's variables, and the log that yields both the change list and the undo.

use super::cells::{Cells, Mark, NONE};
use super::tallies::Tallies;
use crate::lattice::Value;
use crate::memory::{prefetch, prefetch_range};

/// The bits of a mark that hold [`Flag`]s, and the step from one epoch to the next.
const FLAGS: u32 = EPOCH - 1;
const EPOCH: u32 = 1 << 8;

/// The memory of a log of this many entries is always worth keeping.
const SHORT_LOG: usize = 1 << 12;

/// Notes on a variable that last for one update.
#[derive(Clone, Copy)]
pub(crate) enum Flag {
    /// Its old state is in the log.
    Saved = 1,
    /// It waits for the scope function.
    Suspect = 2,
    /// The scope function has weakened it.
    TakenBack = 4,
    /// It waits for the step.
    Queued = 8,
    /// Its dependents have not been offered its value.
    Unsent = 16,
    /// It is in the step's scope.
    InScope = 32,
    /// Other workers have yet to hear of it.
    Announced = 64,
    /// The search for a detour has reached it.
    Searched = 128,
}

/// A variable as it was before the update.
#[derive(Clone)]
struct Entry<V> {
    slot: u32,
    present: bool,
    value: V,
    mark: Mark,
}

#[derive(Clone)]
pub(crate) struct Store<V> {
    pub cells: Cells<V>,
    pub tallies: Tallies,
    pub clock: u64,
    epoch: u32,
    log: Vec<Entry<V>>,
    old_len: usize,
    /// If the update started over: the cells before it, which then stand in for the log.
    replaced: Option<Box<Cells<V>>>,
    /// The net changes: as slots if the update started over, and otherwise as indices into the log.
    changed: Vec<u32>,
    pub taken_back: Vec<u32>,
}

impl<V> Default for Store<V> {
    fn default() -> Self {
        let (cells, tallies, log, changed, taken_back) = Default::default();
        Self { cells, tallies, clock: 0, epoch: EPOCH, log, old_len: 0, replaced: None, changed, taken_back }
    }
}

impl<V: Value> Store<V> {
    /// Whether this update started over.
    #[inline]
    pub fn is_fresh(&self) -> bool {
        self.replaced.is_some()
    }

    /// Forgets the last update, which can then no longer be undone.
    pub fn commit(&mut self) {
        if self.log.capacity() > 4 * self.log.len().max(SHORT_LOG) {
            self.release();
        }
        self.log.clear();
        self.changed.clear();
        self.taken_back.clear();
        self.tallies.commit();
        self.replaced = None;
        self.old_len = self.cells.values.len();
        self.epoch = self.epoch.checked_add(EPOCH).unwrap_or_else(|| {
            self.cells.marks.iter_mut().for_each(|mark| mark.flags = 0);
            EPOCH
        });
    }

    /// Frees the memory of a log that is long beside the table. The update must be about to be forgotten.
    #[inline(never)]
    pub fn release(&mut self) {
        let kept = self.cells.values.len() / 32;
        if self.log.capacity() > kept {
            self.log = Vec::new();
        }
        for list in
            [&mut self.changed, &mut self.taken_back].into_iter().filter(|list| list.capacity() > kept)
        {
            *list = Vec::new();
        }
    }

    /// Returns to the state at the last commit.
    #[inline(never)]
    pub fn undo(&mut self) {
        if let Some(old) = self.replaced.take() {
            self.cells = *old;
        }
        let cells = &mut self.cells;
        for Entry { slot, present, value, mark } in self.log.drain(..) {
            let slot = slot as usize;
            (cells.values[slot], cells.marks[slot]) = (value, mark);
            cells.present.set(slot, present);
        }
        cells.values.truncate(self.old_len);
        cells.marks.truncate(self.old_len);
        self.tallies.undo();
        self.commit();
    }

    /// Sets aside the state at the last commit, and starts over without variables.
    #[inline(never)]
    pub fn restart(&mut self) {
        self.undo();
        self.tallies = Tallies::default();
        self.replaced = Some(Box::new(std::mem::take(&mut self.cells)));
    }

    /// Starts loading what an update at `slot` will need, for a table that is one of many and has left the cache.
    /// It is likely to change much the same variables as it did in an `earlier` table.
    #[inline]
    pub fn prefetch(&self, slot: usize, earlier: &Self) {
        let values = &self.cells.values;
        if size_of_val(&values[..]) <= 16 << 10 {
            prefetch_range(values, 0, values.len());
        }
        prefetch(&self.cells.marks, slot);
        self.cells.present.prefetch(slot);
        earlier.log.iter().take(256).for_each(|entry| prefetch(&self.cells.marks, entry.slot as usize));
        prefetch_range(&self.log, 0, earlier.log.len().clamp(4, 64));
        prefetch(&self.changed, 0);
        prefetch(&self.taken_back, 0);
    }

    #[inline]
    pub fn has(&self, slot: usize, flag: Flag) -> bool {
        let flags = self.cells.marks[slot].flags;
        flags & (!FLAGS | flag as u32) == self.epoch | flag as u32
    }

    /// Sets a flag, and says whether it was clear.
    #[inline]
    pub fn raise(&mut self, slot: usize, flag: Flag) -> bool {
        let flags = &mut self.cells.marks[slot].flags;
        let old = if *flags & !FLAGS == self.epoch { *flags } else { self.epoch };
        *flags = old | flag as u32;
        old & flag as u32 == 0
    }

    /// Clears a flag, and says whether it was set.
    #[inline]
    pub fn lower(&mut self, slot: usize, flag: Flag) -> bool {
        let was = self.has(slot, flag);
        self.cells.marks[slot].flags &= !(flag as u32);
        was
    }

    /// Logs a variable, and says whether it had to. Call this before any write to it, other than to its flags.
    #[inline]
    pub fn save(&mut self, slot: usize) -> bool {
        let is_due = !self.is_fresh() && self.raise(slot, Flag::Saved);
        if is_due {
            let cells = &self.cells;
            self.log.push(Entry {
                slot: slot as u32,
                present: cells.present.get(slot),
                value: cells.values[slot].clone(),
                mark: cells.marks[slot],
            });
        }
        is_due
    }

    /// Records that a saved variable changes now.
    #[inline]
    pub fn stamp(&mut self, slot: usize) {
        self.clock += 1;
        self.cells.marks[slot].stamp = self.clock;
    }

    /// Gives a variable a value with no stamp and no witness.
    #[inline]
    pub fn reset(&mut self, slot: usize, value: V) {
        self.save(slot);
        self.cells.values[slot] = value;
        (self.cells.marks[slot].stamp, self.cells.marks[slot].witness) = (0, NONE);
    }

    /// Lists the net changes. A variable that holds `hidden` counts as absent.
    pub fn finish(&mut self, hidden: Option<&V>, is_same: impl Fn(&V, &V) -> bool) {
        let differ = |old: Option<&V>, new: Option<&V>| match (
            old.filter(|_| old != hidden),
            new.filter(|_| new != hidden),
        ) {
            (Some(old), Some(new)) => !is_same(old, new),
            (old, new) => old.is_some() != new.is_some(),
        };
        let cells = &self.cells;
        if let Some(old) = &self.replaced {
            let slots = (0..cells.values.len().max(old.values.len()))
                .filter(|&slot| differ(old.get(slot), cells.get(slot)));
            self.changed.extend(slots.map(|slot| slot as u32));
        } else {
            let entries = (0..).zip(&self.log);
            let differs = |entry: &Entry<V>| {
                differ(entry.present.then_some(&entry.value), cells.get(entry.slot as usize))
            };
            self.changed.extend(entries.filter(|(_, entry)| differs(entry)).map(|(index, _)| index));
        }
    }

    /// The net changes, as slot, old value and new value.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = (usize, Option<&V>, Option<&V>)> {
        self.changed.iter().map(|&index| {
            let (slot, old) = match &self.replaced {
                Some(old) => (index as usize, old.get(index as usize)),
                None => {
                    let entry = &self.log[index as usize];
                    (entry.slot as usize, entry.present.then_some(&entry.value))
                }
            };
            (slot, old, self.cells.get(slot))
        })
    }

    /// The slots whose witness differs, with the old and the new one.
    pub fn witness_changes(&self) -> impl Iterator<Item = (usize, u32, u32)> {
        let witness = |cells: &Cells<V>, slot: usize| cells.marks.get(slot).map_or(NONE, |mark| mark.witness);
        let logged = self.log.iter().map(|entry| (entry.slot as usize, entry.mark.witness));
        let replaced = self.replaced.iter().flat_map(move |old| {
            (0..self.cells.marks.len().max(old.marks.len())).map(move |slot| (slot, witness(old, slot)))
        });
        let all = logged.chain(replaced).map(move |(slot, old)| (slot, old, witness(&self.cells, slot)));
        all.filter(|(_, old, new)| old != new)
    }
}
