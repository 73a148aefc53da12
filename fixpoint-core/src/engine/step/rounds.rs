//! The queue of the steps that go in rounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::stages::{Stage, Stages};
use crate::engine::run::Run;
use crate::lattice::Value;
use crate::model::Status;
use crate::state::cells::Mark;
use crate::state::store::{Flag, Store};

/// Hands out slots in rounds: those pushed during one round make up the next.
///
/// Every other round runs backwards, so that a value crosses a long two-way path in two rounds, whichever way
/// it has to go (Yen 1970). A run from scratch goes through [`Stages`], and settles each before the next.
#[derive(Default)]
pub(super) struct Rounds {
    /// What is left of this round, with the next slot last.
    current: Vec<u32>,
    next: Vec<u32>,
    backwards: bool,
    stages: Stages,
    /// In a stage that keeps its order: the place of the last slot handed out after the first round, and by place the
    /// slots that were pushed before theirs was reached. They join the round under way.
    reached: Option<u32>,
    in_time: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Rounds {
    /// Puts a slot in a round, unless it waits already.
    #[inline]
    pub fn push<V: Value>(&mut self, store: &mut Store<V>, slot: usize) {
        if store.raise(slot, Flag::Queued) {
            self.add(slot);
        }
    }

    /// Adds a slot that has just been flagged as waiting.
    #[inline]
    pub fn add(&mut self, slot: usize) {
        match self.reached.map(|reached| (reached, self.stages.place(slot))) {
            Some((reached, place)) if place > reached => self.in_time.push(Reverse((place, slot as u32))),
            _ => self.next.push(slot as u32),
        }
    }

    /// For a run from scratch: divides the first round into stages.
    #[inline(never)]
    pub fn plan<A: Status<I>, const I: usize>(&mut self, run: &mut Run<'_, A, I>) {
        let (slots, setting) = (std::mem::take(&mut self.next), run.setting);
        let dependents = |slot, listed: &mut Vec<u32>| {
            listed.clear();
            setting.dependents(slot, |dependent| listed.push(dependent as u32))
        };
        self.stages = Stages::new(&dependents, run.len, slots, &mut run.meter.edges_read);
    }

    /// Begins the next stage, once no slot of this one waits, and says whether there is one.
    pub fn next_stage(&mut self, marks: &[Mark]) -> bool {
        self.reached = None;
        let Some(Stage { slots, keeps_order }) = self.stages.next() else { return false };
        self.next.extend(slots);
        if keeps_order {
            self.current.extend(self.next.drain(..).rev());
            self.reached = Some(u32::MAX);
        } else {
            // Along a winding path, values would spread in a poor form. So they go last, and spread in rings.
            let (blank, changed): (Vec<_>, Vec<_>) =
                self.next.drain(..).partition(|&slot| marks[slot as usize].stamp == 0);
            self.next.extend(blank.into_iter().chain(changed));
        }
        true
    }

    /// The next slot of the stage.
    #[inline]
    pub fn pop<V: Value>(&mut self, store: &mut Store<V>) -> Option<usize> {
        let slot = self.current.pop().or_else(|| self.pop_from_next_round())? as usize;
        store.lower(slot, Flag::Queued);
        Some(slot)
    }

    fn pop_from_next_round(&mut self) -> Option<u32> {
        if self.reached.is_some() {
            if self.in_time.is_empty() {
                let placed = |slot| Reverse((self.stages.place(slot as usize), slot));
                self.in_time.extend(self.next.drain(..).map(placed));
            }
            let first = self.in_time.pop().map(|Reverse(first)| first);
            self.reached = Some(first.map_or(u32::MAX, |(place, _)| place));
            return first.map(|(_, slot)| slot);
        }
        std::mem::swap(&mut self.current, &mut self.next);
        if !self.backwards {
            self.current.reverse();
        }
        self.backwards = !self.backwards && !self.current.is_empty();
        self.current.pop()
    }

    /// The slot that is `distance` places from being popped in this round.
    #[inline]
    pub fn ahead(&self, distance: usize) -> Option<u32> {
        Some(self.current[self.current.len().checked_sub(distance + 1)?])
    }
}
