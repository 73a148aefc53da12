//! Values made of other values.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Chain, Join, Meet, Value};

/// Any `Ord` type as a value that rises to its maximum. `Max<(u32, u32)>` compares by the first number and then by
/// the second, where a plain pair would treat the two apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Max<T>(pub T);

/// Any `Ord` type upside down: it rises to its minimum. `(Min<i32>, Max<i32>)` is an interval that widens as it rises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Min<T>(pub T);

macro_rules! extremes {
    ($($name:ident $order:ident $combine:ident $covers:ident $pick:ident $compare:tt;)*) => {$(
        impl<T: Value + Ord> $order for $name<T> {
            #[inline]
            fn $combine(&self, other: &Self) -> Self {
                Self((&self.0).$pick(&other.0).clone())
            }

            #[inline]
            fn $covers(&self, other: &Self) -> bool {
                self.0 $compare other.0
            }
        }
    )*};
}

extremes! {
    Max Join join is_at_least max >=;
    Max Meet meet is_at_most min <=;
    Min Join join is_at_least min <=;
    Min Meet meet is_at_most max >=;
}

impl<T: Value + Ord> Chain for Max<T> {}

impl<T: Value + Ord> Chain for Min<T> {}

/// What is known of a constant, as in constant propagation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Flat<T> {
    /// The least value: nothing has been seen.
    #[default]
    Unknown,
    /// Only this has been seen.
    Exactly(T),
    /// The greatest value: different things have been seen.
    Any,
}

impl<T: Value> Join for Flat<T> {
    fn join(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Unknown, value) | (value, Self::Unknown) => value.clone(),
            _ if self == other => self.clone(),
            _ => Self::Any,
        }
    }

    fn is_top(&self) -> bool {
        *self == Self::Any
    }
}

impl<T: Value> Meet for Flat<T> {
    fn meet(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Any, value) | (value, Self::Any) => value.clone(),
            _ if self == other => self.clone(),
            _ => Self::Unknown,
        }
    }

    fn is_bottom(&self) -> bool {
        *self == Self::Unknown
    }
}

impl<T: Join> Join for Option<T> {
    fn join(&self, other: &Self) -> Self {
        match (self, other) {
            (Some(value), Some(other)) => Some(value.join(other)),
            (value, None) | (None, value) => value.clone(),
        }
    }

    fn is_at_least(&self, other: &Self) -> bool {
        other.as_ref().is_none_or(|other| self.as_ref().is_some_and(|value| value.is_at_least(other)))
    }

    fn __heap_bytes(&self) -> usize {
        self.as_ref().map_or(0, T::__heap_bytes)
    }
}

impl<T: Meet> Meet for Option<T> {
    fn meet(&self, other: &Self) -> Self {
        Some(self.as_ref()?.meet(other.as_ref()?))
    }

    fn is_bottom(&self) -> bool {
        self.is_none()
    }

    fn __heap_bytes(&self) -> usize {
        self.as_ref().map_or(0, T::__heap_bytes)
    }
}

impl<T: Chain> Chain for Option<T> {}

impl<T: Value + Ord> Join for BTreeSet<T> {
    fn join(&self, other: &Self) -> Self {
        self | other
    }

    fn is_at_least(&self, other: &Self) -> bool {
        self.is_superset(other)
    }

    fn take_away(&mut self, other: &Self) -> bool {
        if 2 * other.len() < self.len() {
            other.iter().for_each(|member| _ = self.remove(member));
        } else {
            *self = &*self - other;
        }
        true
    }
}

impl<T: Value + Ord> Meet for BTreeSet<T> {
    fn meet(&self, other: &Self) -> Self {
        self & other
    }

    fn is_at_most(&self, other: &Self) -> bool {
        self.is_subset(other)
    }

    fn is_bottom(&self) -> bool {
        self.is_empty()
    }

    fn __heap_bytes(&self) -> usize {
        self.len() * size_of::<T>()
    }
}

macro_rules! products {
    ($($order:ident $combine:ident $covers:ident $is_end:ident ($($part:ident $index:tt),*);)*) => {$(
        impl<$($part: $order),*> $order for ($($part,)*) {
            #[inline]
            fn $combine(&self, other: &Self) -> Self {
                ($(self.$index.$combine(&other.$index),)*)
            }

            #[inline]
            fn $covers(&self, other: &Self) -> bool {
                $(self.$index.$covers(&other.$index))&&*
            }

            #[inline]
            fn $is_end(&self) -> bool {
                $(self.$index.$is_end())&&*
            }

            #[inline]
            fn __heap_bytes(&self) -> usize {
                0 $(+ self.$index.__heap_bytes())*
            }
        }
    )*};
}

products! {
    Join join is_at_least is_top (A 0, B 1);
    Meet meet is_at_most is_bottom (A 0, B 1);
    Join join is_at_least is_top (A 0, B 1, C 2);
    Meet meet is_at_most is_bottom (A 0, B 1, C 2);
}
