//! Testing the laws of a value's type, apart from any graph.
//!
//! A small graph gives small values, and a type may go wrong only on large ones. So the values of all the cases are
//! brought together, and merged into larger ones; and values are taken further along edges than any case takes them.

use std::any::Any;

use fastrand::Rng;

use super::Checker;
use super::failure::{Halt, Law, Violation};
use super::laws::Pool;
use super::search::Tally;
use super::system::is_nan;
use super::words::{Words, words};
use crate::guard::guard;
use crate::lattice::Value;
use crate::model::Status;
use crate::model::count::Visitor;
use crate::model::field::Field;
use crate::{Edge, Fixpoint};

/// The most values that are kept for one key, over all cases.
const KEPT: usize = 128;
/// The triples that are tested for each case that the checker runs.
const TRIPLES: usize = 3;
/// The most large values that are made for one key, and the most merges that go into one.
const GROWN: usize = 64;
/// The forks in a row.
const FORKS: usize = 8;

/// For each key of one field, a fair sample of the distinct values that runs have reached, and how many were offered.
pub(super) struct Reached<V>(Vec<(Vec<V>, usize)>);

impl<V: Value> Reached<V> {
    pub fn add(reached: &mut Option<Box<dyn Any>>, pool: &Pool<V>) {
        let reached = reached.get_or_insert_with(|| Box::new(Self(Vec::new())));
        let Self(keys) = reached.downcast_mut().expect("a field has one type");
        keys.resize_with(pool.0.len(), Default::default);
        for ((kept, offered), values) in keys.iter_mut().zip(&pool.0) {
            for value in values {
                if kept.contains(value) {
                    continue;
                }
                *offered += 1;
                if kept.len() < KEPT {
                    kept.push(value.clone());
                } else if let Some(old) = kept.get_mut(Rng::with_seed(*offered as u64).usize(..*offered)) {
                    *old = value.clone();
                }
            }
        }
    }
}

/// Tests each field's type on the user's samples, on the values that were reached, and on merges of both.
pub(super) struct Types<'a, A: Fixpoint>(pub &'a Checker<A>, pub &'a Tally);

impl<A: Fixpoint> Visitor<A> for Types<'_, A> {
    type Error = Violation;

    fn visit<const I: usize>(&mut self) -> Result<(), Violation>
    where
        A: Status<I>,
    {
        if !Field::<A, I>::ORDERED {
            return Ok(());
        }
        let Self(checker, tally) = *self;
        let samples = checker.values.iter().filter(|(field, _)| *field == I);
        let samples: Vec<&A::Value> = samples.filter_map(|(_, value)| value.downcast_ref()).collect();
        let reached = tally.fields.get(A::FIELD).and_then(|field| field.reached.as_ref()?.downcast_ref());
        let keys = reached.map_or(&[][..], |Reached::<A::Value>(keys)| keys);
        let mut rng = Rng::with_seed(checker.seed);
        let outcome = guard(A::FIELD, || {
            Ok(lattice::<A, I>(&samples).and_then(|()| {
                keys.iter().try_for_each(|(values, _)| {
                    let values: Vec<_> = values.iter().chain(samples.iter().copied()).collect();
                    merges::<A, I>(&values, TRIPLES * checker.cases / keys.len(), &mut rng)
                })
            }))
        });
        outcome.unwrap_or_else(|panic| match Halt::from(panic) {
            Halt::Broken(violation) => Err(violation),
            Halt::Refused(_) => unreachable!("a panic breaks a law"),
        })
    }
}

/// Tests up to `count` triples of two large merges of `values` and one of `values` itself. There is at least one.
fn merges<A: Status<I>, const I: usize>(
    values: &[&A::Value],
    count: usize,
    rng: &mut Rng,
) -> Result<(), Violation> {
    // How long a value prints is all that is known of its size. Most merges are small, since one part swallows others.
    let size = |value: &A::Value| format!("{value:?}").len();
    let mut grown = Vec::new();
    for _ in 0..values.len().min(GROWN) {
        let mut value = values[rng.usize(..values.len())].clone();
        for _ in 0..rng.usize(..GROWN) {
            let merged = Field::<A, I>::merge(&value, values[rng.usize(..values.len())]);
            if merged != value && size(&merged) >= size(&value) {
                value = merged;
            }
        }
        grown.push(value);
    }
    (0..count.min(values.len().pow(3))).try_for_each(|_| {
        let [first, second] = [(); 2].map(|()| &grown[rng.usize(..grown.len())]);
        lattice::<A, I>(&[first, second, values[rng.usize(..values.len())]])
    })
}

