//! Dropping the changes that nothing rests on.
//!
//! If no dependent's change rests on what a variable had between two of its own, the first of the two may as well
//! have happened with the second. It then no longer rests on what its givers had at its old time, so going through
//! the changes from the latest back drops whole chains of them.

use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use super::record::{Change, OPEN, Record};
use crate::engine::givers::Givers;
use crate::engine::links;
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;

/// The changes to look at.
#[derive(Clone, Default)]
pub(super) struct Candidates {
    /// Those that have been followed by another since the last tidying, each by its time and slot.
    pub superseded: Vec<(u64, u32)>,
    /// The time of that tidying.
    pub since: u64,
}

/// Goes through the candidates, and any changes that dropping them frees. Those before an open change stay listed.
#[inline(never)]
pub(super) fn tidy<A: Status<I>, const I: usize>(
    record: &mut Record<A, I>,
    run: &mut Run<'_, A, I>,
    candidates: &mut Candidates,
) {
    let since = std::mem::replace(&mut candidates.since, run.store.clock);
    let mut queue = Queue::new(std::mem::take(&mut candidates.superseded), since);
    while let Some(latest @ (time, slot)) = queue.pop() {
        run.setting.prefetch_ahead(Setting::<A, I>::DOWNSTREAM, |distance| queue.ahead(distance));
        let (cells, slot) = (&run.store.cells, slot as usize);
        record.prefetch(cells, |distance| queue.ahead(distance));
        let Some((index, change)) = record.find(cells, slot, time) else { continue };
        let Some(next) = record.get(cells, slot, index + 1) else { continue };
        run.meter.evaluated += 1;
        if next.last == OPEN {
            candidates.superseded.push(latest);
        } else if !is_read(record, run, slot, time, next.first) {
            let givers = givers_of_both(record, run, slot, index, [change, next]);
            record.remove(run.store, slot, index);
            record.set(run.store, slot, index, Change { givers, ..next });
            free_givers(record, run, slot, change, &mut queue);
        }
    }
}

/// Hands out changes from the latest back, each once.
struct Queue {
    /// In ascending order. Every superseded change that is later than `since` is among them.
    listed: Vec<(u64, u32)>,
    since: u64,
    freed: BinaryHeap<(u64, u32)>,
}

impl Queue {
    fn new(mut listed: Vec<(u64, u32)>, since: u64) -> Self {
        listed.sort_unstable();
        Self { listed, since, freed: BinaryHeap::new() }
    }

    fn push(&mut self, time: u64, slot: usize) {
        self.freed.extend((time <= self.since).then_some((time, slot as u32)));
    }

    fn pop(&mut self) -> Option<(u64, u32)> {
        let latest = *self.listed.last().max(self.freed.peek())?;
        self.listed.pop_if(|last| *last == latest);
        while self.freed.peek() == Some(&latest) {
            self.freed.pop();
        }
        Some(latest)
    }

    /// The slot of a change that is about `distance` places from its turn.
    fn ahead(&self, distance: usize) -> Option<u32> {
        Some(self.listed[self.listed.len().checked_sub(distance)?].1)
    }
}

/// Whether a dependent's change may rest on what a variable had after the time `from`, and up to `until`.
#[inline(never)]
fn is_read<A: Status<I>, const I: usize>(
    record: &Record<A, I>,
    run: &mut Run<'_, A, I>,
    slot: usize,
    from: u64,
    until: u64,
) -> bool {
    let (cells, mut is_read) = (&run.store.cells, false);
    let reads = |dependent| {
        let later = (record.count_before(cells, dependent, from + 1)..)
            .map_while(|index| record.get(cells, dependent, index));
        later.take_while(|change| change.first <= until).any(|change| change.givers.may_include(slot))
    };
    let mut edges_read = run.setting.search::<true>(slot, |dependent| {
        is_read = reads(dependent);
        if is_read { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if Field::<A, I>::LINKED && !is_read {
        is_read = links::dependents(run, slot).inspect(|_| edges_read += 1).any(reads);
    }
    run.meter.edges_read += edges_read;
    is_read
}

/// The givers of a change that takes over the one before it, which has this index.
#[inline(never)]
fn givers_of_both<A: Status<I>, const I: usize>(
    record: &Record<A, I>,
    run: &mut Run<'_, A, I>,
    slot: usize,
    index: usize,
    [change, next]: [Change; 2],
) -> Givers {
    let (cells, both) = (&run.store.cells, change.givers.and(next.givers));
    // An addition is never superseded.
    if record.keeps_additions
        || Field::<A, I>::UPDATE
        || both == next.givers
        || next.first < next.last
        || next.givers.only().is_none()
    {
        return both;
    }
    run.meter.edges_read += 1;
    let [base, goal] = [index, index + 2].map(|done| record.value(cells, slot, done));
    record.witnessed(run.setting, cells, slot, next, &base, &goal).map_or(both, |_| next.givers)
}

/// Queues the superseded changes of other variables on which a dropped change may have rested.
#[inline(never)]
fn free_givers<A: Status<I>, const I: usize>(
    record: &Record<A, I>,
    run: &mut Run<'_, A, I>,
    slot: usize,
    dropped: Change,
    queue: &mut Queue,
) {
    let cells = &run.store.cells;
    let mut free = |input: usize| {
        if dropped.givers.may_include(input) && cells.marks[input].stamp >= dropped.first {
            let index = record.count_before(cells, input, dropped.first).checked_sub(1);
            if let Some(read) = index.and_then(|index| record.get(cells, input, index)) {
                queue.push(read.first, input);
            }
        }
    };
    match dropped.givers.only() {
        Some(input) => free(input),
        None if dropped.givers.others == 0 => {}
        None => run.meter.edges_read += run.setting.inputs(slot, free),
    }
}
