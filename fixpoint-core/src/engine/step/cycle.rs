//! Finding a cycle that improves a value, such as a negative cycle.
//!
//! A witness is set only by a strict improvement, so witnesses form a cycle only if going round it has improved a
//! value. While a cycle keeps improving values, sooner or later they do form one.

use hashbrown::HashMap;

use crate::engine::run::Run;
use crate::model::Status;
use crate::state::cells::NONE;
use crate::state::store::Flag;
use crate::{Error, NodeId};

/// The search for such a cycle during one update.
#[derive(Default)]
pub(super) struct CycleWatch {
    /// How many variables have made their offers, and how many more must before the next search.
    offers_made: u64,
    next_search: u64,
    /// Slots whose improvement did not reach a variable that they witness.
    faded: Vec<u32>,
}

impl CycleWatch {
    pub fn restart(&mut self) {
        (self.offers_made, self.next_search) = (0, 4);
    }

    /// Looks for a cycle after a variable has made its offers, often enough to find it soon and rarely enough to cost
    /// a constant share of the work. The `inverted` slots got a value better than their input's.
    #[inline]
    pub fn watch<A: Status<I>, const I: usize>(
        &mut self,
        run: &mut Run<'_, A, I>,
        slot: usize,
        inverted: &[u32],
    ) -> Result<(), Error> {
        // With rounding, an improvement can come round once and then fade out. It fades at a dependent that has not
        // changed since its witness did; on a loop, that is the variable itself.
        let (stamp, mut faded) = (run.store.cells.marks[slot].stamp, false);
        run.each_dependent(slot, |run, dependent| {
            let mark = run.store.cells.marks[dependent];
            faded |= mark.witness == slot as u32 && mark.stamp <= stamp && run.owns(dependent);
        });
        if faded {
            self.faded.push(slot as u32);
        }
        self.offers_made += 1;
        if self.offers_made >= self.next_search {
            // A cycle that keeps improving changes all its variables, so the search need not leave those.
            let is_changed = |slot| run.store.is_fresh() || run.store.has(slot, Flag::Saved);
            let passed = follow_witnesses(run, inverted.iter().copied().chain([slot as u32]), is_changed)?;
            self.next_search = 2 * self.offers_made + passed;
        }
        Ok(())
    }

    /// Looks for a cycle whose improvement has faded out.
    #[inline]
    pub fn conclude<A: Status<I>, const I: usize>(&mut self, run: &mut Run<'_, A, I>) -> Result<(), Error> {
        if !self.faded.is_empty() {
            run.meter.edges_read += follow_witnesses(run, self.faded.drain(..), |_| true)?;
        }
        Ok(())
    }
}

/// Follows the witnesses from each origin while they are `within` bounds, and returns how many it passed.
#[cold]
fn follow_witnesses<A: Status<I>, const I: usize>(
    run: &Run<'_, A, I>,
    origins: impl Iterator<Item = u32>,
    within: impl Fn(usize) -> bool,
) -> Result<u64, Error> {
    let witness = |slot: u32| run.store.cells.marks[slot as usize].witness;
    let mut walks = HashMap::new();
    for (walk, mut slot) in origins.enumerate() {
        while slot != NONE && within(slot as usize) {
            match walks.insert(slot, walk) {
                None => slot = witness(slot),
                Some(earlier) if earlier != walk => break,
                Some(_) => {
                    let back = std::iter::successors(Some(slot), |&at| {
                        Some(witness(at)).filter(|&next| next != slot)
                    });
                    let mut cycle: Vec<_> = back.map(|slot| run.setting.split(slot as usize).0).collect();
                    cycle.reverse();
                    return Err(Error::Unbounded { field: A::FIELD, cycle: from_least(cycle) });
                }
            }
        }
    }
    Ok(walks.len() as u64)
}

/// The same cycle, starting at its least node.
pub(super) fn from_least(mut cycle: Vec<NodeId>) -> Vec<NodeId> {
    let least = (0..cycle.len()).min_by_key(|&index| cycle[index]).unwrap_or(0);
    cycle.rotate_left(least);
    cycle
}
