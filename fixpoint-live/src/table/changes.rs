//! What the last batch did to the rows.

use std::rc::Rc;

use fixpoint_core::Place;
use fixpoint_core::lattice::BitSet;

use super::rows::{Table, members};
use crate::field::{Form, Raw};
use crate::show::{Cells, Row};

/// A variable that changed, the index of its field, and its old value.
type Change<'a> = (Place, u8, Option<Raw<'a>>);

impl<'a> Table<'a> {
    /// The rows that the last batch removed, each after -1, and then those that it added, each after 1. No row is
    /// both. The cost follows their number.
    ///
    /// A new query adds all its rows. A restored one lists none, and nor does any after a refusal or an undo.
    pub fn changes(&self) -> impl Iterator<Item = (i64, Row<'a>)> {
        let changes = Rc::new(self.list());
        [-1, 1].into_iter().flat_map(move |diff| {
            let (changes, mut done) = (Rc::clone(&changes), 0);
            let next = move || {
                let group = changes[done..].chunk_by(|one, other| one.0 == other.0).next()?;
                done += group.len();
                Some((group[0].0, self.moved(group, diff)))
            };
            std::iter::from_fn(next).flat_map(move |(place, (row, set))| {
                let set = (!set.is_empty()).then(|| Vec::from_iter(set.iter()));
                row.into_iter()
                    .chain(self.members(place, set.into_iter().flatten()))
                    .map(move |row| (diff, row))
            })
        })
    }

    /// How many rows [`changes`](Self::changes) gives.
    pub fn change_count(&self) -> usize {
        let changes = self.list();
        let moved = changes
            .chunk_by(|one, other| one.0 == other.0)
            .flat_map(|group| [-1, 1].map(|diff| (group, diff)));
        moved
            .map(|(group, diff)| self.moved(group, diff))
            .map(|(row, set)| usize::from(row.is_some()) + set.len())
            .sum()
    }

    /// Passes on the rows of [`changes`](Self::changes), with each old one beside the new one that replaces it. Some
    /// more may come, in which the two are the same.
    #[doc(hidden)]
    pub fn __replacements<E>(
        &self,
        mut each: impl FnMut(Option<&Row<'a>>, Option<&Row<'a>>) -> Result<(), E>,
    ) -> Result<(), E> {
        let [mut old, mut new] = [(); 2].map(|()| Cells::new(self.setting.names));
        for group in self.by_place().chunk_by(|one, other| one.0 == other.0) {
            if self.lead().form == Form::Members {
                let (place, [lost, gained]) = (group[0].0, [-1, 1].map(|diff| self.moved(group, diff).1));
                self.members(place, lost.iter()).try_for_each(|row| each(Some(&row), None))?;
                self.members(place, gained.iter()).try_for_each(|row| each(None, Some(&row)))?;
                continue;
            }
            let fill =
                |cells: &mut _, diff| self.fill(cells, group[0].0, |index| self.value(group, index, diff));
            each(fill(&mut old, -1).then_some(&old.row), fill(&mut new, 1).then_some(&new.row))?;
        }
        Ok(())
    }

    /// The changes of all fields, by place.
    fn by_place(&self) -> Vec<Change<'a>> {
        let mut changes = Vec::new();
        for (field, index) in self.fields.iter().zip(0..) {
            changes.extend(field.variables.changes().map(|(place, old)| (place, index, old)));
        }
        changes.sort_unstable_by_key(|&(place, ..)| place);
        changes
    }

    /// The same, without the places whose rows are as they were.
    fn list(&self) -> Vec<Change<'a>> {
        let mut changes = self.by_place();
        if self.lead().form != Form::Members {
            let (mut done, mut kept) = (0, 0);
            while let Some(group) = changes[done..].chunk_by(|one, other| one.0 == other.0).next() {
                let (len, differs) = (group.len(), self.moved(group, -1).0 != self.moved(group, 1).0);
                changes.copy_within(done..done + len, kept);
                (done, kept) = (done + len, kept + usize::from(differs) * len);
            }
            changes.truncate(kept);
        }
        changes
    }

    /// A field's value at the place of these changes: before them for -1, and after them for 1.
    #[inline]
    fn value(&self, group: &[Change<'a>], index: usize, diff: i64) -> Option<Raw<'a>> {
        match group.iter().find(|change| diff < 0 && usize::from(change.1) == index) {
            Some(&(.., old)) => old,
            None => self.fields[index].variables.get(group[0].0),
        }
    }

    /// The row that the changes at one place removed or added, or else the members.
    fn moved(&self, group: &[Change<'a>], diff: i64) -> (Option<Row<'a>>, BitSet) {
        let (place, value) = (group[0].0, |index, diff| self.value(group, index, diff));
        if self.lead().form == Form::Members {
            return (None, members(value(self.lead, diff)).difference(members(value(self.lead, -diff))));
        }
        (self.cells(place, &|index| value(index, diff)).map(|cells| cells.row), BitSet::new())
    }
}
