//! Finding a cycle that improves a value, such as a negative cycle.
//!
//! A witness is set only by a strict improvement, so witnesses form a cycle only if going round it has improved a
//! value. While a cycle keeps improving values, sooner or later they do form one.

use hashbrown::HashMap;

use super::Run;
use super::store::{Flag, NONE};
use crate::Error;
use crate::model::Status;

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    /// Looks for such a cycle after a variable has made its offers, often enough to find it soon and rarely enough
    /// to cost a constant share of the work.
    #[inline]
    pub(super) fn watch_for_cycle(&mut self, slot: usize) -> Result<(), Error> {
        // With rounding, an improvement can come round once and then fade out. It fades at a dependent that keeps
        // its value although its witness has improved.
        let (store, graph) = (&self.table.store, self.setting.context.graph.bare());
        let mut faded = false;
        self.meter.edges_read += self.setting.layout.dependents(graph, slot, |dependent| {
            let mark = store.cells.marks[dependent];
            faded |= mark.witness == slot as u32
                && mark.stamp < store.cells.marks[slot].stamp
                && self.owns(dependent);
        });
        if faded {
            self.scratch.faded.push(slot as u32);
        }
        self.offers_made += 1;
        if self.offers_made >= self.next_search {
            // A cycle that keeps improving changes all its variables, so the search need not leave those.
            let is_changed = |slot| store.is_fresh() || store.has(slot, Flag::Saved);
            let passed = self
                .follow_witnesses(self.scratch.inverted.iter().copied().chain([slot as u32]), is_changed)?;
            self.next_search = 2 * self.offers_made + passed;
        }
        Ok(())
    }

    /// Looks for a cycle whose improvement has faded out.
    pub(super) fn refuse_faded_cycle(&mut self) -> Result<(), Error> {
        let faded = std::mem::take(&mut self.scratch.faded);
        self.meter.edges_read += self.follow_witnesses(faded.into_iter(), |_| true)?;
        Ok(())
    }

    /// Follows the witnesses from each origin while they are `within` bounds, and returns how many it passed.
    #[cold]
    fn follow_witnesses(
        &self,
        origins: impl Iterator<Item = u32>,
        within: impl Fn(usize) -> bool,
    ) -> Result<u64, Error> {
        let witness = |slot: u32| self.table.store.cells.marks[slot as usize].witness;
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
                        let mut cycle: Vec<_> =
                            back.map(|slot| self.setting.split(slot as usize).0).collect();
                        cycle.reverse();
                        return Err(Error::Unbounded {
                            field: A::FIELD,
                            cycle: super::topological::from_least(cycle),
                        });
                    }
                }
            }
        }
        Ok(walks.len() as u64)
    }
}
