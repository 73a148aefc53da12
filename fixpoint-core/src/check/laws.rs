//! Testing the laws of a field that rises or falls, directly on the values that it meets.

use super::failure::{Law, Violation};
use super::lattice::{behind_forks, lattice, pairs};
use super::search::Movement;
use super::system::{System, is_nan};
use super::words::{Words, words};
use crate::lattice::Value;
use crate::model::Status;
use crate::model::field::Field;
use crate::model::method::Sealed;
use crate::state::cells::Cells;

/// The most values that are kept for one key, and the most that a law is tested on.
const KEPT: usize = 32;
const TESTED: usize = 8;

/// For each key, the distinct values met, from the start value on. Keys may mean different things, so they stay apart.
pub(super) struct Pool<V>(pub Vec<Vec<V>>);

impl<V: Value> Pool<V> {
    pub fn new(keys: usize, start: V) -> Self {
        Self(vec![vec![start]; keys])
    }

    pub fn add(&mut self, key: usize, value: &V) {
        let values = &mut self.0[key];
        if values.len() < KEPT && !values.contains(value) && !is_nan(value) {
            values.push(value.clone());
        }
    }

    /// An even spread of a key's values.
    fn tested(&self, key: usize) -> Vec<&V> {
        let values = &self.0[key];
        let count = values.len().min(TESTED);
        (0..count).map(|index| &values[index * values.len() / count]).collect()
    }
}

/// Looks at the first moves from the start value. For an update function one wrong move is proof; for seeds and
/// offers it is noted in `movement`.
pub(super) fn direction<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    movement: &mut Movement,
) -> Result<(), Violation> {
    if !Field::<A, I>::ORDERED {
        return Ok(());
    }
    let (start, Words { moves, better, .. }) = (A::start(), words::<A, I>());
    let against = |what: &str, slot, value: &A::Value| {
        let place = system.place(slot);
        let detail = format!(
            "It starts at {start:?} and `{moves}`, so it can take only {better} values. But at {place}, {what} {value:?}."
        );
        Violation::new(Law::Direction, A::FIELD, detail)
    };
    let is_against = |value: &A::Value| !Field::<A, I>::covers(value, &start);
    if !System::<A, I>::ALONG {
        let cells = system.start();
        for &slot in system.slots.iter().filter(|_| !System::<A, I>::TOPOLOGICAL) {
            let value = system.update(&cells, slot, |_| true);
            if is_against(&value) {
                lattice::<A, I>(&[&start, &value])?;
                return Err(against("`update` gives", slot, &value));
            }
        }
        return Ok(());
    }
    for &slot in &system.slots {
        let seed = <A::Method as Sealed<A, I>>::seed(system.node(slot));
        if seed != start && !is_nan(&seed) {
            lattice::<A, I>(&[&start, &seed])?;
        }
        movement.seeded |= !Field::<A, I>::covers(&start, &seed);
        if movement.seed_against.is_none() && is_against(&seed) {
            movement.seed_against = Some(against("its `source` or `seed` value is", slot, &seed));
        }
    }
    // A topological step may never pass the start value along an edge, so the function need not cope with it.
    for flow in system.flows.iter().filter(|_| !System::<A, I>::TOPOLOGICAL) {
        let offer = Field::<A, I>::along(&start, flow.edge);
        if movement.offer_against.is_none() && is_against(&offer) {
            movement.offer_against = Some(against("`along` offers", flow.to, &offer));
        }
    }
    Ok(())
}

