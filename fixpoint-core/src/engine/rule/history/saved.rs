//! Histories in a checkpoint. Each variable's last change is saved with the variable.

use serde::{Deserialize, Serialize};

use super::Histories;
use super::record::{Change, Earlier, Past, Record};
use crate::engine::givers::Givers;
use crate::model::Status;
use crate::serial::Sequence;
use crate::state::cells::NONE;
use crate::state::store::Store;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Histories")]
pub(crate) struct SavedHistories<Pasts> {
    additions: bool,
    settled: u64,
    pasts: Pasts,
}

/// The other givers of a variable's last change, and for each earlier one: its first and last time, its witness, its
/// other givers, and what it keeps.
pub(crate) type OwnedPast<V> = (u64, Vec<(u64, u64, Option<u32>, u64, V)>);

impl<A: Status<I>, const I: usize> Histories<A, I> {
    /// The saved form for `len` slots, or `None` if each history is one span.
    pub fn save(&self, len: usize) -> Option<impl Serialize>
    where
        A::Value: Serialize,
    {
        let pasts = self.record.pasts().get(..len).filter(|pasts| !pasts.is_empty())?;
        let pasts = pasts.iter().map(|Past { others, earlier }| {
            let changes = earlier.iter().map(|Earlier { change: Change { first, last, givers }, kept }| {
                (first, last, Some(givers.witness).filter(|&slot| slot != NONE), givers.others, kept)
            });
            (others, Sequence::new(earlier.len(), changes))
        });
        let (additions, settled) = (self.record.keeps_additions, self.settled as u64);
        Some(SavedHistories { additions, settled, pasts: Sequence::new(len, pasts) })
    }

    /// Takes on saved histories, or says what is wrong with them. `firsts` may end early.
    pub fn restore(
        &mut self,
        mut firsts: Vec<u64>,
        saved: Option<SavedHistories<Vec<OwnedPast<A::Value>>>>,
        store: &Store<A::Value>,
    ) -> Result<(), &'static str> {
        let (cells, can_keep_additions) = (&store.cells, Record::<A, I>::can_keep_additions());
        let len = cells.values.len();
        firsts.resize(len, 0);
        if saved
            .as_ref()
            .is_some_and(|saved| saved.pasts.len() != len || saved.additions && !can_keep_additions)
        {
            return Err("the histories are not those of the field's variables");
        }
        let SavedHistories { additions, settled, pasts } =
            saved.unwrap_or(SavedHistories { additions: can_keep_additions, settled: 0, pasts: Vec::new() });
        let earlier = |(first, last, witness, others, kept): (_, _, Option<u32>, _, _)| Earlier {
            change: Change { first, last, givers: Givers { witness: witness.unwrap_or(NONE), others } },
            kept,
        };
        let past = |(others, changes): OwnedPast<_>| Past {
            others,
            earlier: changes.into_iter().map(earlier).collect(),
        };
        self.record = Record::from_parts(firsts, pasts.into_iter().map(past).collect(), additions);
        self.candidates.since = store.clock;
        self.settled = settled.min(u32::MAX.into()) as usize;

        for slot in 0..len {
            let (mut next_free, stamp) = (0, cells.marks[slot].stamp);
            for Change { first, last, givers } in self.record.changes(cells, slot) {
                if first < next_free || last < first || stamp < last || stamp == 0 {
                    return Err("a variable's changes are out of order");
                }
                if givers.witness != NONE && givers.witness as usize >= len {
                    return Err("a slot is out of range");
                }
                next_free = last + 1;
            }
        }
        Ok(())
    }
}
