//! Order maintenance, after Bender, Cole, Demaine, Farach-Colton and Zito (2002).

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::memory::filled;

/// Labels lie below this.
const END: u64 = 1 << 62;
/// The widest gap that is left between labels, so that items can be appended for a long time.
const GAP: u64 = 1 << 28;
/// An aligned range of 2^i labels is spread out only if it holds at most this to the power i.
const CROWD: f64 = 1.48;

#[derive(Clone, Copy, Debug)]
struct Cell {
    label: u64,
    previous: u32,
    next: u32,
}

const ABSENT: Cell = Cell { label: u64::MAX, previous: 0, next: 0 };

/// A sequence of small numbers that says in constant time which of two comes first.
///
/// Inserting takes amortised logarithmic time for each item, and removing takes constant time. Edits since the
/// last [`commit`](Self::commit) can be undone, as a [`Step`](crate::step::Step) needs.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    /// A ring through cell 0, which has label 0. Item `i` is cell `i + 1`.
    cells: Vec<Cell>,
    /// `None` until the first commit.
    log: Option<Vec<(u32, Cell)>>,
}

impl Timeline {
    /// A number that ascends along the sequence, or `u64::MAX` for an item that is not in it. Insertions
    /// change these numbers, but not their order.
    #[inline]
    pub fn position(&self, item: usize) -> u64 {
        self.cells.get(item + 1).map_or(u64::MAX, |cell| cell.label)
    }

    /// Whether the item is in the sequence.
    #[inline]
    pub fn contains(&self, item: usize) -> bool {
        self.position(item) != u64::MAX
    }

    /// The items, in order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + use<'_> {
        let next =
            |cell: usize| self.cells.get(cell).map(|cell| cell.next as usize).filter(|&next| next != 0);
        std::iter::successors(next(0), move |&cell| next(cell)).map(|cell| cell - 1)
    }

    /// The last item.
    pub fn last(&self) -> Option<usize> {
        (self.cells.first()?.previous as usize).checked_sub(1)
    }

    /// The item after one that is in the sequence.
    pub fn after(&self, item: usize) -> Option<usize> {
        (self.cells.get(item + 1)?.next as usize).checked_sub(1)
    }

    /// The item before one that is in the sequence.
    pub fn before(&self, item: usize) -> Option<usize> {
        (self.cells.get(item + 1)?.previous as usize).checked_sub(1)
    }

    #[inline]
    fn edit(&mut self, cell: u32) -> &mut Cell {
        if let Some(log) = &mut self.log {
            log.push((cell, self.cells[cell as usize]));
        }
        &mut self.cells[cell as usize]
    }

    /// Takes an item out, if it is in.
    #[inline]
    pub fn remove(&mut self, item: usize) {
        if self.contains(item) {
            let Cell { previous, next, .. } = std::mem::replace(self.edit(item as u32 + 1), ABSENT);
            self.edit(previous).next = next;
            self.edit(next).previous = previous;
        }
    }

    /// Puts `items` right after `anchor`, or first of all for `None`.
    ///
    /// # Panics
    ///
    /// If the anchor is not in the sequence, or an item is in it already or is not below `u32::MAX`.
    pub fn insert_after(&mut self, anchor: Option<usize>, items: &[usize]) {
        let Some(&largest) = items.iter().max() else { return };
        assert!(largest < u32::MAX as usize, "item {largest} is too large for a timeline");
        assert!(anchor.is_none_or(|anchor| self.contains(anchor)), "the anchor is not in the timeline");
        if self.cells.is_empty() {
            self.cells = filled(largest + 2, ABSENT);
            self.cells[0].label = 0;
        } else if self.cells.len() < largest + 2 {
            self.cells.resize(largest + 2, ABSENT);
        }
        let first = anchor.map_or(0, |anchor| anchor as u32 + 1);
        let Cell { label: low, next: after, .. } = self.cells[first as usize];
        let high = if after == 0 { END } else { self.cells[after as usize].label };
        let gap = GAP.min((high - low) / (items.len() as u64 + 1));
        let (mut previous, mut label) = (first, low);
        for (index, &item) in items.iter().enumerate() {
            if let Some(&ahead) = items.get(index + 16) {
                crate::memory::prefetch(&self.cells, ahead + 1);
            }
            assert!(!self.contains(item), "item {item} is in the timeline already");
            label += gap;
            let next = items.get(index + 1).map_or(after, |&next| next as u32 + 1);
            *self.edit(item as u32 + 1) = Cell { label, previous, next };
            previous = item as u32 + 1;
        }
        self.edit(first).next = items[0] as u32 + 1;
        self.edit(after).previous = previous;
        if gap == 0 {
            self.spread(first, previous, items.len() as u64 + 1);
        }
    }

    /// Relabels the smallest uncrowded range around the `count` cells from `first` to `last`, which share a label.
    #[cold]
    fn spread(&mut self, mut first: u32, mut last: u32, mut count: u64) {
        let (label, mut size, mut allowed) = (self.cells[first as usize].label, 1, 1.0);
        while count as f64 > allowed && size < END {
            (size, allowed) = (size * 2, allowed * CROWD);
            let inside = |cell: u32| self.cells[cell as usize].label / size == label / size;
            while first != 0 && inside(self.cells[first as usize].previous) {
                (first, count) = (self.cells[first as usize].previous, count + 1);
            }
            while self.cells[last as usize].next != 0 && inside(self.cells[last as usize].next) {
                (last, count) = (self.cells[last as usize].next, count + 1);
            }
        }
        for index in 0..count {
            let cell = self.edit(first);
            cell.label = label / size * size + index * (size / count);
            first = cell.next;
        }
    }

    /// Makes the present sequence the one that [`undo`](Self::undo) returns to.
    pub fn commit(&mut self) {
        match &mut self.log {
            Some(log) if log.capacity() <= self.cells.len().max(1 << 12) => log.clear(),
            log => *log = Some(Vec::new()),
        }
    }

    /// Returns to the sequence at the last [`commit`](Self::commit), or to the empty one if there was none.
    pub fn undo(&mut self) {
        match &mut self.log {
            Some(log) => log.drain(..).rev().for_each(|(index, cell)| self.cells[index as usize] = cell),
            None => self.cells.clear(),
        }
    }
}

