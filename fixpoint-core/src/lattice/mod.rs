//! The values of status variables, and the orders in which they move.
//!
//! | value | `rises` by | `falls` by | best-first |
//! |---|---|---|---|
//! | integers, floats, [`NodeId`] | maximum | minimum | yes |
//! | `bool` | or | and | yes |
//! | [`Max<T>`] of any `Ord` type | maximum | minimum | yes |
//! | [`Min<T>`] of any `Ord` type | minimum | maximum | yes |
//! | `Option<T>` | `T`'s, above `None` | `T`'s, down to `None` | if `T` is |
//! | [`BitSet`], `BTreeSet<T>` | union | intersection | no |
//! | `BTreeMap<K, V>` | all keys, and `V`'s | the shared keys, and `V`'s | no |
//! | [`OrAll<T>`] | | `T`'s, from `All` | no |
//! | [`Flat<T>`] | to `Any` on disagreement | to `Unknown` on disagreement | no |
//! | pairs and triples | each part by its own | each part by its own | no |
//!
//! For a type of your own, implement [`Join`] or [`Meet`].

mod bit_set;
mod collections;
mod compound;

use std::fmt::Debug;

pub use bit_set::BitSet;
pub use collections::OrAll;
pub use compound::{Flat, Max, Min};

use crate::NodeId;

/// What a status variable can hold. Every type with these bounds qualifies.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the value of a status variable",
    note = "add `#[derive(Clone, Debug, PartialEq)]` to it; it must also be `Send + Sync + 'static`"
)]
pub trait Value: Clone + PartialEq + Debug + Send + Sync + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Clone + PartialEq + Debug + Send + Sync + 'static> Value for T {}

/// A value that can rise.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be declared `rises`: it has no join",
    note = "implement `fixpoint_core::lattice::Join` for it, or wrap an `Ord` type in `lattice::Max`"
)]
pub trait Join: Value {
    /// The least value that is at least both. This must be associative, commutative and idempotent.
    #[must_use]
    fn join(&self, other: &Self) -> Self;

    /// Whether joining with `other` changes nothing. Override it where that is cheaper to see.
    #[inline]
    fn is_at_least(&self, other: &Self) -> bool {
        self.join(other) == *self
    }

    /// Whether this is known to be the greatest value, which spares the engine from updating it.
    #[inline]
    fn is_top(&self) -> bool {
        false
    }

    /// For a type that behaves as a set: removes the members of `other`, and returns `true`. Updates then keep only
    /// what each change of a variable added, and look only at that. Return `true` for every value or for none.
    ///
    /// The default changes nothing and returns `false`, which is right for any type.
    #[inline]
    fn take_away(&mut self, _other: &Self) -> bool {
        false
    }

    /// The bytes that a copy takes on the heap, if they are known. Few earlier values are kept of a large one.
    #[doc(hidden)]
    #[inline]
    fn __heap_bytes(&self) -> usize {
        0
    }
}

/// A value that can fall.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be declared `falls`: it has no meet",
    note = "implement `fixpoint_core::lattice::Meet` for it, or wrap an `Ord` type in `lattice::Max`"
)]
pub trait Meet: Value {
    /// The greatest value that is at most both. This must be associative, commutative and idempotent.
    #[must_use]
    fn meet(&self, other: &Self) -> Self;

    /// Whether meeting with `other` changes nothing. Override it where that is cheaper to see.
    #[inline]
    fn is_at_most(&self, other: &Self) -> bool {
        self.meet(other) == *self
    }

    /// Whether this is known to be the least value, which spares the engine from updating it.
    #[inline]
    fn is_bottom(&self) -> bool {
        false
    }

    /// As for [`Join`].
    #[doc(hidden)]
    #[inline]
    fn __heap_bytes(&self) -> usize {
        0
    }
}

/// A totally ordered value: the join or meet of two is always one of them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not totally ordered, so it has no best value to settle first",
    note = "use `step = fifo`; or, if any two values are comparable, add `impl fixpoint_core::lattice::Chain for {Self} {{}}`"
)]
pub trait Chain: Value {
    /// A number that orders values exactly as they rise, which allows a faster queue. Return it for every
    /// value or for none.
    #[inline]
    fn ordinal(&self) -> Option<u64> {
        None
    }
}

macro_rules! chains {
    ($($type:ty, $least:expr, $greatest:expr, |$value:ident| $ordinal:expr;)*) => {$(
        // A NaN compares as no improvement, so it never displaces a number.
        #[allow(clippy::neg_cmp_op_on_partial_ord, clippy::bool_comparison)]
        impl Join for $type {
            #[inline]
            fn join(&self, other: &Self) -> Self {
                if *other > *self { *other } else { *self }
            }

            #[inline]
            fn is_at_least(&self, other: &Self) -> bool {
                !(*other > *self)
            }

            #[inline]
            fn is_top(&self) -> bool {
                *self == $greatest
            }
        }

        #[allow(clippy::neg_cmp_op_on_partial_ord, clippy::bool_comparison)]
        impl Meet for $type {
            #[inline]
            fn meet(&self, other: &Self) -> Self {
                if *other < *self { *other } else { *self }
            }

            #[inline]
            fn is_at_most(&self, other: &Self) -> bool {
                !(*other < *self)
            }

            #[inline]
            fn is_bottom(&self) -> bool {
                *self == $least
            }
        }

        impl Chain for $type {
            #[inline]
            fn ordinal(&self) -> Option<u64> {
                let $value = *self;
                $ordinal
            }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty)*) => {
        chains! {$(
            $type, <$type>::MIN, <$type>::MAX, |value| {
                (<$type>::BITS <= 64).then_some(value.abs_diff(<$type>::MIN) as u64)
            };
        )*}
    };
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

chains! {
    bool, false, true, |value| Some(value.into());
    NodeId, NodeId(0), NodeId(u32::MAX), |value| Some(value.0.into());
    f32, f32::NEG_INFINITY, f32::INFINITY, |value| f64::from(value).ordinal();
    f64, f64::NEG_INFINITY, f64::INFINITY, |value| {
        // Adding zero turns -0 into 0, which it equals.
        let bits = (value + 0.0).to_bits();
        Some(bits ^ ((bits.cast_signed() >> 63).cast_unsigned() | 1 << 63))
    };
}
