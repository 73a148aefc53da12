//! The scope function h (Fan et al. 2021, Figure 4).

use super::anchors::{Anchors, Suspects};
use super::budget::REPAIR_BUDGET;
use super::links;
use super::run::Run;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::meter::Stop;

/// Takes back every value that has lost its justification. Suspects are visited with anchors first; each keeps what
/// its earlier inputs justify, and one that loses anything makes suspects of those that it anchored.
#[inline(never)]
pub(super) fn take_back<A: Status<I>, const I: usize, R: Anchors<A, I>>(
    run: &mut Run<'_, A, I>,
    rule: &mut R,
    suspects: &mut Suspects<R::Rank>,
) -> Result<(), Stop> {
    while let Some((rank, slot)) = suspects.pop(run) {
        // A repair that is far behind its pace is given up before it has used its whole budget.
        if let Some(progress) = suspects.progress() {
            run.meter.allow(R::BUDGET * (100 + 3 * progress) / 400, REPAIR_BUDGET);
        }
        run.meter.tick(slot)?;
        if run.store.cells.present.get(slot) && rule.weaken(run, slot, &rank, suspects) {
            suspect_anchored(run, rule, slot, &rank, suspects);
        }
    }
    Ok(())
}

/// Suspects whatever may have rested on what a variable had at this rank.
#[inline(never)]
pub(super) fn suspect_anchored<A: Status<I>, const I: usize, R: Anchors<A, I>>(
    run: &mut Run<'_, A, I>,
    rule: &R,
    slot: usize,
    rank: &R::Rank,
    suspects: &mut Suspects<R::Rank>,
) {
    run.each_dependent(slot, |run, dependent| {
        rule.suspect_dependent(run, dependent, slot, Some(rank), suspects)
    });
    if Field::<A, I>::LINKED {
        for dependent in Vec::from_iter(links::dependents(run, slot)) {
            run.meter.edges_read += 1;
            rule.suspect_dependent(run, dependent, slot, Some(rank), suspects);
        }
    }
}
