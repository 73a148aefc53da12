//! Holding an answer on any graph against a run from scratch.

use std::any::Any;

use crate::model::count::{Sealed, Visitor};
use crate::model::field::Field;
use crate::model::{Shape, Status};
use crate::query::settling::alone;
use crate::{Answer, Error, Fixpoint, Place, Query};

/// The first field in which a run from scratch differs, and where. A sum may differ within its tolerance, and the
/// fields after one are not compared.
///
/// # Errors
///
/// Those of the run.
pub fn __differs_from_new_run<A: Fixpoint<Params: Clone>>(
    answer: Answer<'_, A>,
) -> Result<Option<(&'static str, Place)>, Error> {
    let Query { sources, params, options, .. } = answer.query;
    let mut options = options.clone();
    options.cancel = None;
    let fresh = Query::<A>::new_by(answer.graph, sources.clone(), params.clone(), options, alone)?;
    Ok(A::Count::each(&mut Both([answer.query, &fresh])).err().flatten())
}

struct Both<'a, A: Fixpoint>([&'a Query<A>; 2]);

impl<A: Fixpoint> Visitor<A> for Both<'_, A> {
    /// `None` ends the comparison without a difference.
    type Error = Option<(&'static str, Place)>;

    fn visit<const I: usize>(&mut self) -> Result<(), Self::Error>
    where
        A: Status<I>,
    {
        let ([ours, fresh], params) = (self.0.map(|query| A::column(&query.fields)), &self.0[0].params);
        let number = |value: &A::Value| (value as &dyn Any).downcast_ref().copied().unwrap_or(f64::NAN);
        let mut total = 0.0;
        let mut is_near = |one: f64, other: f64| {
            // Each is within the tolerance of the exact sum.
            let (terms, error) = (Field::<A, I>::terms(), (one - other).abs() / 2.0);
            let tolerance = (terms.tolerance)(params);
            total += error;
            (terms.damping)(params)
                .map_or(error * (1.0 - tolerance) <= tolerance * other, |_| total <= tolerance)
        };
        let wrong = ours.iter().find(|&(variable, value)| match fresh.get(variable) {
            Some(other) if Field::<A, I>::SUMS => !is_near(number(value), number(other)),
            other => other.is_none_or(|other| !Field::<A, I>::is_same(value, other)),
        });
        match wrong.or_else(|| fresh.iter().find(|&(variable, _)| ours.get(variable).is_none())) {
            Some((variable, _)) => Err(Some((A::FIELD, A::Shape::place(variable)))),
            None if Field::<A, I>::SUMS => Err(None),
            None => Ok(()),
        }
    }
}
