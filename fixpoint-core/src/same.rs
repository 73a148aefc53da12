//! Telling whether anything could see a difference between two values, which `==` cannot: it takes 0.0 for -0.0,
//! and NaN for something else than itself.

use std::any::Any;
use std::fmt::Debug;

use crate::node::NodeId;

/// The answer for the types whose every bit is known. For `f64` the compiler reduces this to one comparison.
#[inline(always)]
fn by_bits<T: 'static>(left: &T, right: &T) -> Option<bool> {
    match ((left as &dyn Any).downcast_ref::<f64>(), (right as &dyn Any).downcast_ref::<f64>()) {
        (Some(left), Some(right)) => Some(left.to_bits() == right.to_bits()),
        _ => others_by_bits(left, right),
    }
}

fn others_by_bits(left: &dyn Any, right: &dyn Any) -> Option<bool> {
    macro_rules! compare {
        ($($type:ty => $bits:expr),*) => {$(
            if let Some((left, right)) = left.downcast_ref::<$type>().zip(right.downcast_ref::<$type>()) {
                return Some($bits(*left) == $bits(*right));
            }
            if let Some((left, right)) = left.downcast_ref::<Option<$type>>().zip(right.downcast_ref::<Option<$type>>()) {
                return Some(left.map($bits) == right.map($bits));
            }
        )*};
        ($($type:ty)*) => { compare!($($type => std::convert::identity),*) };
    }
    compare!(f64 => f64::to_bits, f32 => f32::to_bits);
    compare!(u8 u16 u32 u64 usize i8 i16 i32 i64 bool char NodeId);
    None
}

/// Whether two pieces of data that are equal are sure to be identical too. For a type of the user's that is never
/// known, since its `==` may look at a part only.
#[inline]
pub(crate) fn is_identical<T: 'static>(left: &T, right: &T) -> bool {
    size_of::<T>() == 0 || by_bits(left, right) == Some(true)
}

/// Like `==`, but NaN is the same as NaN.
#[inline]
#[allow(clippy::eq_op)]
pub(crate) fn is_equal<V: PartialEq + Debug>(left: &V, right: &V) -> bool {
    left == right || (left != left && right != right && print_alike(left, right))
}

/// Like [`is_equal`], but 0.0 is not the same as -0.0. Inside a type of the user's, only `Debug` shows floats.
#[inline]
pub(crate) fn is_same<V: PartialEq + Debug + 'static>(left: &V, right: &V) -> bool {
    by_bits(left, right).unwrap_or_else(|| is_equal(left, right) && zeros_alike(left, right))
}

#[cold]
fn print_alike(left: &dyn Debug, right: &dyn Debug) -> bool {
    format!("{left:?}") == format!("{right:?}")
}

/// Equal values may print differently, as hash maps do, so the texts count only if one shows a negative zero.
fn zeros_alike(left: &dyn Debug, right: &dyn Debug) -> bool {
    let has_negative_zero = |text: &str| {
        let is_digit = |next: char| next.is_ascii_digit();
        text.match_indices("-0.0").any(|(at, zero)| !text[at + zero.len()..].starts_with(is_digit))
    };
    let left = format!("{left:?}");
    if !left.contains("0.0") {
        return true;
    }
    let right = format!("{right:?}");
    left == right || !(has_negative_zero(&left) || has_negative_zero(&right))
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn zeros_differ_and_nan_does_not_at_any_depth() {
        assert!(
            is_same(&f64::NAN, &f64::NAN) && !is_same(&0.0f32, &-0.0) && !is_same(&Some(0.0), &Some(-0.0))
        );
        assert!(is_same(&(f64::NAN, 1), &(f64::NAN, 1)) && !is_same(&(f64::NAN, 1), &(f64::NAN, 2)));
        assert!(
            !is_same(&vec![0.0, -0.0], &vec![-0.0, 0.0]) && is_same(&vec![-0.0, 10.0], &vec![-0.0, 10.0])
        );
        assert!(is_equal(&0.0, &-0.0) && is_equal(&[f64::NAN], &[f64::NAN]));
    }

    #[test]
    fn the_order_in_which_a_map_prints_is_no_difference() {
        let map = || (0..50).map(|key| (key, f64::from(key - 25) / 100.0)).collect::<HashMap<_, _>>();
        assert!(is_same(&map(), &map()));
    }
}
