//! Checking one change against the inputs as they were when it began.

use std::borrow::Cow;
use std::cell::Cell;

use hashbrown::HashMap;

use super::record::{Change, Record};
use crate::engine::givers::Givers;
use crate::engine::links;
use crate::engine::run::Run;
use crate::engine::setting::Evaluation;
use crate::model::Status;
use crate::model::field::Field;

/// What is left of a change.
pub(super) struct Verdict<V> {
    /// Whether all that others may have read of it is still there.
    pub holds: bool,
    /// The variable's value after it, if that is now another.
    pub value: Option<V>,
    /// Whether that value has something that the old one lacked.
    pub may_offer: bool,
    /// Whether the inputs as they are now may give another value.
    pub may_gain: bool,
    /// Whether it no longer changes anything.
    pub is_void: bool,
    pub givers: Givers,
}

/// What an evaluation noticed of the inputs that it read.
#[derive(Default)]
struct Noticed {
    /// One has changed since.
    is_dated: Cell<bool>,
    /// One was in the middle of a span.
    is_blurred: Cell<bool>,
}

/// Judges the change with this index in a variable's history.
#[inline(never)]
pub(super) fn judge<A: Status<I>, const I: usize>(
    record: &Record<A, I>,
    run: &mut Run<'_, A, I>,
    slot: usize,
    index: usize,
    change: Change,
) -> Verdict<A::Value> {
    let (setting, noticed) = (run.setting, Noticed::default());
    let result = Field::<A, I>::UPDATE.then(|| result_at(record, run, slot, change.first, &noticed));
    let cells = &run.store.cells;
    let [base, goal] = [index, index + 1].map(|done| record.value(cells, slot, done));
    let Evaluation { value: found, givers, edges_read } = result.unwrap_or_else(|| {
        if let Some(value) = record.witnessed(setting, cells, slot, change, &base, &goal) {
            return Evaluation { value, givers: change.givers, edges_read: 1 };
        }
        let then = |input: usize| {
            noticed.is_dated.set(noticed.is_dated.get() || cells.marks[input].stamp >= change.first);
            record.as_of(cells, input, change.first)
        };
        let mut found = setting.gather(slot, (*base).clone(), then, Some((&goal, change.givers.witness)));
        if Field::<A, I>::LINKED {
            let web = links::web::<A, I>(run.own);
            links::gather((setting, web, cells), (slot, &goal, change.givers), then, &mut found, |_| {});
        }
        found
    });
    run.meter.edges_read += edges_read;
    let is_dated = noticed.is_dated.get();

    if !Field::<A, I>::ORDERED {
        // The updates inside a span are not known, so neither they nor one that saw them can be made again.
        let is_known = change.first == change.last && !noticed.is_blurred.get() && run.share.is_none();
        let value = if is_known { found } else { (*base).clone() };
        let holds = is_known && Field::<A, I>::is_same(&value, &goal);
        let (is_void, may_gain) = (Field::<A, I>::is_same(&value, &base), is_dated || !is_known);
        return Verdict {
            holds,
            is_void,
            may_offer: true,
            may_gain,
            givers,
            value: (!holds).then_some(value),
        };
    }

    // A result that falls short of the value before it is for the step to refuse.
    let is_short = Field::<A, I>::UPDATE && !Field::<A, I>::covers(&found, &base);
    let found = if is_short { Field::<A, I>::merge(&base, &found) } else { found };
    let holds = Field::<A, I>::covers(&found, &goal);
    // What holds keeps its value, so that nothing later is disturbed, unless the change before has overtaken it.
    let value = match holds {
        true if record.keeps_additions || Field::<A, I>::covers(&goal, &base) => None,
        true => Some(Field::<A, I>::merge(&base, &goal)),
        false if record.keeps_additions && !Field::<A, I>::covers(&goal, &found) => {
            let (mut lost, mut kept) = ((*goal).clone(), (*goal).clone());
            Field::<A, I>::take_away(&mut lost, &found);
            Field::<A, I>::take_away(&mut kept, &lost);
            Some(kept)
        }
        false => Some(found),
    };
    let is_void = Field::<A, I>::covers(&base, value.as_ref().unwrap_or(&goal));
    let may_offer =
        !record.keeps_additions && value.as_ref().is_some_and(|value| !Field::<A, I>::covers(&goal, value));
    Verdict { holds, is_void, may_offer, may_gain: holds || is_dated || is_short, givers, value }
}

/// The result of a function over all inputs, as they were at `time`.
fn result_at<A: Status<I>, const I: usize>(
    record: &Record<A, I>,
    run: &mut Run<'_, A, I>,
    slot: usize,
    time: u64,
    noticed: &Noticed,
) -> Evaluation<A::Value> {
    let (setting, cells, start) = (run.setting, &run.store.cells, A::start());
    // The function borrows its inputs, so those that are not stored whole are put together first.
    let mut rebuilt = HashMap::new();
    if record.keeps_additions {
        setting.inputs(slot, |input| {
            if let Cow::Owned(value) = record.as_of(cells, input, time) {
                rebuilt.insert(input, value);
            }
        });
    }
    let then = |input: usize| {
        let done = record.count_before(cells, input, time);
        if let Some(next) = record.get(cells, input, done) {
            noticed.is_dated.set(true);
            noticed.is_blurred.set(noticed.is_blurred.get() || next.first < time);
        }
        record.stored(cells, input, done).or_else(|| rebuilt.get(&input)).unwrap_or(&start)
    };
    setting.update(cells, &mut run.agenda.watches, slot, Some(then))
}
