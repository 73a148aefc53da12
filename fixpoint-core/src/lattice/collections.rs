//! Maps as values, and a top for sets that have none.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Join, Meet, Value};

/// A value with one more above all others. A set that `falls` can start from it, as dominators and available
/// expressions do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum OrAll<T> {
    /// Just this.
    Only(T),
    /// The greatest value: everything.
    All,
}

impl<T> OrAll<T> {
    /// Changes the value, unless it is [`All`](Self::All).
    pub fn map<U>(&self, change: impl FnOnce(&T) -> U) -> OrAll<U> {
        match self {
            Self::Only(value) => OrAll::Only(change(value)),
            Self::All => OrAll::All,
        }
    }
}

impl<T: Meet> Meet for OrAll<T> {
    fn meet(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Only(value), Self::Only(other)) => Self::Only(value.meet(other)),
            (value, Self::All) | (Self::All, value) => value.clone(),
        }
    }

    fn is_at_most(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Only(value), Self::Only(other)) => value.is_at_most(other),
            (_, other) => *other == Self::All,
        }
    }

    fn is_bottom(&self) -> bool {
        matches!(self, Self::Only(value) if value.is_bottom())
    }

    fn __heap_bytes(&self) -> usize {
        if let Self::Only(value) = self { value.__heap_bytes() } else { 0 }
    }
}

impl<K: Value + Ord, V: Join> Join for BTreeMap<K, V> {
    fn join(&self, other: &Self) -> Self {
        let mut union = self.clone();
        for (key, other) in other {
            union
                .entry(key.clone())
                .and_modify(|value| *value = value.join(other))
                .or_insert_with(|| other.clone());
        }
        union
    }

    fn is_at_least(&self, other: &Self) -> bool {
        other.iter().all(|(key, other)| self.get(key).is_some_and(|value| value.is_at_least(other)))
    }

    fn __heap_bytes(&self) -> usize {
        self.values().map(|value| size_of::<(K, V)>() + value.__heap_bytes()).sum()
    }
}

impl<K: Value + Ord, V: Meet> Meet for BTreeMap<K, V> {
    fn meet(&self, other: &Self) -> Self {
        self.iter().filter_map(|(key, value)| Some((key.clone(), value.meet(other.get(key)?)))).collect()
    }

    fn is_at_most(&self, other: &Self) -> bool {
        self.iter().all(|(key, value)| other.get(key).is_some_and(|other| value.is_at_most(other)))
    }

    fn is_bottom(&self) -> bool {
        self.is_empty()
    }

    fn __heap_bytes(&self) -> usize {
        self.values().map(|value| size_of::<(K, V)>() + value.__heap_bytes()).sum()
    }
}