/// Tests the values that a larger graph would give: those behind a row of forks, each a choice between two edges.
pub(super) fn behind_forks<A: Status<I>, const I: usize>(
    from: &A::Value,
    edges: [Edge<'_, A>; 2],
) -> Result<(), Violation> {
    let (merge, along) = (Field::<A, I>::merge, Field::<A, I>::along);
    let walk = || {
        let (mut forked, mut straight) = (from.clone(), vec![from.clone(); 2]);
        for _ in 0..FORKS {
            let [a, b] = edges.map(|edge| along(&forked, edge));
            forked = merge(&a, &b);
            let is_odd = |c: &&A::Value| merge(&forked, c) != merge(&a, &merge(&b, c)) && !is_nan(&forked);
            if let Some(c) = straight.iter().find(is_odd).filter(|c| !is_nan(c) && !is_nan(&b)) {
                return lattice::<A, I>(&[&a, &b, c]);
            }
            for edge in edges {
                straight.push(along(&straight[straight.len() - 2], edge));
            }
        }
        Ok(())
    };
    // A function need not cope with values that no run on these graphs reaches.
    guard(A::FIELD, || Ok(walk())).unwrap_or(Ok(()))
}

pub(super) fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |left| (0..count).map(move |right| (left, right)))
}

/// Tests the laws on all pairs and triples of these values.
pub(super) fn lattice<A: Status<I>, const I: usize>(values: &[&A::Value]) -> Result<(), Violation> {
    let Words { merge, covers, is_final, .. } = words::<A, I>();
    let broken = |detail| Err(Violation::new(Law::Lattice, A::FIELD, detail));
    let count = values.len();
    let table: Vec<_> = pairs(count).map(|(i, j)| Field::<A, I>::merge(values[i], values[j])).collect();
    let merged = |i: usize, j: usize| &table[i * count + j];
    if let Some(i) = (0..count).find(|&i| merged(i, i) != values[i]) {
        let (a, aa) = (values[i], merged(i, i));
        return broken(format!("`{merge}` is not idempotent: that of {a:?} and itself is {aa:?}."));
    }
    for (i, j) in pairs(count) {
        let (a, b, ab, ba) = (values[i], values[j], merged(i, j), merged(j, i));
        let fact = || format!("the `{merge}` of {a:?} and {b:?} is {ab:?}");
        if ab != ba {
            return broken(format!(
                "`{merge}` is not commutative: {}, but the other way round it is {ba:?}.",
                fact()
            ));
        }
        for (k, c) in values.iter().enumerate() {
            let (left, right) = (Field::<A, I>::merge(ab, c), Field::<A, I>::merge(a, merged(j, k)));
            if left != right {
                return broken(format!(
                    "`{merge}` is not associative: that of {a:?}, {b:?} and {c:?} is {left:?} from the left, but \
                     {right:?} from the right."
                ));
            }
        }
        if Field::<A, I>::covers(a, b) != (ab == a) {
            return broken(format!("`{covers}` says {} of {a:?} and {b:?}, but {}.", ab != a, fact()));
        }
        if Field::<A, I>::is_final(a) && ab != a {
            return broken(format!("`{is_final}` says that {a:?} can move no further, but {}.", fact()));
        }
        take_away::<A, I>(a, b).or_else(broken)?;
        if !Field::<A, I>::BEST_FIRST {
            continue;
        }
        if ab != a && ab != b {
            let detail = format!("The type is declared a `Chain`, but {}, which is neither of them.", fact());
            let remedy = "Remove the impl of `Chain`, and use `step = fifo`.";
            return Err(Violation { remedy, ..Violation::new(Law::Lattice, A::FIELD, detail) });
        }
        match (Field::<A, I>::priority(a), Field::<A, I>::priority(b)) {
            (Some(first), Some(second)) if (first <= second) != (ab == a) => {
                return broken(format!(
                    "`ordinal` must grow exactly as values rise, but disagrees that {}.",
                    fact()
                ));
            }
            (Some(_), None) => {
                return broken(format!(
                    "`ordinal` must number all values or none, but numbers {a:?} and not {b:?}."
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

/// A type that can take one value from another must behave as a set.
fn take_away<A: Status<I>, const I: usize>(a: &A::Value, b: &A::Value) -> Result<(), String> {
    let minus = |value: &A::Value, other: &A::Value| {
        let mut rest = value.clone();
        Field::<A, I>::take_away(&mut rest, other).then_some(rest)
    };
    let both = Field::<A, I>::merge(a, b);
    let added = minus(&both, a);
    if added.is_some() != minus(&A::start(), &A::start()).is_some() {
        return Err(format!(
            "`take_away` must return the same for all values, but differs for {both:?} and {a:?}."
        ));
    }
    let Some(added) = added else { return Ok(()) };
    let is_set_like = Field::<A, I>::merge(a, &added) == both
        && Field::<A, I>::covers(b, &added)
        && minus(&both, &added).as_ref() == Some(a)
        && minus(b, a).as_ref() == Some(&added);
    is_set_like.then_some(()).ok_or_else(|| {
        format!(
            "`take_away` does not behave as on sets: joining {b:?} into {a:?} gives {both:?}, and it says that this \
             added {added:?}."
        )
    })
}
