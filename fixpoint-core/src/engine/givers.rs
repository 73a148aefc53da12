//! The inputs whose offers made a change.

use crate::state::cells::NONE;

/// A set of slots that may seem larger than it is, but never smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Givers {
    /// The last to give, or [`NONE`] for the seed.
    pub witness: u32,
    /// One bit for the [hash](Self::bit) of each of the others.
    pub others: u64,
}

impl Givers {
    /// Any input may have given.
    pub const ALL: Self = Self { witness: NONE, others: u64::MAX };

    #[inline(always)]
    pub const fn one(witness: u32) -> Self {
        Self { witness, others: 0 }
    }

    /// The tail of a link, and the variable that makes it.
    #[inline]
    pub fn link(tail: u32, maker: u32) -> Self {
        Self { witness: tail, others: Self::bit(maker) }
    }

    /// Checkpoints hold these bits, so the hash cannot change.
    #[inline]
    fn bit(slot: u32) -> u64 {
        1 << (slot.wrapping_mul(0x9E37_79B9) >> 26)
    }

    /// These and some later ones.
    #[inline]
    #[must_use]
    pub fn and(self, later: Self) -> Self {
        let is_new = self.witness != NONE && self.witness != later.witness;
        let displaced = if is_new { Self::bit(self.witness) } else { 0 };
        Self { witness: later.witness, others: self.others | later.others | displaced }
    }

    #[inline]
    pub fn may_include(self, slot: usize) -> bool {
        self.witness == slot as u32 || self.others & Self::bit(slot as u32) != 0
    }

    /// The witness, if it is an input and gave alone.
    #[inline]
    pub fn only(self) -> Option<usize> {
        (self.others == 0 && self.witness != NONE).then_some(self.witness as usize)
    }
}
