//! A set of small numbers.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Join, Meet};

/// A set of small numbers, one bit each. It rises by union and falls by intersection.
///
/// ```
/// use fixpoint_core::lattice::{BitSet, Join};
///
/// let both = BitSet::from_iter([1, 2]).join(&BitSet::from_iter([70]));
/// assert_eq!(both.difference(&BitSet::from_iter([2])), BitSet::from_iter([1, 70]));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<u64>")]
pub struct BitSet(
    /// The last word is not zero, so that equal sets have equal words.
    Vec<u64>,
);

impl BitSet {
    /// The empty set.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Whether the number is in the set.
    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    /// Adds a number.
    pub fn insert(&mut self, number: usize) {
        self.0.resize(self.0.len().max(number / 64 + 1), 0);
        self.0[number / 64] |= 1 << (number % 64);
    }

    /// Takes a number out.
    pub fn remove(&mut self, number: usize) {
        if let Some(word) = self.0.get_mut(number / 64) {
            *word &= !(1 << (number % 64));
            *self = std::mem::take(&mut self.0).into();
        }
    }

    /// The numbers that are in this set and not in the other.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        rest.take_away(other);
        rest
    }

    /// How many numbers the set holds.
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether it holds none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The numbers, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        crate::bits::ones(&self.0)
    }
}

/// Bit `i` of word `j` stands for the number `64 * j + i`.
impl From<Vec<u64>> for BitSet {
    fn from(mut words: Vec<u64>) -> Self {
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        Self(words)
    }
}

impl FromIterator<usize> for BitSet {
    fn from_iter<T: IntoIterator<Item = usize>>(numbers: T) -> Self {
        let mut set = Self::new();
        numbers.into_iter().for_each(|number| set.insert(number));
        set
    }
}

impl fmt::Debug for BitSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

impl Join for BitSet {
    fn join(&self, other: &Self) -> Self {
        let (long, short) = if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let mut union = long.clone();
        union.0.iter_mut().zip(&short.0).for_each(|(word, other)| *word |= other);
        union
    }

    fn is_at_least(&self, other: &Self) -> bool {
        other.is_at_most(self)
    }

    fn take_away(&mut self, other: &Self) -> bool {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
        *self = std::mem::take(&mut self.0).into();
        true
    }

    fn __heap_bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

impl Meet for BitSet {
    fn meet(&self, other: &Self) -> Self {
        self.0.iter().zip(&other.0).map(|(word, other)| word & other).collect::<Vec<_>>().into()
    }

    fn is_at_most(&self, other: &Self) -> bool {
        let extra = || self.0.iter().zip(&other.0).fold(0, |extra, (word, other)| extra | word & !other);
        self.0.len() <= other.0.len() && extra() == 0
    }

    fn is_bottom(&self) -> bool {
        self.is_empty()
    }

    fn __heap_bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}