/// Tests the lattice, monotonicity and the best-first promise. `settled` is the fixpoint, if one was reached.
pub(super) fn test<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    settled: Option<&Cells<A::Value>>,
    pool: &Pool<A::Value>,
) -> Result<(), Violation> {
    if !Field::<A, I>::ORDERED {
        return Ok(());
    }
    let mut values: Vec<_> = (0..pool.0.len()).map(|key| pool.tested(key)).collect();
    values.iter().try_for_each(|values| lattice::<A, I>(values))?;
    if let Some((first, last)) = system.flows.first().zip(system.flows.last())
        && let key = first.edge.to().key()
        && let Some(value) = values[key].get(1).filter(|_| key == last.edge.to().key())
    {
        behind_forks::<A, I>(value, [first.edge, last.edge])?;
    }
    // A topological step evaluates each variable once, from settled inputs, and so allows any function.
    if System::<A, I>::TOPOLOGICAL {
        return Ok(());
    }
    let start = A::start();
    values.iter_mut().for_each(|values| values.retain(|value| Field::<A, I>::covers(value, &start)));
    if Field::<A, I>::LINKED {
        links(system, &values[0])?;
    }
    if System::<A, I>::ALONG {
        return along(system, &values);
    }
    if Field::<A, I>::COUNTS {
        support(system)?;
    }
    std::iter::once(system.start())
        .chain(settled.cloned())
        .try_for_each(|cells| update(system, cells, &values))
}

/// The indices of a worse input and a better one whose results are the other way round.
fn inversion<A: Status<I>, const I: usize>(
    inputs: &[&A::Value],
    results: &[A::Value],
) -> Option<(usize, usize)> {
    let covers = Field::<A, I>::covers;
    pairs(inputs.len()).find(|&(worse, better)| {
        covers(inputs[better], inputs[worse]) && !covers(&results[better], &results[worse])
    })
}

fn along<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    values: &[Vec<&A::Value>],
) -> Result<(), Violation> {
    let Words { moves, better, .. } = words::<A, I>();
    let mut promise = Ok(());
    for flow in &system.flows {
        let values = &values[flow.edge.to().key()];
        let raw = |index: usize| Field::<A, I>::along(values[index], flow.edge);
        // An offer counts only as far as it improves on the start value.
        let offers: Vec<_> =
            (0..values.len()).map(|index| Field::<A, I>::merge(&A::start(), &raw(index))).collect();
        let turns = |index: usize| {
            let (from, to) = (system.place(flow.from), flow.edge.to().id());
            format!("From {from} to node {to}, `along` would turn {:?} into {:?}", values[index], raw(index))
        };
        if let Some((worse, best)) = inversion::<A, I>(values, &offers) {
            let detail = format!(
                "{}, but the {better} value {:?} into {:?}. In a field that `{moves}`, a {better} input must give the \
                 same result or a {better} one.",
                turns(worse),
                values[best],
                raw(best),
            );
            return Err(Violation::new(Law::Monotone, A::FIELD, detail));
        }
        if Field::<A, I>::BEST_FIRST
            && !A::UNBOUNDED
            && let Some(index) =
                (0..values.len()).find(|&index| !Field::<A, I>::covers(values[index], &offers[index]))
        {
            let detail = format!(
                "{}, which is {better}. `best_first` promises that no value improves along an edge.",
                turns(index)
            );
            promise = promise.and(Err(Violation::new(Law::BestFirst, A::FIELD, detail)));
        }
    }
    promise
}

/// A value that moves on must keep its links.
fn links<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    values: &[&A::Value],
) -> Result<(), Violation> {
    for flow in &system.flows {
        let links = Vec::from_iter(values.iter().map(|value| Field::<A, I>::links(value, flow.edge)));
        for (worse, best) in pairs(values.len()).filter(|&(a, b)| Field::<A, I>::covers(values[b], values[a]))
        {
            if let Some((tail, head)) = links[worse].iter().find(|link| !links[best].contains(link)) {
                let detail = format!(
                    "From {} to node {}, `links` gives {tail} -> {head} for {:?}, but not for the {} value {:?}. A value \
                     that moves on must keep its links.",
                    system.place(flow.from),
                    flow.edge.to().id(),
                    values[worse],
                    words::<A, I>().better,
                    values[best],
                );
                return Err(Violation::new(Law::Monotone, A::FIELD, detail));
            }
        }
    }
    Ok(())
}

