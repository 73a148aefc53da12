//! [Detours](super::detour) for a function over all inputs, which has no witness to point along a path.
//!
//! A search goes backwards from a suspect over later inputs with the same value. Each of them that is justified by what
//! ranks before the suspect is *promoted*: it gets a stamp before the suspect's, and may then justify others. Becoming
//! earlier harms no dependent. A function may need many inputs at once, so a search that fails need not have seen only
//! what falls. Such searches get half of the update's work at most.

use std::cell::Cell;

use crate::engine::run::Run;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::store::Flag;

/// The work that failed searches may take in any update.
const ALLOWANCE: u64 = 1 << 10;

/// Promotes inputs until they justify a suspect, and says whether they do.
#[inline(never)]
pub(super) fn rescue<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>, suspect: usize) -> bool {
    let (began, wasted) = (run.meter.work(), run.meter.wasted);
    // Each search that runs out of credit has had as much as all those before it.
    let Some(credit) = (ALLOWANCE + began).checked_sub(2 * wasted).filter(|&credit| credit >= wasted) else {
        return false;
    };
    let mut trail = std::mem::take(&mut run.agenda.trail);
    run.store.raise(suspect, Flag::Searched);
    trail.push((suspect as u32, 0));
    let is_rescued = search(run, &mut trail, began + credit);
    trail.drain(..).for_each(|(slot, _)| _ = run.store.lower(slot as usize, Flag::Searched));
    run.agenda.trail = trail;
    if !is_rescued {
        run.meter.wasted += run.meter.work() - began;
    }
    is_rescued
}

/// Goes breadth first from the one slot on the trail, until the meter shows `limit`. Each time that it has gone twice as
/// far, it comes back and promotes what it can.
fn search<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    trail: &mut Vec<(u32, u32)>,
    limit: u64,
) -> bool {
    let (setting, suspect) = (run.setting, trail[0].0 as usize);
    let (goal, stamp) = (run.store.cells.values[suspect].clone(), run.store.cells.marks[suspect].stamp);
    if latest_anchor(run, suspect, &goal, u64::MAX).is_none() {
        return false;
    }
    let mut expanded = 0;
    while expanded < trail.len() {
        let end = 2 * expanded + 1;
        while let Some(&(slot, depth)) = trail.get(expanded).filter(|_| expanded < end) {
            run.meter.edges_read += setting.inputs(slot as usize, |input| {
                let cells = &run.store.cells;
                let is_later = cells.get(input) == Some(&goal) && cells.marks[input].stamp >= stamp;
                if is_later && run.store.raise(input, Flag::Searched) {
                    trail.push((input as u32, depth + 1));
                }
            });
            expanded += 1;
        }
        for (slot, depth) in trail[1..].iter().rev().map(|&(slot, depth)| (slot as usize, depth)) {
            // The scope function meets the same stop a little later.
            if run.meter.tick(slot).is_err() || run.meter.work() > limit {
                return false;
            }
            if run.store.cells.marks[slot].stamp >= stamp
                && let Some(latest) = latest_anchor(run, slot, &goal, stamp.saturating_sub(1))
                && latest + 1 < stamp
            {
                run.store.save(slot);
                // The rest of the path needs stamps too, and later detours need room between them.
                run.store.cells.marks[slot].stamp = latest + (stamp - latest).div_ceil(u64::from(depth) + 1);
            }
        }
        if latest_anchor(run, suspect, &goal, stamp).is_some() {
            return true;
        }
    }
    false
}

/// If the inputs that rank before `goal` with this stamp justify that value: the latest stamp of those that equal it.
fn latest_anchor<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    slot: usize,
    goal: &A::Value,
    stamp: u64,
) -> Option<u64> {
    let (cells, latest) = (&run.store.cells, Cell::new(0));
    let justified = run.setting.evaluate_masked(cells, &mut run.agenda.watches, slot, |input| {
        let (value, &own) = cells.ranked(input);
        let is_earlier_equal = value == goal && own < stamp;
        if is_earlier_equal {
            latest.set(latest.get().max(own));
        }
        !Field::<A, I>::covers(goal, value) || is_earlier_equal
    });
    run.meter.edges_read += justified.edges_read;
    Field::<A, I>::covers(&justified.value, goal).then(|| latest.get())
}