/// Written as each item's place in the sequence, so that a damaged number cannot ask for much memory.
impl Serialize for Timeline {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut places = vec![None; self.cells.len().saturating_sub(1)];
        (0u32..).zip(self.iter()).for_each(|(place, item)| places[item] = Some(place));
        places.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Timeline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let places = Vec::<Option<u32>>::deserialize(deserializer)?;
        let mut items = vec![usize::MAX; places.iter().flatten().count()];
        for (item, place) in places.iter().enumerate() {
            if let Some(entry) = place.and_then(|place| items.get_mut(place as usize)) {
                *entry = item;
            }
        }
        crate::serial::require(items.iter().all(|&item| item < u32::MAX as usize), "an order has a gap")?;
        let mut timeline = Self::default();
        timeline.insert_after(None, &items);
        Ok(timeline)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_insertions_keep_the_order_and_relabel_little() {
        for pattern in 0..3 {
            let (mut timeline, mut model) = (Timeline::default(), vec![0]);
            timeline.insert_after(None, &[0]);
            timeline.commit();
            for item in (1..20_000).step_by(2) {
                let at = [0, model.len() / 2, model.len() - 1][pattern];
                timeline.insert_after(at.checked_sub(1).map(|at| model[at]), &[item, item + 1]);
                model.splice(at..at, [item, item + 1]);
            }
            assert!(timeline.iter().eq(model.iter().copied()));
            assert!(model.is_sorted_by(|&a, &b| timeline.position(a) < timeline.position(b)));
            assert!(timeline.log.as_ref().unwrap().len() < 60 * model.len());
            timeline.remove(0);
            timeline.undo();
            assert!(timeline.iter().eq([0]));
        }
    }
}
