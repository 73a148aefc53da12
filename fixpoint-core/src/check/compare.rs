//! Comparing a query's fields with what they should be.

use std::collections::BTreeMap;
use std::fmt::Debug;

use super::failure::{Law, Violation};
use crate::model::count::Visitor;
use crate::model::field::Field;
use crate::model::method::Schedule;
use crate::model::{Shape, Status};
use crate::{Fixpoint, Place};

const OWN_STEP: &str = "Correct the step's `resume`, or its `undo` if a batch was refused. If the field has several \
                        right answers, tell the checker so with `.unique(false)`.";

pub(super) enum Comparison<'a, A: Fixpoint> {
    /// After a run or an update.
    Updated {
        actual: &'a A::Fields,
        before: &'a A::Fields,
        /// By plain iteration.
        expected: &'a A::Fields,
        /// By a run from scratch. It is `None` from the first field on that may rightly differ.
        fresh: Option<&'a A::Fields>,
        unique: bool,
    },
    /// After a refusal.
    Restored { actual: &'a A::Fields, before: &'a A::Fields },
}

impl<A: Fixpoint> Visitor<A> for Comparison<'_, A> {
    type Error = Violation;

    fn visit<const I: usize>(&mut self) -> Result<(), Violation>
    where
        A: Status<I>,
    {
        let own = Field::<A, I>::IS_OPAQUE;
        let values = |fields| -> BTreeMap<_, _> {
            A::column(fields).iter().map(|(variable, value)| (A::Shape::place(variable), value)).collect()
        };
        let agree = |law, (subject, ours): (&str, _), (other, theirs): (&str, _)| {
            let (ours, theirs) = (values(ours), values(theirs));
            let Some((place, ours, theirs)) = differences(&ours, &theirs).into_iter().next() else {
                return Ok(());
            };
            let detail = format!("At {place}, {subject} {}, but {other} {}.", show(ours), show(theirs));
            let violation = Violation::new(law, A::FIELD, detail);
            Err(if own { Violation { remedy: OWN_STEP, ..violation } } else { violation })
        };
        let (actual, before, expected, fresh) = match self {
            Self::Restored { actual, before } => {
                return agree(Law::Agreement, ("a refused batch leaves", *actual), ("there was", *before));
            }
            Self::Updated { actual, before, expected, fresh, unique } => {
                *fresh = fresh.filter(|_| (*unique || !own) && !Field::<A, I>::SUMS);
                (*actual, *before, *expected, *fresh)
            }
        };

        let any_order =
            !Field::<A, I>::OWN && !Field::<A, I>::ORDERED && Field::<A, I>::SCHEDULE == Schedule::Fifo;
        let law = match any_order {
            true if A::UNIQUE => Law::Unique,
            true => Law::OrderIndependence,
            false => Law::Agreement,
        };
        if let Some(fresh) = fresh {
            agree(law, ("the query has", actual), ("a run from scratch gives", fresh))?;
        }
        agree(
            law,
            ("the query has", actual),
            ("applying the function until nothing changes gives", expected),
        )?;

        let changes = A::column(actual).changes();
        let mut listed: Vec<_> =
            changes.map(|change| (A::Shape::place(change.variable), change.old, change.new)).collect();
        // From 0.0 to -0.0 is a change, which `==` cannot confirm.
        listed.retain(|&(_, old, new)| {
            old != new || old.zip(new).is_none_or(|(old, new)| Field::<A, I>::is_same(old, new))
        });
        listed.sort_by_key(|&(place, ..)| place);
        let real = differences(&values(before), &values(actual));
        if listed == real {
            return Ok(());
        }
        let [listed, real] = [listed, real].map(|changes| {
            let words = changes
                .into_iter()
                .map(|(place, old, new)| format!("{place}: {} to {}", show(old), show(new)));
            words.collect::<Vec<_>>().join("; ")
        });
        let detail = format!("The query lists the changes [{listed}], but they are [{real}].");
        Err(Violation::new(Law::Agreement, A::FIELD, detail))
    }
}

/// In ascending order of place.
fn differences<'a, V: PartialEq>(
    left: &BTreeMap<Place, &'a V>,
    right: &BTreeMap<Place, &'a V>,
) -> Vec<(Place, Option<&'a V>, Option<&'a V>)> {
    let mut places: Vec<_> = left.keys().chain(right.keys()).copied().collect();
    places.sort_unstable();
    places.dedup();
    let pairs =
        places.into_iter().map(|place| (place, left.get(&place).copied(), right.get(&place).copied()));
    pairs.filter(|(_, left, right)| left != right).collect()
}

fn show(value: Option<&impl Debug>) -> String {
    value.map_or_else(|| "no value".to_owned(), |value| format!("{value:?}"))
}
