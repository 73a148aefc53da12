//! Holding a list of changes against the values before and after.

use std::collections::BTreeMap;
use std::fmt::Debug;

use fixpoint_core::model::{Shape, Status};
use fixpoint_core::{Column, Place};

use crate::trial::assert_same;

/// One field's values and last changes as text, whatever its types.
pub struct Listing {
    rows: Vec<(Place, String)>,
    changes: Vec<(Place, Option<String>, Option<String>)>,
}

impl Listing {
    /// Copies a column.
    pub fn of<A: Status<I>, const I: usize>(column: &Column<A, I>) -> Self {
        let (place, text) = (A::Shape::place, |value: &A::Value| format!("{value:?}"));
        let changes = column.changes().map(|it| (place(it.variable), it.old.map(text), it.new.map(text)));
        let rows = column.iter().map(|(variable, value)| (place(variable), text(value)));
        Self { rows: rows.collect(), changes: changes.collect() }
    }

    pub(crate) fn assert_changed_from(&self, before: Option<&Self>) -> usize {
        let changes = self.changes.iter().map(|(place, old, new)| (*place, old.as_ref(), new.as_ref()));
        assert_exact(before.map_or(&[], |before| &before.rows), &self.rows, changes.collect())
    }
}

/// Panics unless `found` lists each difference once, and nothing else. Returns their number.
pub(crate) fn assert_exact<K: Copy + Ord + Debug, V: PartialEq + Debug>(
    before: &[(K, V)],
    after: &[(K, V)],
    mut found: Vec<(K, Option<&V>, Option<&V>)>,
) -> usize {
    let mut pairs: BTreeMap<_, _> = before.iter().map(|row| (row.0, (Some(&row.1), None))).collect();
    let mut expected = Vec::new();
    for (variable, value) in after {
        match pairs.get_mut(variable) {
            Some(pair) => pair.1 = Some(value),
            None => expected.push((*variable, None, Some(value))),
        }
    }
    let differing = pairs.into_iter().filter(|(_, (old, new))| old != new);
    expected.extend(differing.map(|(variable, (old, new))| (variable, old, new)));
    expected.sort_by_key(|change| change.0);
    found.sort_by_key(|change| change.0);
    assert_same("changes", found.iter(), expected.iter());
    found.len()
}
