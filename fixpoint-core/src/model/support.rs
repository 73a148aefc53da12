//! The function that a count of supporters stands for.

use super::Status;
use super::field::Field;
use crate::{Inputs, Node};

/// The type of [`Update::SUPPORT`](super::Update::SUPPORT): given a node, how many of its inputs are supporters and how
/// many are not, the value that they can hold it at.
pub type Support<A, V> = fn(Node<'_, A>, usize, usize) -> V;

/// The least advanced value that enough of the inputs support.
pub(super) fn update<A: Status<I>, const I: usize>(
    inputs: Inputs<'_, A, A::Value>,
    support: Support<A, A::Value>,
) -> A::Value {
    let mut values = Vec::new();
    if Field::<A, I>::TRIANGLES {
        inputs.each_pair(|one, other| values.push(Field::<A, I>::merge(one, other)));
    } else {
        values.extend(inputs.values().cloned());
    }
    let count = values.len();
    let level = |supporters| {
        Field::<A, I>::merge(&A::start(), &support(inputs.node(), supporters, count - supporters))
    };
    least_advanced::<A, I>(level, 0, &mut values)
}

/// The same, where some `supporters` are known to support any value in question, and `others` has the values of the
/// other inputs that may. `level` gives what a number of supporters holds.
#[inline]
pub(crate) fn least_advanced<A: Status<I>, const I: usize>(
    level: impl Fn(usize) -> A::Value,
    supporters: usize,
    others: &mut [A::Value],
) -> A::Value {
    let covers = Field::<A, I>::covers;
    others.sort_unstable_by(|one, other| covers(one, other).cmp(&covers(other, one)));
    let mut best = level(supporters);
    for (value, count) in others.iter().zip(supporters + 1..) {
        if covers(value, &best) {
            break;
        }
        best = Field::<A, I>::merge(&level(count), value);
    }
    best
}