/// Turns a variable's supporters into other inputs, one at a time.
fn support<A: Status<I>, const I: usize>(system: &System<'_, A, I>) -> Result<(), Violation> {
    let Words { moves, worse, .. } = words::<A, I>();
    for &slot in &system.slots {
        let levels = system.levels(slot);
        let is_inverted = |&fewer: &usize| !Field::<A, I>::covers(&levels[fewer], &levels[fewer + 1]);
        if let Some(fewer) = (0..levels.len() - 1).find(is_inverted) {
            let detail = format!(
                "At {}, `support` gives {:?} when {} of {} inputs are supporters, but the {worse} value {:?} when only \
                 {fewer} are. In a field that `{moves}`, losing a supporter must never give a {worse} result.",
                system.place(slot),
                levels[fewer + 1],
                fewer + 1,
                levels.len() - 1,
                levels[fewer],
            );
            return Err(Violation::new(Law::Monotone, A::FIELD, detail));
        }
    }
    Ok(())
}

/// Gives one input at a time each of the values, while the others stay as in `cells`.
fn update<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    mut cells: Cells<A::Value>,
    values: &[Vec<&A::Value>],
) -> Result<(), Violation> {
    let Words { moves, better, .. } = words::<A, I>();
    let mut promise = Ok(());
    for &slot in &system.slots {
        let inputs = system.inputs(slot);
        for &input in &inputs {
            let (values, held) = (&values[system.node(input).key()], cells.values[input].clone());
            let mut results = Vec::new();
            for &value in values {
                cells.values[input] = value.clone();
                let result = system.update(&cells, slot, |_| true);
                promise = promise.and_then(|()| best_first(system, &cells, slot, &result));
                results.push(result);
            }
            cells.values[input] = held;
            if let Some((worse, best)) = inversion::<A, I>(values, &results) {
                let others: Vec<_> = inputs.iter().copied().filter(|&other| other != input).collect();
                let others = if others.is_empty() {
                    String::new()
                } else {
                    format!(" The other inputs are {}.", list(system, &cells, &others))
                };
                let detail = format!(
                    "At {}, `update` gives {:?} when the input at {} is {:?}, but {:?} when it is the {better} value \
                     {:?}.{others} In a field that `{moves}`, a {better} input must give the same result or a {better} one.",
                    system.place(slot),
                    results[worse],
                    system.place(input),
                    values[worse],
                    results[best],
                    values[best],
                );
                return Err(Violation::new(Law::Monotone, A::FIELD, detail));
            }
        }
    }
    promise
}

/// The inputs that are at least as good as an update's result must suffice for it.
fn best_first<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    cells: &Cells<A::Value>,
    slot: usize,
    result: &A::Value,
) -> Result<(), Violation> {
    if !Field::<A, I>::BEST_FIRST {
        return Ok(());
    }
    let without = system.update(cells, slot, |input| Field::<A, I>::covers(&cells.values[input], result));
    if Field::<A, I>::covers(&without, result) {
        return Ok(());
    }
    let detail = format!(
        "At {}, `update` would give {result:?} from the inputs {}. It owes that to {} inputs: with those at the start \
         value, it gives {without:?}. `best_first` promises that no input yields a value better than itself.",
        system.place(slot),
        list(system, cells, &system.inputs(slot)),
        words::<A, I>().worse,
    );
    Err(Violation::new(Law::BestFirst, A::FIELD, detail))
}

pub(super) fn list<A: Status<I>, const I: usize>(
    system: &System<'_, A, I>,
    cells: &Cells<A::Value>,
    slots: &[usize],
) -> String {
    let items = slots.iter().map(|&slot| format!("{:?} at {}", cells.values[slot], system.place(slot)));
    format!("[{}]", items.collect::<Vec<_>>().join("; "))
}
