//! A table's variables, and the log that yields both the change list and the undo.
//!
//! A variable is known by its *slot*, its index in the table.

use crate::bits::Bits;
use crate::lattice::Value;
use crate::memory::{filled, prefetch, prefetch_range};

/// The witness of a variable that no input justifies.
pub(crate) const NONE: u32 = u32::MAX;

/// What a variable carries besides its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    /// The time of the last change. At a billion changes a second it lasts for centuries.
    pub stamp: u64,
    /// For a function along edges: the slot whose offer gave the value.
    pub witness: u32,
    /// [`Flag`]s in the low byte. They count only if the rest is the store's epoch, so none is ever cleared in bulk.
    flags: u32,
}

impl Mark {
    pub const BLANK: Self = Self::new(0, NONE);

    pub const fn new(stamp: u64, witness: u32) -> Self {
        Self { stamp, witness, flags: 0 }
    }
}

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
    /// A search has reached it.
    Seen = 32,
    /// Other workers have yet to hear of it.
    Announced = 64,
}

/// Which order tells a variable's anchors from its other inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Rule {
    /// By value, then by stamp.
    Rank,
    /// By the witnesses, which form a tree. This follows `Rank` where improving cycles are refused.
    Tree,
    /// By the span from a variable's first change to its last.
    Span,
    /// None: the field has no direction, or a topological step, or its own.
    #[default]
    Plain,
}

/// The input and the variable that broke the best-first promise, and the cost of the updates since.
pub(crate) type Breach = ((u32, u32), u64);

/// The state that outlives an update. An absent variable holds the start value.
#[derive(Clone)]
pub(crate) struct Cells<V> {
    pub values: Vec<V>,
    pub marks: Vec<Mark>,
    /// Under [`Rule::Span`]: the time of the first change, or 0 at the start value.
    pub firsts: Vec<u64>,
    pub present: Bits,
    pub rule: Rule,
    /// The cost of the last run from scratch, and the number of variables and edges then.
    pub full_cost: u64,
    pub full_size: u64,
    pub broken: Option<Breach>,
}

impl<V> Default for Cells<V> {
    fn default() -> Self {
        let (values, marks, firsts, present, rule) = Default::default();
        Self { values, marks, firsts, present, rule, full_cost: 0, full_size: 0, broken: None }
    }
}

impl<V> Cells<V> {
    #[inline]
    pub fn get(&self, slot: usize) -> Option<&V> {
        self.present.get(slot).then(|| &self.values[slot])
    }
}

/// A variable as it was before the update.
struct Entry<V> {
    slot: u32,
    present: bool,
    value: V,
    mark: Mark,
    first: u64,
}

pub(crate) struct Store<V> {
    pub cells: Cells<V>,
    pub clock: u64,
    epoch: u32,
    log: Vec<Entry<V>>,
    old_len: usize,
    old_rule: (Rule, Option<Breach>),
    /// If the update started over: the cells before it, which then stand in for the log.
    replaced: Option<Box<Cells<V>>>,
    /// The net changes: as slots if the update started over, and otherwise as indices into the log.
    changed: Vec<u32>,
    pub taken_back: Vec<u32>,
}

impl<V> Default for Store<V> {
    fn default() -> Self {
        let (cells, log, old_rule, changed, taken_back) = Default::default();
        Self {
            cells,
            clock: 0,
            epoch: 1 << 8,
            log,
            old_len: 0,
            old_rule,
            replaced: None,
            changed,
            taken_back,
        }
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
        self.log.clear();
        self.changed.clear();
        self.taken_back.clear();
        self.replaced = None;
        self.old_len = self.cells.values.len();
        self.old_rule = (self.cells.rule, self.cells.broken);
        self.epoch = self.epoch.checked_add(1 << 8).unwrap_or_else(|| {
            self.cells.marks.iter_mut().for_each(|mark| mark.flags = 0);
            1 << 8
        });
    }

