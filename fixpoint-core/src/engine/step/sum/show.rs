//! Bringing the values that a sum shows up to date with its books, as far as the tolerance requires.

use super::precision::Precision;
use crate::state::books::Books;
use crate::state::meter::{Meter, Stop};
use crate::state::store::Store;

/// # Errors
///
/// If most of a random walk's total has gone, so that it must start over.
pub(super) fn show(
    books: &mut Books,
    store: &mut Store<f64>,
    meter: &mut Meter,
    precision: Precision,
) -> Result<(), Stop> {
    let is_rescaled =
        precision.damping.is_some() && precision.has_drifted(books.totals.shown, books.totals.balance.held);
    if is_rescaled {
        books.totals.shown = books.totals.balance.held;
    }
    let totals = books.totals;
    let (floor, total) = match precision.damping {
        Some(_) if !store.is_fresh() && Precision::has_shrunk(totals.balance.held, totals.peak) => {
            return Err(Stop::Costly);
        }
        Some(_) => (precision.floor(totals.peak), totals.shown),
        None => (0.0, 1.0),
    };
    let show = |slot: usize| {
        let held = books.accounts()[slot].held();
        let value = if held > floor { held / total } else { 0.0 };
        if precision.lags(store.cells.values[slot], value) && store.cells.present.get(slot) {
            store.save(slot);
            store.cells.values[slot] = value;
        }
    };
    if is_rescaled {
        meter.evaluated += books.accounts().len() as u64;
        (0..books.accounts().len()).for_each(show);
    } else {
        books.written().for_each(show);
    }
    Ok(())
}
