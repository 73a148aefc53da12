//! The best-first promise, that no input yields a value better than itself. It is checked, not believed.

use super::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::model::inputs::Watches;
use crate::state::cells::Cells;

/// How the promise stands for one table.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Promise {
    pub broken: bool,
    /// The input and the variable that broke it, if this worker saw that. For a function over all inputs, both are
    /// the variable.
    pub culprit: Option<(u32, u32)>,
    /// The cost of the updates since.
    pub debt: u64,
}

impl Promise {
    #[cold]
    pub fn breach(&mut self, input: u32, slot: usize) {
        self.broken = true;
        self.culprit.get_or_insert((input, slot as u32));
    }

    /// Whether the culprit now keeps the promise. A function over all inputs needs the table at its fixpoint.
    pub fn is_mended<A: Status<I>, const I: usize>(
        self,
        setting: Setting<'_, A, I>,
        cells: &Cells<A::Value>,
    ) -> bool {
        let Some((input, slot)) = self.culprit.map(|(input, slot)| (input as usize, slot as usize)) else {
            return false;
        };
        cells.get(input).is_none_or(|value| {
            if Field::<A, I>::UPDATE {
                return is_kept(setting, cells, &mut Watches::new(), slot, value).0;
            }
            setting.offer_between(input, slot, value).is_none_or(|offer| Field::<A, I>::covers(value, &offer))
        })
    }
}

/// For a function over all inputs: whether those that are at least as good as `value` suffice for it, and how many
/// edges that read.
#[inline]
pub(super) fn is_kept<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &Cells<A::Value>,
    watches: &mut Watches,
    slot: usize,
    value: &A::Value,
) -> (bool, u64) {
    let is_as_good = |input: usize| Field::<A, I>::covers(&cells.values[input], value);
    let justified = setting.evaluate_masked(cells, watches, slot, is_as_good);
    (Field::<A, I>::covers(&justified.value, value), justified.edges_read)
}
