//! How many of each variable's inputs support it, for a field that counts them.

use serde::{Deserialize, Serialize};

/// A variable's inputs, counted in three ways.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub inputs: u32,
    /// Those whose value is no further along than its own.
    pub supporters: u32,
    /// The supporters that do not rank before it.
    pub later: u32,
}

const UNKNOWN: Tally = Tally { inputs: u32::MAX, supporters: 0, later: 0 };

/// A cache with an undo log. A tally is either exact or unknown.
#[derive(Clone, Default)]
pub(crate) struct Tallies {
    tallies: Vec<Tally>,
    log: Vec<(u32, Tally)>,
    /// Whether the log leads back to the last commit.
    is_logging: bool,
}

impl Tallies {
    /// The tallies of the first `len` slots.
    pub fn save(&self, len: usize) -> Vec<Option<Tally>> {
        (0..len).map(|slot| self.tallies.get(slot).and_then(|_| self.get(slot))).collect()
    }

    /// Those that were saved for `len` slots, unless they cannot be right.
    pub fn restore(saved: Vec<Option<Tally>>, len: usize) -> Option<Self> {
        let is_sound = |tally: &Tally| tally.later <= tally.supporters && tally.supporters <= tally.inputs;
        let fits = saved.len() == len && saved.iter().flatten().all(is_sound);
        fits.then(|| Self {
            tallies: saved.into_iter().map(|tally| tally.unwrap_or(UNKNOWN)).collect(),
            ..Self::default()
        })
    }

    /// Makes room for `len` slots.
    #[inline]
    pub fn grow(&mut self, len: usize) {
        super::cells::grow(&mut self.tallies, len, len / 4, UNKNOWN);
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> Option<Tally> {
        Some(self.tallies[slot]).filter(|tally| tally.inputs != UNKNOWN.inputs)
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, tally: Tally) {
        let old = std::mem::replace(&mut self.tallies[slot], tally);
        if self.is_logging {
            self.log.push((slot as u32, old));
        }
    }

    /// Changes the counts of a tally. An unknown one stays so.
    #[inline(always)]
    pub fn add(&mut self, slot: usize, supporters: i32, later: i32) {
        let tally = &mut self.tallies[slot];
        if self.is_logging && supporters | later != 0 {
            self.log.push((slot as u32, *tally));
        }
        tally.supporters = tally.supporters.wrapping_add_signed(supporters);
        tally.later = tally.later.wrapping_add_signed(later);
    }

    #[inline]
    pub fn forget(&mut self, slot: usize) {
        self.set(slot, UNKNOWN);
    }

    #[inline]
    pub fn commit(&mut self) {
        if self.log.capacity() > self.tallies.len() {
            self.log = Vec::new();
        }
        self.log.clear();
        self.is_logging = true;
    }

    /// Returns to the tallies at the last commit, or forgets them all if there was none.
    pub fn undo(&mut self) {
        self.log.drain(..).rev().for_each(|(slot, tally)| self.tallies[slot as usize] = tally);
        if !self.is_logging {
            self.tallies.clear();
        }
    }
}