    /// Returns to the state at the last commit.
    pub fn undo(&mut self) {
        if let Some(old) = self.replaced.take() {
            self.cells = *old;
        }
        let cells = &mut self.cells;
        for Entry { slot, present, value, mark, first } in self.log.drain(..) {
            let slot = slot as usize;
            (cells.values[slot], cells.marks[slot]) = (value, mark);
            cells.present.set(slot, present);
            if let Some(current) = cells.firsts.get_mut(slot) {
                *current = first;
            }
        }
        (cells.rule, cells.broken) = self.old_rule;
        cells.values.truncate(self.old_len);
        cells.marks.truncate(self.old_len);
        cells.firsts.truncate(self.old_len);
        self.commit();
    }

    /// Sets aside the state at the last commit, and starts over with `len` absent variables.
    pub fn restart(&mut self, len: usize, start: V, rule: Rule) {
        self.undo();
        let firsts = if rule == Rule::Span { filled(len, 0) } else { Vec::new() };
        let fresh = Cells {
            values: filled(len, start),
            marks: filled(len, Mark::BLANK),
            firsts,
            rule,
            ..Cells::default()
        };
        self.replaced = Some(Box::new(std::mem::replace(&mut self.cells, fresh)));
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

    /// Adds absent variables up to `len`.
    #[inline]
    pub fn grow(&mut self, len: usize, start: &V) {
        if len > self.cells.values.len() {
            self.cells.values.resize(len, start.clone());
            self.cells.marks.resize(len, Mark::BLANK);
            if self.cells.rule == Rule::Span {
                self.cells.firsts.resize(len, 0);
            }
        }
    }

    #[inline]
    pub fn has(&self, slot: usize, flag: Flag) -> bool {
        let flags = self.cells.marks[slot].flags;
        flags & (!0xff | flag as u32) == self.epoch | flag as u32
    }

    /// Sets a flag, and says whether it was clear.
    #[inline]
    pub fn raise(&mut self, slot: usize, flag: Flag) -> bool {
        let flags = &mut self.cells.marks[slot].flags;
        let old = if *flags & !0xff == self.epoch { *flags } else { self.epoch };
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

    /// Logs a variable. Call this before any write to it, other than to its flags.
    #[inline]
    pub fn save(&mut self, slot: usize) {
        if !self.is_fresh() && self.raise(slot, Flag::Saved) {
            let cells = &self.cells;
            self.log.push(Entry {
                slot: slot as u32,
                present: cells.present.get(slot),
                value: cells.values[slot].clone(),
                mark: cells.marks[slot],
                first: cells.firsts.get(slot).copied().unwrap_or(0),
            });
        }
    }

    /// Records that a saved variable changes now.
    #[inline]
    pub fn stamp(&mut self, slot: usize) {
        self.clock += 1;
        self.cells.marks[slot].stamp = self.clock;
        if let Some(first @ 0) = self.cells.firsts.get_mut(slot) {
            *first = self.clock;
        }
    }

    /// Gives a variable the start value, and no history.
    #[inline]
    pub fn reset(&mut self, slot: usize, start: V) {
        self.save(slot);
        self.cells.values[slot] = start;
        (self.cells.marks[slot].stamp, self.cells.marks[slot].witness) = (0, NONE);
        if let Some(first) = self.cells.firsts.get_mut(slot) {
            *first = 0;
        }
    }

    /// Lists the net changes. A variable that holds `hidden` counts as absent.
    pub fn finish(&mut self, hidden: Option<&V>) {
        let differ =
            |old: Option<&V>, new: Option<&V>| old.filter(|_| old != hidden) != new.filter(|_| new != hidden);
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
        let logged = self.log.iter().map(|entry| (entry.slot as usize, entry.mark.witness));
        let replaced = self.replaced.iter().flat_map(|old| {
            (0..self.cells.marks.len())
                .map(|slot| (slot, old.marks.get(slot).map_or(NONE, |mark| mark.witness)))
        });
        let all = logged.chain(replaced).map(|(slot, old)| (slot, old, self.cells.marks[slot].witness));
        all.filter(|(_, old, new)| old != new)
    }
}
