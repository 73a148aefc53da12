//! Holding the values of a sum against plain iteration.

use std::any::Any;

use super::failure::{Law, Violation};
use super::system::System;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::Cells;

/// Iteration gives up after this many rounds. It comes to rest far sooner unless the sum nearly diverges.
const ROUNDS: usize = 100_000;

/// Whether `cells` are within the field's tolerance of its solution.
pub(super) fn test<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    params: &A::Params,
    cells: &Cells<A::Value>,
) -> Result<(), Violation> {
    let terms = Field::<A, I>::terms();
    let (tolerance, damping) = ((terms.tolerance)(params), (terms.damping)(params));
    let exact = solve(system, damping, cells.values.len());
    let shown =
        |slot: usize| *(&cells.values[slot] as &dyn Any).downcast_ref::<f64>().expect("a sum is `f64`");
    let error = |slot: usize| (shown(slot) - exact[slot]).abs();
    let slots = || system.slots.iter().copied();
    let wrong = match damping {
        Some(_) if slots().map(error).sum::<f64>() <= tolerance => None,
        Some(_) => slots().max_by(|&one, &other| error(one).total_cmp(&error(other))),
        None => slots().find(|&slot| error(slot) > tolerance * exact[slot]),
    };
    wrong.map_or(Ok(()), |slot| {
        let detail = format!(
            "At {}, the query has {:?}, but adding up until nothing changes gives {:?}. The tolerance is {tolerance:?}.",
            system.place(slot),
            shown(slot),
            exact[slot],
        );
        Err(Violation::new(Law::Agreement, A::FIELD, detail))
    })
}

fn solve<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    damping: Option<f64>,
    len: usize,
) -> Vec<f64> {
    let (terms, mut seeds, mut totals) = (Field::<A, I>::terms(), vec![0.0; len], vec![0.0; len]);
    system.slots.iter().for_each(|&slot| seeds[slot] = (terms.seed)(system.node(slot)));
    let mut flows =
        Vec::from_iter(system.flows.iter().map(|flow| (flow.from, flow.to, (terms.weight)(flow.edge))));
    flows.retain(|&(.., weight)| weight > 0.0);
    flows.iter().for_each(|&(from, _, weight)| totals[from] += weight);
    let mut values = seeds.clone();
    for _ in 0..ROUNDS {
        let mut next = seeds.clone();
        for &(from, to, weight) in &flows {
            next[to] += values[from] * damping.map_or(weight, |damping| damping * weight / totals[from]);
        }
        if std::mem::replace(&mut values, next) == values {
            break;
        }
    }
    let total = damping.map_or(1.0, |_| values.iter().sum::<f64>().max(f64::MIN_POSITIVE));
    values.iter().map(|value| value / total).collect()
}
