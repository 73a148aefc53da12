//! Detours among equal values, which spare the rank rule taking back all that lies behind a cut.
//!
//! A suspect that no earlier input justifies may still be justified by a later one with the same value. So before it
//! falls, a search goes backwards over such inputs to one that has an anchor earlier than the suspect. The variables on
//! that path take the suspect's stamp: becoming earlier harms no dependent.

use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::graph::IN;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::cells::NONE;
use crate::state::store::Flag;

/// Looks for a detour to a suspect, and takes it if there is one. If there is none, all that the search saw is going
/// to fall, and stays marked so that no other search goes there.
#[inline(never)]
pub(super) fn take<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>, suspect: usize) -> bool {
    if !run.store.raise(suspect, Flag::Searched) {
        return false;
    }
    let mut trail = std::mem::take(&mut run.agenda.trail);
    trail.push((suspect as u32, NONE));
    let found = search(run, &mut trail);
    if let Some((mut index, mut witness)) = found {
        let stamp = run.store.cells.marks[suspect].stamp;
        while let Some(&(slot, next)) = trail.get(index as usize) {
            run.store.save(slot as usize);
            let mark = &mut run.store.cells.marks[slot as usize];
            (mark.stamp, mark.witness) = (stamp, witness);
            (index, witness) = (next, slot);
        }
        trail.iter().for_each(|&(slot, _)| _ = run.store.lower(slot as usize, Flag::Searched));
    }
    trail.clear();
    run.agenda.trail = trail;
    found.is_some()
}

/// Goes breadth first from the one slot on the trail. Returns the index on the trail where the detour begins, and that
/// variable's anchor.
fn search<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    trail: &mut Vec<(u32, u32)>,
) -> Option<(u32, u32)> {
    let (setting, context, suspect) = (run.setting, run.setting.context, trail[0].0 as usize);
    let (goal, stamp) = (run.store.cells.values[suspect].clone(), run.store.cells.marks[suspect].stamp);
    let mut index = 0;
    while let Some(&(slot, _)) = trail.get(index as usize) {
        // The scope function meets the same stop a little later.
        run.meter.tick(slot as usize).ok()?;
        let (node, key) = setting.split(slot as usize);
        if Field::<A, I>::covers(&Field::<A, I>::seed(context.node(node, key)), &goal) {
            return Some((index, NONE));
        }
        for (ids, data, side) in context.graph.sided_runs(node, Setting::<A, I>::UPSTREAM) {
            run.meter.edges_read += ids.len() as u64;
            for (&from, data) in ids.iter().zip(data) {
                let (input, cells) = (setting.slot(from, key), &run.store.cells);
                let (value, edge) = (&cells.values[input], context.edge(from, node, key, data, side == IN));
                if !Field::<A, I>::covers(value, &goal)
                    || !Field::<A, I>::covers(&Field::<A, I>::along(value, edge), &goal)
                {
                    continue;
                }
                if *value != goal || cells.marks[input].stamp < stamp {
                    return Some((index, input as u32));
                }
                if run.store.raise(input, Flag::Searched) {
                    setting.prefetch(input, Setting::<A, I>::UPSTREAM, 0);
                    trail.push((input as u32, index));
                }
            }
        }
        index += 1;
    }
    None
}
