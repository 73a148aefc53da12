//! Picking a variable's anchors from its inputs, for the rules' `why`.

use hashbrown::HashSet;

use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::model::inputs::Watches;
use crate::state::cells::{Cells, NONE};

/// Whether the function gives a variable its value from the `visible` inputs alone.
fn suffice<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &Cells<A::Value>,
    slot: usize,
    visible: impl Fn(usize) -> bool,
) -> bool {
    let found = setting.evaluate_masked(cells, &mut Watches::new(), slot, visible);
    Field::<A, I>::covers(&found.value, &cells.values[slot])
}

/// The witness, unless start values offer as much.
pub(super) fn witness<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &Cells<A::Value>,
    slot: usize,
) -> Vec<usize> {
    let witness = cells.marks[slot].witness;
    (witness != NONE && !suffice(setting, cells, slot, |_| false))
        .then_some(witness as usize)
        .into_iter()
        .collect()
}

/// Some of the `earlier` inputs that suffice, with none to spare; in a field without a direction, every input.
pub(super) fn fewest<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &Cells<A::Value>,
    slot: usize,
    is_earlier: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let mut inputs = Vec::new();
    setting.inputs(slot, |input| {
        if cells.present.get(input) && (!Field::<A, I>::ORDERED || is_earlier(input)) {
            inputs.push((cells.marks[input].stamp, input));
        }
    });
    inputs.sort_unstable();
    inputs.dedup();
    let inputs: Vec<_> = inputs.into_iter().map(|(_, input)| input).collect();
    if !Field::<A, I>::ORDERED {
        return inputs;
    }

    // Drop whole stretches of inputs while the rest suffice, the latest first, and halve those that are needed.
    let mut kept: HashSet<_> = inputs.iter().copied().collect();
    let mut stretches = vec![&inputs[..]];
    while let Some(stretch) = stretches.pop() {
        stretch.iter().for_each(|input| _ = kept.remove(input));
        if !suffice(setting, cells, slot, |input| kept.contains(&input)) {
            kept.extend(stretch);
            if stretch.len() > 1 {
                stretches.extend(<[_; 2]>::from(stretch.split_at(stretch.len() / 2)));
            }
        }
    }
    kept.into_iter().collect()
}
