//! Finding a cycle that improves a value without end, such as a negative cycle.
//!
//! While there is one, values keep improving, and sooner or later the witnesses themselves form it.

use hashbrown::HashMap;

use super::Run;
use super::store::{Flag, NONE};
use crate::Error;
use crate::model::Status;
use crate::model::method::Field;

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    /// Follows the witnesses of the waiting variables, among those that this update has changed. Returns how many
    /// it passed, unless they form such a cycle.
    #[cold]
    pub(super) fn refuse_improving_cycle(&self) -> Result<u64, Error> {
        let store = &self.table.store;
        let witness = |slot: u32| store.cells.marks[slot as usize].witness;
        let mut walks = HashMap::new();
        for (walk, mut slot) in self.scratch.rounds.waiting().enumerate() {
            while slot != NONE && (store.is_fresh() || store.has(slot as usize, Flag::Saved)) {
                match walks.insert(slot, walk) {
                    None => slot = witness(slot),
                    Some(earlier) if earlier != walk => break,
                    Some(_) => {
                        let back = std::iter::successors(Some(slot), |&at| {
                            Some(witness(at)).filter(|&next| next != slot)
                        });
                        let mut cycle: Vec<_> = back.map(|slot| slot as usize).collect();
                        cycle.reverse();
                        if self.improves(&cycle) {
                            let cycle = cycle.iter().map(|&slot| self.setting.split(slot).0).collect();
                            return Err(Error::Unbounded {
                                field: A::FIELD,
                                cycle: super::topological::from_least(cycle),
                            });
                        }
                        break;
                    }
                }
            }
        }
        Ok(walks.len() as u64)
    }

    /// Whether a value comes back better from a trip around the cycle. Rounding can close a cycle of witnesses
    /// that then improves nothing.
    fn improves(&self, cycle: &[usize]) -> bool {
        let value = &self.table.store.cells.values[cycle[0]];
        let mut links = cycle.iter().zip(cycle.iter().cycle().skip(1));
        let back =
            links.try_fold(value.clone(), |value, (&from, &to)| self.setting.offer_between(from, to, &value));
        back.is_some_and(|back| !Field::<A, I>::covers(value, &back))
    }
}
