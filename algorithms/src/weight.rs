//! The numbers that path algorithms add up.

use std::fmt::Display;

use fixpoint_core::lattice::{Chain, Join, Meet};

mod sealed {
    pub trait Arithmetic: Copy {
        /// Stands for a length that is too great.
        const OVERFLOW: Self;

        /// The length of a path with one more edge. A sum out of range sticks at a value that says so.
        fn plus(self, weight: Self) -> Self;
        fn is_overflow(self) -> bool;
        fn is_number(self) -> bool;
        fn rounded(self) -> f64;
    }
}

/// An edge weight or a path length: `u32`, `u64`, `usize`, `i32`, `i64`, `f32` or `f64`.
///
/// A path length that leaves the type's range is an error, and so is one at the top two values of an integer type or
/// at a signed type's minimum. Floats are added along the path, from its start, and must be finite.
pub trait Weight: sealed::Arithmetic + Chain + Join + Meet + PartialOrd + Display {
    /// The length of the empty path.
    const ZERO: Self;
    /// The distance without a path: infinity, or an integer type's maximum.
    const INFINITY: Self;
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Weight for $type {
            const ZERO: Self = 0;
            const INFINITY: Self = Self::MAX;
        }

        impl sealed::Arithmetic for $type {
            const OVERFLOW: Self = Self::MAX - 1;

            #[inline]
            fn plus(self, weight: Self) -> Self {
                if self == Self::MAX || self.is_overflow() { self } else { self.saturating_add(weight).min(Self::MAX - 1) }
            }

            #[inline]
            fn is_overflow(self) -> bool {
                self == Self::MAX - 1 || (Self::MIN != 0 && self == Self::MIN)
            }

            #[inline]
            fn is_number(self) -> bool {
                true
            }

            #[inline]
            fn rounded(self) -> f64 {
                self as f64
            }
        }
    )*};
}

macro_rules! floats {
    ($($type:ty)*) => {$(
        impl Weight for $type {
            const ZERO: Self = 0.0;
            const INFINITY: Self = <$type>::INFINITY;
        }

        impl sealed::Arithmetic for $type {
            const OVERFLOW: Self = Self::MAX;

            #[inline]
            fn plus(self, weight: Self) -> Self {
                if self.abs() < Self::MAX { (self + weight).clamp(Self::MIN, Self::MAX) } else { self }
            }

            #[inline]
            fn is_overflow(self) -> bool {
                self.abs() == Self::MAX
            }

            #[inline]
            fn is_number(self) -> bool {
                self.is_finite()
            }

            #[inline]
            fn rounded(self) -> f64 {
                self.into()
            }
        }
    )*};
}

integers!(u32 u64 usize i32 i64);
floats!(f32 f64);

#[inline]
pub(crate) fn finite<W: Weight>(weight: &W) -> Result<(), String> {
    if weight.is_number() { Ok(()) } else { Err(format!("the weight {weight} is not a finite number")) }
}

#[inline]
pub(crate) fn not_negative<W: Weight>(weight: &W) -> Result<(), String> {
    finite(weight)?;
    if *weight >= W::ZERO { Ok(()) } else { Err(format!("the weight {weight} is negative")) }
}

#[inline]
pub(crate) fn in_range<W: Weight>(length: &W) -> Result<(), String> {
    let name = std::any::type_name::<W>();
    if length.is_overflow() { Err(format!("the path's length overflows {name}")) } else { Ok(()) }
}

/// The cost, or the mark of an overflow if it is no finite number.
pub(crate) fn or_overflow<W: Weight>(cost: W) -> W {
    if cost.is_number() && cost != W::INFINITY { cost } else { W::OVERFLOW }
}
